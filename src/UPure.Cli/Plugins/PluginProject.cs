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
        ["training-defense"] = PluginKind.Defense,
        ["repair"] = PluginKind.Defense,
        ["guard"] = PluginKind.Defense,
        ["strategy"] = PluginKind.Strategy,
        ["algorithm"] = PluginKind.Algorithm,
    };

    public PluginKind Kind => Kinds[template];

    /// <summary>The name in experiment files. <c>MyAttack</c> and <c>my_attack</c> are taken to mean <c>my-attack</c>.</summary>
    public string Name { get; } = Checked(name, WordBreak().Replace(name, "-").ToLowerInvariant());

    /// <summary>The name of the class and the assembly. Ending in the kind, it hides no type of .NET or the SDK.</summary>
    public string Class =>
        string.Concat(Words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    private string[] Words =>
        Name.Split('-') is [_, .., var last] words && last == Kind.Word ? words : [.. Name.Split('-'), Kind.Word];

    public void WriteTo(string folder)
    {
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new InputException(
                $"{folder} already exists, and nothing in it is overwritten. Choose another name, or another folder with --out.");
        }

        CarriedSdk.UnpackTo(Path.Combine(folder, ".sdk"));
        foreach (string resource in Templates.GetManifestResourceNames())
        {
            if (resource.Split('/', '\\') is ["Templates", var part, .. var path] && (part == "project" || part == template))
            {
                using var reader = new StreamReader(Templates.GetManifestResourceStream(resource)!);
                string file = Path.Combine(folder, Fill(Path.Combine(path)));
                Directory.CreateDirectory(Path.GetDirectoryName(file)!);
                File.WriteAllText(file, Fill(reader.ReadToEnd()));
            }
        }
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

    [GeneratedRegex("Example|example-name|SDK_VERSION")]
    private static partial Regex Placeholder();

    private string Fill(string text) => Placeholder().Replace(text, placeholder => placeholder.Value switch
    {
        "Example" => Class,
        "example-name" => Name,
        _ => CarriedSdk.Version,
    });
}
