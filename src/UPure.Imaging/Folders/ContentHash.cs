using System.IO.Hashing;

namespace UPure.Imaging;

internal static class ContentHash
{
    public static string Of(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(XxHash128.Hash(content));

    public static string Of(string text) => Of(System.Text.Encoding.UTF8.GetBytes(text));
}
