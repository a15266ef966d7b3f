using System.Reflection;
using System.Text.RegularExpressions;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk.Registration;

namespace UPure.Cli;

/// <summary>A new plugin's solution, written from the templates.</summary>
internal sealed partial class PluginProject(string template, string name)
{
    private const int MaxNameLength = 60;
    private static readonly Assembly Templates = typeof(PluginProject).Assembly;

    /// <summary>Each template, and the kind of plugin that it makes.</summary>
    public static IReadOnlyDictionary<string, PluginKind> Kinds { get; } = new OrderedDictionary<string, PluginKind>
    {
        ["attack"] = PluginKind.Attack,
        ["poisoner"] = PluginKind.Attack,
        ["filter"] = PluginKind.Defense,
        ["defense"] = PluginKind.Defense,
        ["purifier"] = PluginKind.Defense,
        ["training-defense"] = PluginKind.Defense,
        ["repair"] = PluginKind.Defense,
        ["guard"] = PluginKind.Defense,
        ["strategy"] = PluginKind.Strategy,
        ["algorithm"] = PluginKind.Algorithm,
        ["model"] = PluginKind.Model,
        ["dataset"] = PluginKind.Dataset,
    };

    public PluginKind Kind => Kinds[template];

    /// <summary>The name in experiment files. <c>MyAttack</c> and <c>my_attack</c> are taken to mean <c>my-attack</c>.</summary>
    public string Name { get; } = Checked(name, WordBreak().Replace(name, "-").ToLowerInvariant());

    /// <summary>The name of the class and the assembly. Ending in the kind, it hides no type of .NET or the SDK.</summary>
    public string Class =>
        string.Concat(Words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    private string[] Words =>
        Name.Split('-') is [_, .., var last] words && last == Kind.Word ? words : [.. Name.Split('-'), Kind.Word];

    /// <summary>Ending in the kind, it hides none of Python's own modules.</summary>
    public string Script =>
        $"{Name.Replace('-', '_')}{(Name.EndsWith(ScriptKind, StringComparison.Ordinal) ? "" : $"_{ScriptKind}")}.py";

    private string ScriptKind => template switch { "defense" => "purifier", "poisoner" => "attack", _ => template };

    /// <summary>Writes a new solution, or adds to one. Returns the name of the experiment file.</summary>
    public string WriteTo(string folder)
    {
        bool adds = Directory.Exists(Path.Combine(folder, "tests"))
            && File.Exists(Path.Combine(folder, "Directory.Packages.props"))
            && Directory.GetFiles(folder, "*.slnx").Length > 0;
        if (!adds && (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())))
        {
            throw Taken(folder);
        }

        var files = TemplatesIn("project").Where(file => !adds || file.Path == "tests/ExampleTests.cs")
            .Concat(TemplatesIn(template == "purifier" ? "defense" : template));
        string experiment = Write(folder, files);
        if (!adds)
        {
            CarriedSdk.UnpackTo(Path.Combine(folder, ".sdk"));
        }

        return experiment;
    }

    /// <summary>Writes a Python script and its experiment into any folder. Returns the name of the experiment file.</summary>
    public string WriteScriptTo(string folder) => TemplatesIn($"python/{ScriptKind}").ToList() is [_, ..] files
        ? Write(folder, files)
        : throw new InputException(
            template == "model"
                ? "A network from Python needs no script: export it with torch.onnx.export, and write model: { use: onnx, " +
                    "file: net.onnx }."
                : $"A command cannot be a {template}. Choose attack, filter, purifier, repair or guard, or leave out --python.");

    private static IEnumerable<(string Path, string Resource)> TemplatesIn(string part) =>
        from resource in Templates.GetManifestResourceNames()
        let path = resource.Replace('\\', '/')
        where path.StartsWith($"Templates/{part}/", StringComparison.Ordinal)
        select (path[$"Templates/{part}/".Length..], resource);

    private static InputException Taken(string path) =>
        new($"{path} already exists, and nothing is overwritten. Choose another name, or another folder with --out.");

    /// <summary>Windows has python, and many a Linux only python3.</summary>
    private static string PythonName() => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "python"))) || OperatingSystem.IsWindows() ? "python" : "python3";

    private string Write(string folder, IEnumerable<(string Path, string Resource)> templates)
    {
        const string First = "experiment.yaml";
        string experiment = Path.Exists(Path.Combine(folder, First)) ? $"{Name}.yaml" : First;
        var files = templates.ToDictionary(
            file => Path.Combine(folder, file.Path == First ? experiment : Fill(file.Path)), file => file.Resource);
        if (files.Keys.FirstOrDefault(Path.Exists) is { } taken)
        {
            throw Taken(taken);
        }

        foreach (var (file, resource) in files)
        {
            using var reader = new StreamReader(Templates.GetManifestResourceStream(resource)!);
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            File.WriteAllText(file, Fill(reader.ReadToEnd()));
        }

        return experiment;
    }

    private static string Checked(string given, string name) => name.Length <= MaxNameLength && PluginName().IsMatch(name)
        ? name
        : throw new InputException(
            $"'{given}' cannot name a plugin. Use up to {MaxNameLength} letters, digits and hyphens, a letter first, " +
            "such as 'my-attack'; the words none, null, true and false have other meanings in experiment files.");

    [GeneratedRegex(@"^(?!(none|null|true|false)\z)[a-z][a-z0-9]*(-[a-z0-9]+)*\z")]
    private static partial Regex PluginName();

    [GeneratedRegex("(?<=[a-z0-9])(?=[A-Z])|_")]
    private static partial Regex WordBreak();

    [GeneratedRegex(@"Example|example-name|example_script\.py|PYTHON|SDK_VERSION")]
    private static partial Regex Placeholder();

    private string Fill(string text) => Placeholder().Replace(text, placeholder => placeholder.Value switch
    {
        "Example" => Class,
        "example-name" => Name,
        "example_script.py" => Script,
        "PYTHON" => PythonName(),
        _ => CarriedSdk.Version,
    });
}
