using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>A command as an experiment file gives it.</summary>
/// <param name="options">Its line and what it is given.</param>
/// <param name="own">Its own options, as a JSON object.</param>
internal sealed partial class Command(CommandOptions options, string own)
{
    private const int MostFiles = 10_000;
    private const long LongestScript = 1 << 20;

    private static readonly string[] ShellOperators = ["|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"];

    public string Line => options.Run.Trim();

    public bool WantsModel => options.Model;

    public JsonObject Options => JsonNode.Parse(own)!.AsObject();

    /// <summary>
    /// The program and its arguments. Quotes hold a word together, and a backslash is a letter, as in a Windows path.
    /// </summary>
    public string[] Words =>
        [.. Word.Matches(Line).Select(word => string.Concat(word.Groups["part"].Captures.Select(part => part.Value)))];

    [GeneratedRegex("""(?:"(?<part>[^"]*)"|'(?<part>[^']*)'|(?<part>[^\s"']+))+""")]
    private static partial Regex Word { get; }

    [GeneratedRegex(
        @"^[ \t]*(?:from[ \t]+(?<module>\w+)|import[ \t]+(?<module>\w+)(?:[\w. \t]*,[ \t]*(?<module>\w+))*)",
        RegexOptions.Multiline)]
    private static partial Regex Import { get; }

    [GeneratedRegex(@"^\w+=")]
    private static partial Regex Assignment { get; }

    /// <summary>Reads files, and runs nothing.</summary>
    public void Check(OptionCheck check)
    {
        string? fault = Words switch
        {
            [] or ["", ..] => "run is empty; write a program and its arguments, such as python mine.py",
            _ when !string.IsNullOrWhiteSpace(Word.Replace(Line, "")) => "run has a quote that is not closed; close it",
            [var first, ..] when Assignment.IsMatch(first) => $"no shell runs this line; to set a variable, write env {Line}",
            _ when Line.Split(' ').Intersect(Words).Intersect(ShellOperators).FirstOrDefault() is { } sign =>
                $"no shell runs this line, so {sign} would be an argument; put the line in a script, and run that",
            _ => null,
        };
        var files = fault is null ? Files(check.Folder) : [];
        if (fault is not null || files.Count > MostFiles)
        {
            check.Fail("run", fault ?? $"run names more than {MostFiles:N0} files; name a smaller folder, or an archive");
        }

        files.Order(StringComparer.Ordinal).ToList().ForEach(check.Reads);
    }

    /// <summary>The files that its arguments and options name, and the modules beside a Python script that it imports.</summary>
    private HashSet<string> Files(string folder)
    {
        string[] words = Words;
        var texts = Options.Select(option => option.Value is JsonValue value && value.TryGetValue(out string? text) ? text : "");
        var modules = words.Zip(words.Skip(1)).Where(pair => pair.First == "-m")
            .SelectMany(pair => Module(folder, pair.Second.Split('.')[0]));

        // A program that is installed elsewhere is part of the machine, like its libraries.
        var named = words.Skip(Path.IsPathRooted(words[0]) ? 1 : 0)
            .SelectMany(word => new[] { word, word[(word.IndexOf('=') + 1)..] })
            .Concat(texts).Where(path => path.Length > 0 && !path.Contains('\0')).Select(path => Path.GetFullPath(path, folder));
        var files = new HashSet<string>();
        var waiting = new Queue<(string Path, string? Root)>(named.Concat(modules).Select(path => (path, (string?)null)));
        while (waiting.TryDequeue(out var next) && files.Count <= MostFiles)
        {
            // The experiment's own folder holds its results too.
            if (Directory.Exists(next.Path) && Path.GetRelativePath(next.Path, folder).StartsWith("..", StringComparison.Ordinal))
            {
                files.UnionWith(FilesIn(next.Path, "*"));
            }
            else if (new FileInfo(next.Path) is { Exists: true, Length: > 0 and var length } && files.Add(next.Path)
                && next.Path.EndsWith(".py", StringComparison.Ordinal) && length <= LongestScript)
            {
                string root = next.Root ?? Path.GetDirectoryName(next.Path)!;
                Import.Matches(File.ReadAllText(next.Path)).SelectMany(line => line.Groups["module"].Captures)
                    .SelectMany(module => Module(root, module.Value)).ToList().ForEach(path => waiting.Enqueue((path, root)));
            }
        }

        return files;
    }

    private static IEnumerable<string> Module(string folder, string name) =>
        FilesIn(Path.Combine(folder, name), "*.py").Append(Path.Combine(folder, $"{name}.py"));

    private static IEnumerable<string> FilesIn(string folder, string pattern) => !Directory.Exists(folder) ? []
        : Directory.EnumerateFiles(folder, pattern, new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 })
            .Where(file => !file.Contains("__pycache__")).Take(MostFiles + 1);
}
