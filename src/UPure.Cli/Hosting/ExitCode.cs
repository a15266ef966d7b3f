namespace UPure.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>A job or a file failed.</summary>
    Failed = 1,

    /// <summary>Bad input; nothing was started.</summary>
    BadInput = 2,

    /// <summary>The command did its work, and what came of it did not pass a check.</summary>
    CheckFailed = 3,
    Interrupted = 130,
}
