using System.Globalization;

namespace UPure.Tracking;

/// <summary>The environment, in which a blank variable counts as unset.</summary>
internal sealed class Variables(Func<string, string?> environment)
{
    public string? this[string name] => environment(name) is { } value && !string.IsNullOrWhiteSpace(value) ? value : null;

    public bool Flag(string name) => this[name]?.Trim().ToLowerInvariant() switch
    {
        "true" or "1" => true,
        "false" or "0" or null => false,
        var other => throw new TrackingException($"{name} is '{other}'. Set it to true or false."),
    };

    public double Number(string name, double usual, double least, double most) =>
        this[name] is not { } text ? usual
        : double.TryParse(text, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most ? value
        : throw new TrackingException(
            string.Create(CultureInfo.InvariantCulture, $"{name} is '{text}'. Set it to a number from {least} to {most}."));

    /// <summary>The path with a leading <c>~</c> replaced by the home folder, if there is one.</summary>
    public string Expand(string path) =>
        path is ['~', '/' or '\\', .. var rest] && this[OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME"] is { } home
            ? Path.Join(home, rest)
            : path;
}
