namespace UPure.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>A job or a file failed.</summary>
    Failed = 1,

    /// <summary>Bad input; nothing was started.</summary>
    BadInput = 2,
    Interrupted = 130,
}
