using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace UPure.Experiments;

/// <summary>Reads a text file in whichever encoding an editor saved it.</summary>
internal static partial class SourceText
{
    /// <summary>The text, and a warning if a value in it depends on a guess of the encoding.</summary>
    public static (string Text, Problem? Doubt) Read(string path, Place place)
    {
        byte[] bytes = ReadBytes(path, place);
        var unicode = UnicodeOf(bytes);
        string text = (unicode ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);
        if (text.Contains('\0'))
        {
            throw place.Refuse("this is not a text file; give an experiment file in YAML");
        }

        // Some tools add a second byte-order mark, and DOS ends a file with Ctrl+Z.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        return (text, unicode is null ? FirstGuess(text, place) : null);
    }

    // No byte tells Windows-1252 from another code page, except the five that it leaves undefined.
    private static Problem? FirstGuess(string text, Place place)
    {
        var guesses = text.Split('\n')
            .SelectMany((line, index) => Accented().Matches(Comment().Replace(line, ""))
                .Select(run => (Place: place with { Line = index + 1, Column = run.Index + 1 }, Letters: run.Value)))
            .ToList();
        if (guesses.Find(guess => guess.Letters.Any(char.IsControl)) is { Place: { } undefined })
        {
            throw undefined.Refuse("the file is neither UTF-8 nor Windows-1252; save it as UTF-8");
        }

        return guesses is [var first, ..]
            ? new(first.Place, $"read as Windows-1252, this is '{first.Letters}'; if you wrote other letters, save as UTF-8")
            : null;
    }

    private static byte[] ReadBytes(string path, Place place)
    {
        if (Directory.Exists(path))
        {
            throw place.Refuse("this is a folder; give an experiment file in it");
        }

        try
        {
            using var file = File.OpenRead(path);
            var bytes = new byte[Limits.FileBytes + 1];
            int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length <= Limits.FileBytes
                ? bytes[..length]
                : throw place.Refuse(
                    $"the file is larger than {Limits.FileBytes >> 20} MiB; list values under matrix, "
                    + "or split the experiment");
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw place.Refuse($"there is no such file; {SuggestFile(path)}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw place.Refuse($"the file cannot be read ({fault.Message}); check its permissions");
        }
    }

    private static string SuggestFile(string path)
    {
        string folder = Path.GetDirectoryName(path)!;
        string[] files = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.y*ml", new EnumerationOptions()) : [];
        return Names.Nearest(
            Path.GetFileName(path),
            [.. files.Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)]) is { } nearest
            ? $"did you mean '{nearest}'?"
            : "check the path";
    }

    // As in YAML 1.2, section 5.2: without a byte-order mark, the zeros of the first (ASCII) character show the encoding.
    private static Encoding? UnicodeOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => null,
    };

    [GeneratedRegex(@"(^|\s)#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\P{IsBasicLatin}{1,40}")]
    private static partial Regex Accented();
}
