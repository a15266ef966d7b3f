using System.Text;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A text file that a user names beside a pool, and may have saved with any editor.</summary>
public static class SmallFile
{
    /// <summary>Its text in UTF-8, without a byte order mark. It may be a pipe.</summary>
    /// <param name="path">The file.</param>
    /// <param name="mostBytes">The largest that is read.</param>
    /// <param name="noun">What it should be.</param>
    /// <exception cref="InputException">It is missing or too large.</exception>
    public static byte[] ReadUtf8(string path, int mostBytes, string noun)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path} {(Directory.Exists(path) ? "is a folder" : "does not exist")}. Give a {noun}.");
        }

        using var file = File.OpenRead(path);
        using var content = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = file.Read(buffer)) > 0;)
        {
            content.Write(buffer, 0, read);
            if (Math.Max(content.Length, file.CanSeek ? file.Length : 0) > mostBytes)
            {
                throw new InputException($"{path} has more than {mostBytes >> 20} MB, which is too large for a {noun}.");
            }
        }

        // Excel saves CSV in the Windows code page, and PowerShell writes UTF-16.
        byte[] bytes = content.ToArray();
        var fallback =
            System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var text = new StreamReader(new MemoryStream(bytes), fallback, detectEncodingFromByteOrderMarks: true);
        return Encoding.UTF8.GetBytes(text.ReadToEnd());
    }
}
