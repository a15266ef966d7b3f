using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A hidden file that an output has from its first write until it has passed its check.</summary>
internal static class OutputMark
{
    private const string Unfinished = "unfinished: ";

    /// <summary>In a folder, or beside a file.</summary>
    public static string PathFor(string output) => Directory.Exists(output)
        ? Path.Join(output, ".upure-unfinished")
        : Path.Join(Path.GetDirectoryName(output), $".{Path.GetFileName(output)}.upure-unfinished");

    public static void Begin(string output)
    {
        static string Quoted(string word) => word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./=".Contains(letter))
            ? word : $"'{word.Replace("'", @"'\''")}'";
        string command = string.Join(' ', Environment.GetCommandLineArgs().Skip(1).Select(Quoted));
        File.WriteAllText(PathFor(output), $"{Unfinished}cd {Quoted(Environment.CurrentDirectory)} && upure {command}");
    }

    public static void End(string output, IReadOnlyList<string> doubts)
    {
        File.WriteAllLines(PathFor(output), doubts);
        if (doubts.Count == 0)
        {
            File.Delete(PathFor(output));
        }
    }

    /// <summary>Why the output at this path did not pass; null if it did, or is no output.</summary>
    /// <exception cref="InputException">It is still being written, or its run was stopped.</exception>
    public static string? Read(string output)
    {
        string mark = PathFor(output);
        string? text = File.Exists(mark) ? File.ReadLines(mark).FirstOrDefault(Unfinished) : null;
        return text is null ? null
            : text.StartsWith(Unfinished, StringComparison.Ordinal)
            ? throw new InputException($"{output} is an unfinished output. To finish it: {text[Unfinished.Length..]}")
            : $"{output} is an output that did not pass its check: {text} Once it is put right, delete {mark}.";
    }
}
