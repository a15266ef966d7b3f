namespace UPure.Workspaces;

/// <summary>What the inputs of stages are called in the workspace's records, and so in messages.</summary>
public static class InputNames
{
    public const string Data = "data";

    /// <summary>The version of something that an earlier release used and did not record, and that has changed since.</summary>
    public const string Unrecorded = "an earlier version";
    private const string StageSuffix = " stage";
    private const string CodePrefix = ", code ";
    private const string FilePrefix = "file '";

    public static string OfPlugin(string kind, string name) => $"{kind} '{name}'";

    public static bool IsDataset(string name) => name.StartsWith("dataset '", StringComparison.Ordinal);

    /// <summary><paramref name="path"/> starts at the experiment file's folder.</summary>
    public static string OfFile(string path) => $"{FilePrefix}{path.Replace('\\', '/')}'";

    /// <summary>The path in a name from <see cref="OfFile"/>; null for any other name.</summary>
    public static string? PathIn(string name) => name.StartsWith(FilePrefix, StringComparison.Ordinal)
        ? name[FilePrefix.Length..^1]
        : null;

    public static string OfStage(StageKind kind) => kind.Word + StageSuffix;

    public static bool IsStage(string name) => name.EndsWith(StageSuffix, StringComparison.Ordinal);

    /// <summary>Such as <c>data of folder (path=photos)</c>: equal for jobs that should have read the same images.</summary>
    public static string OfData(JobRecord job)
    {
        const string Prefix = "dataset.";
        string options = string.Join(", ", job.Params
            .Where(param => param.Key.StartsWith(Prefix, StringComparison.Ordinal) && param.Key != "dataset.labels")
            .Select(param => $"{param.Key[Prefix.Length..]}={JobNames.Text(param.Value)}"));
        return $"{Data} of {job.Data.Name}{(options.Length > 0 ? $" ({options})" : "")}";
    }

    /// <summary>A plugin's version. <paramref name="code"/> is empty for a built-in one.</summary>
    public static string Version(int revision, string code) =>
        FormattableString.Invariant($"revision {revision}{(code.Length > 0 ? CodePrefix + code : "")}");

    /// <summary>The hash in an outside plugin's <see cref="Version"/>; null for any other version.</summary>
    public static string? CodeIn(string? version) => version?.Split(CodePrefix) is [_, var code] ? code : null;
}
