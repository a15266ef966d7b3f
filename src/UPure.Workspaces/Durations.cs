namespace UPure.Workspaces;

public static class Durations
{
    /// <summary>Such as <c>42 s</c>, <c>3 min 5 s</c> or <c>16 h 20 min</c>.</summary>
    public static string Text(double seconds) => (long)Math.Round(seconds) switch
    {
        < 60 and var whole => $"{whole} s",
        < 3600 and var whole => $"{whole / 60} min {whole % 60} s",
        var whole => $"{whole / 3600} h {whole % 3600 / 60} min",
    };
}
