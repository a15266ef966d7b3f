namespace UPure.Workspaces;

/// <summary>Words for faults of the file system.</summary>
public static class FileFaults
{
    /// <summary>The system's message, and the remedy where one is known.</summary>
    public static string Describe(Exception fault) => fault switch
    {
        // ENOSPC, EDQUOT and ERROR_DISK_FULL.
        IOException { HResult: 28 or 122 or unchecked((int)0x80070070) } =>
            $"The disk is full ({fault.Message}). Free some space and run the command again; finished work is kept.",
        UnauthorizedAccessException => $"{fault.Message} Check its permissions, or choose another path.",
        _ => fault.Message,
    };
}
