using System.Security.Cryptography;
using System.Text;

namespace UPure.Tracking;

/// <summary>Fits any text into what MLflow accepts and stores unchanged.</summary>
internal static class Limits
{
    public const int ParamValue = 6000;
    public const int TagValue = 5000;
    public const int RunName = 250;
    public const int Name = 500;
    private const int KeyLength = 250;
    private const int MarkLength = 7;

    /// <summary>Cuts text visibly, where the server would cut it silently.</summary>
    public static string Clip(string text, int length) =>
        text.Length <= length ? text : text[..(length - (char.IsHighSurrogate(text[length - 2]) ? 2 : 1))] + "…";

    /// <summary>A legal key. One that had to change ends in a mark of the original, so that two keys never become one.</summary>
    /// <param name="name">Any text. It loses its slashes, since a file store cannot hold both <c>a</c> and <c>a/b</c>.</param>
    /// <param name="prefix">Our own, legal text.</param>
    public static string Key(string name, string prefix = "")
    {
        string legal = prefix + string.Concat(name.Select((letter, at) =>
            char.IsLetterOrDigit(letter) || letter is '_' or '-' or ' ' || (letter == '.' && at > 0) ? letter : '_'));
        return legal == prefix + name && name.Length > 0 && legal.Length <= KeyLength
            ? legal
            : legal[..Math.Min(legal.Length, KeyLength - MarkLength)] + Mark(name);
    }

    public static string ExperimentName(string name) => name.Length <= Name ? name : Clip(name, Name - MarkLength) + Mark(name);

    public static bool FitsHeader(string text) => text.All(letter => letter is >= ' ' and <= '~');

    /// <summary>32 hexadecimal digits that stand for these texts, and are safe in a search filter.</summary>
    public static string Digest(params IEnumerable<string> parts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', parts))))[..32];

    private static string Mark(string original) => "-" + Digest(original)[..(MarkLength - 1)];
}
