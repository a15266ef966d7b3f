using System.Runtime.InteropServices;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Cli;

internal enum Health
{
    Ok,
    Absent,
    Broken,
}

/// <summary>A line of the doctor's table.</summary>
internal sealed record Finding(string Part, Health State, string Detail)
{
    /// <summary>What a probe finds, or <paramref name="absent"/> if that is null, or the fault that it throws.</summary>
    public static Finding Of(string part, Func<string?> probe, Func<string>? absent = null)
    {
        try
        {
            return probe() is { } found ? new(part, Health.Ok, found) : new(part, Health.Absent, absent?.Invoke() ?? "");
        }
        catch (Exception fault) when (fault is InputException or WorkspaceException or ExternalException or IOException)
        {
            // After its first line, libtorch's message is a native stack trace.
            string message = fault is ExternalException ? fault.Message.Split('\n')[0] : fault.Message;
            return new(part, Health.Broken, message.ReplaceLineEndings(" "));
        }
    }
}
