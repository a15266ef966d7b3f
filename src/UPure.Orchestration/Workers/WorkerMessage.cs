using System.Text.Json;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>One line from a worker to its parent. Lines without the mark are what plugins and native code printed.</summary>
internal sealed record WorkerMessage(
    WorkProgress? Progress = null, string? Info = null, string? Warning = null, StageReport? Report = null)
{
    private const char Mark = '\u001E';

    public static WorkerMessage? Parse(string line)
    {
        int mark = line.LastIndexOf(Mark);
        var json = line.AsSpan(mark + 1);
        bool isMessage = mark >= 0 && json.StartsWith("{\"Progress\"", StringComparison.Ordinal) && json.EndsWith('}');
        return isMessage ? JsonSerializer.Deserialize(json, OrchestrationJson.Default.WorkerMessage) : null;
    }

    public string ToLine() => Mark + JsonSerializer.Serialize(this, OrchestrationJson.Default.WorkerMessage);
}
