using System.IO.Hashing;

namespace UPure.Imaging;

internal static class ContentHash
{
    public static string Of(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(XxHash128.Hash(content));

    public static string Of(string text) => Of(System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>An image's hash as a source. Results of 16-bit PNG files that were made in 8 bits have the plain one.</summary>
    public static string OfImage(ReadOnlySpan<byte> content) =>
        Of(content) + (PngHeader.Parse(content) is { Deep: true } ? "+16" : "");

    public static string OfFile(string path)
    {
        // A pipe or a device has no length either, and reading one might never end.
        using var file = ImageFile.LengthOf(path) == 0 ? Stream.Null : File.OpenRead(path);
        var hash = new XxHash128();
        hash.Append(file);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
