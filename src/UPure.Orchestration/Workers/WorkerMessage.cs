using System.Text.Json;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>One line from a worker to its parent. Lines without the mark are what plugins and native code printed.</summary>
internal sealed record WorkerMessage(WorkProgress? Progress = null, string? Info = null, string? Warning = null, StageReport? Report = null)
{
    private const char Mark = '\u001E';

    public static WorkerMessage? Parse(string line) => line.LastIndexOf(Mark) is >= 0 and int mark && line.EndsWith('}') && line[(mark + 1)..].StartsWith("{\"Progress\"", StringComparison.Ordinal)
        ? JsonSerializer.Deserialize(line.AsSpan(mark + 1), OrchestrationJson.Default.WorkerMessage)
        : null;

    public string ToLine() => Mark + JsonSerializer.Serialize(this, OrchestrationJson.Default.WorkerMessage);
}
