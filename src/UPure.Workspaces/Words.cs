namespace UPure.Workspaces;

/// <summary>How every view of a workspace puts things into words.</summary>
public static class Words
{
    extension(Enum member)
    {
        /// <summary>A status or a stage's kind, as files and messages write it.</summary>
        public string Word => member.ToString().ToLowerInvariant();
    }

    public static string SeedOf(JobState job) => job.Params.TryGetValue("seed", out var seed) ? JobNames.Text(seed) : "0";

    /// <summary>Such as <c>1 job</c> or <c>4,000 images</c>.</summary>
    public static string Counted(int count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Such as <c>42 s</c>, <c>3 min 5 s</c> or <c>16 h 20 min</c>.</summary>
    public static string Duration(double seconds) => (long)Math.Round(seconds) switch
    {
        < 60 and var whole => $"{whole} s",
        < 3600 and var whole => $"{whole / 60} min {whole % 60} s",
        var whole => $"{whole / 3600} h {whole % 3600 / 60} min",
    };
}
