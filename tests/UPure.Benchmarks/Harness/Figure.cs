namespace UPure.Benchmarks;

/// <summary>One row of the report. <paramref name="IsMet"/> is null where there is no target.</summary>
internal sealed record Figure(string Work, string Ours, string Peer = "", string Ratio = "", string Target = "", bool? IsMet = null)
{
    /// <summary>Our seconds beside a peer's, which should be <paramref name="target"/> times as many.</summary>
    public static Figure Versus(string work, double ours, string peerName, double peer, double? target = null) => new(
        work, Time(ours), $"{Time(peer)}, {peerName}", $"{peer / ours:F1}×", target is null ? "" : $"{target}×",
        target is null ? null : peer / ours >= target);

    /// <summary>A value that should stay under a limit.</summary>
    public static Figure Under(string work, double value, double limit, Func<double, string> format) =>
        new(work, format(value), Target: $"under {format(limit)}", IsMet: value < limit);

    public static string Time(double seconds) => seconds switch
    {
        < 1e-3 => $"{seconds * 1e6:G3} µs",
        < 0.9995 => $"{seconds * 1e3:G3} ms",
        _ => $"{seconds:G3} s",
    };

    public static string Memory(double bytes) => $"{bytes / 1e6:F0} MB";

    public static string Share(double share) => $"{share * 100:0.#}%";
}
