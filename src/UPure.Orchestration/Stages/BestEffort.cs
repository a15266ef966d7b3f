namespace UPure.Orchestration;

internal static class BestEffort
{
    /// <summary>
    /// For a write to a disk that may be full or a pipe that may be closed, whose failure would hide the real fault.
    /// </summary>
    public static void Write(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
        }
    }
}
