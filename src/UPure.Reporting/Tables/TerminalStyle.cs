namespace UPure.Reporting;

/// <summary>What the reader of a plain table can show.</summary>
/// <param name="Width">The columns of a line.</param>
/// <param name="Ansi">Whether it understands the codes for bold.</param>
internal sealed record TerminalStyle(int Width, bool Ansi)
{
    /// <summary>A file or a pipe gets each row on one line, for grep.</summary>
    public static TerminalStyle Redirected { get; } = new(int.MaxValue, Ansi: false);

    public static TerminalStyle Of(TextWriter writer) => ReferenceEquals(writer, Console.Out) && !Console.IsOutputRedirected
        ? new(
            Console.WindowWidth >= 20 ? Console.WindowWidth : 80,
            Environment.GetEnvironmentVariable("NO_COLOR") is null or "" && Environment.GetEnvironmentVariable("TERM") != "dumb")
        : Redirected;
}
