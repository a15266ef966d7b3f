using System.Text.RegularExpressions;

namespace UPure.Experiments;

/// <summary>Paths as people write them, and the one form that job ids see.</summary>
public static partial class Paths
{
    // $NAME, ${NAME}, ${NAME:-default}, Hydra's ${oc.env:NAME,default}, and %NAME%.
    [GeneratedRegex(
        @"\$(?<name>[A-Za-z_]\w*)|%(?<name>[A-Za-z_]\w{2,})%"
        + @"|\$\{((oc\.)?env:)?(?<name>[A-Za-z_]\w*)((:-|, *)(?<default>[^}]*))?\}")]
    private static partial Regex Variable { get; }

    /// <summary>
    /// A relative path, and any path inside <paramref name="folder"/>, becomes relative to that folder, so that it moves with
    /// the project. Any other stays absolute. Both have forward slashes.
    /// </summary>
    internal static Reading Read(Scalar value, string folder)
    {
        if (string.IsNullOrWhiteSpace(value.Text))
        {
            return Reading.Refuse("the path is empty; name a file or folder");
        }

        if (value.Text.Any(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029'))
        {
            return Reading.Refuse(
                $"the path {Names.Quote(value.Text)} holds a control character, as a backslash in double quotes makes; "
                + "use single quotes or /");
        }

        // What exists is taken at its word, whatever signs its name holds.
        bool Exists(string path) => Path.Exists(Absolute(Expanded(path), value.Place.Origin.Folder));
        string? unset = null;
        string written = Expanded(
            Exists(value.Text) ? value.Text : Variable.Replace(value.Text, found => ValueOf(found, ref unset)));
        if (unset is not null)
        {
            return Reading.Refuse($"the environment variable {unset} is not set; set it, or write the path out");
        }

        if (written.Split(',') is [_, _, ..] several && !Exists(written) && several.All(part => part.Length > 0 && Exists(part)))
        {
            return Reading.Refuse($"{Names.Quote(value.Text)} is no path; for a job with each, write [{Names.List(several)}]");
        }

        string absolute = Absolute(written, value.Place.Origin.Folder);
        string relative = Path.GetRelativePath(folder, absolute).Replace('\\', '/');
        bool outside = relative is ".." or ['.', '.', '/', ..];
        if (Path.IsPathRooted(written) && outside)
        {
            return new(absolute.Replace('\\', '/'));
        }

        // A folder that is called ~ must not be taken for the home folder when the job is read back.
        return new(relative is ['~', ..] ? "./" + relative : relative);
    }

    /// <summary>With forward slashes, and the home folder in place of <c>~</c>.</summary>
    public static string Expanded(string path) => path.Replace('\\', '/') switch
    {
        var written and ("~" or ['~', '/', ..]) =>
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify)
            + written[1..],
        var written => written,
    };

    private static string ValueOf(Match variable, ref string? unset)
    {
        var (name, fallback) = (variable.Groups["name"].Value, variable.Groups["default"]);
        string? value = Environment.GetEnvironmentVariable(name) is { Length: > 0 } set
            ? set
            : fallback.Success ? fallback.Value : null;
        unset ??= value is null ? name : null;
        return value ?? "";
    }

    internal static string Absolute(string path, string folder) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, folder));
}
