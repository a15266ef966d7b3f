namespace UPure.Experiments;

/// <summary>Paths as people write them, and the one form that job ids see.</summary>
public static class Paths
{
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

        string written = Expanded(value.Text);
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

    internal static string Absolute(string path, string folder) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, folder));
}
