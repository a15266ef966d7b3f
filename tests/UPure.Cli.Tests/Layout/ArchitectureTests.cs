using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace UPure.Cli.Tests.Layout;

/// <summary>Holds the source tree to the table in docs/architecture.md.</summary>
public partial class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> Documented = File.ReadLines(Repository.PathOf("docs/architecture.md"))
        .Select(line => Row().Match(line))
        .Where(row => row.Success)
        .ToDictionary(
            row => row.Groups["folder"].Value, row => row.Groups["uses"].Value.Split(',', StringSplitOptions.TrimEntries));

    private static readonly string[] Folders = [.. new[] { "src", "plugins", "generators" }.SelectMany(FoldersIn)];

    [Fact]
    public void The_manual_lists_every_project_and_no_other() => Assert.Equal(Folders.Order(), Documented.Keys.Order());

    [Fact]
    public void Each_project_uses_only_those_that_the_manual_allows()
    {
        static IEnumerable<string> Used(string folder) =>
            Items(folder, "ProjectReference").Select(path => Path.GetFileNameWithoutExtension(path)["UPure.".Length..]);

        Assert.All(
            Folders.Where(folder => Documented[folder] is not ["all"]),
            folder => Assert.Empty(Used(folder).Except(Documented[folder])));
    }

    [Fact]
    public void No_built_in_plugin_sees_internals_but_the_data_sets_those_of_the_pools() => Assert.Equal(
        [("src/UPure.Pools", "UPure.Plugins.Datasets")],
        from folder in Folders
        from friend in Items(folder, "InternalsVisibleTo")
        where Folders.Contains($"plugins/{friend}")
        select (folder, friend));

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file()
    {
        string[] pages = [Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")];

        Assert.DoesNotContain(pages.SelectMany(Targets), target => !Path.Exists(target));

        static IEnumerable<string> Targets(string page) => Link().Matches(File.ReadAllText(page))
            .Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value));
    }

    private static IEnumerable<string> FoldersIn(string parent) =>
        Directory.GetDirectories(Repository.PathOf(parent)).Select(folder => $"{parent}/{Path.GetFileName(folder)}");

    private static IEnumerable<string> Items(string folder, string kind) =>
        XDocument.Load(Directory.GetFiles(Repository.PathOf(folder), "*.csproj").Single())
            .Descendants(kind)
            .Select(item => item.Attribute("Include")?.Value)
            .OfType<string>();

    [GeneratedRegex(@"^\| `(?<folder>(src|plugins|generators)/[\w.]+)` \|.*\|(?<uses>[^|]*)\|$")]
    private static partial Regex Row();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)[^)]*\)")]
    private static partial Regex Link();
}
