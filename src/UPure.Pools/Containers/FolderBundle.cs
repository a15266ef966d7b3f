using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A folder on disk, with everything under it.</summary>
internal sealed class FolderBundle : Bundle
{
    public FolderBundle(string root, Inventory inventory)
        : base(null, "")
    {
        var options = inventory.Options;
        var survey = options.Parts is { } parts ? Survey(root, parts) : ImageFolder.Survey(root, options.Without);
        RealFolders = survey.Folders;
        LeaveOutResults(root, survey);
        inventory.ReadMarks(survey.Subfolders.Select(name => Path.Join(root, name)));
        survey.Faults.ForEach(fault => inventory.Faults[fault.Path] = fault);
        survey.Images.ForEach(name => AddImage(PoolFile.At(root, name)));
        using var handles = new Handles();
        foreach (var other in survey.OtherFiles.Order(StringComparer.Ordinal).Select(name => PoolFile.At(root, name)))
        {
            inventory.AddOther(this, other, handles.For(other));
        }

        Members.AddRange(survey.Subfolders.Select(name => new Member(PoolFile.At(root, name) with { IsFolder = true })));
        inventory.Complete(this, handles);
    }

    /// <summary>The real paths of the folders that were entered, its own first.</summary>
    public IReadOnlyList<string> RealFolders { get; }

    public override byte[] Read(int row, Handles handles) => ImageFile.ReadBytes(LocationOf(row));

    public override void Write(Stream output, Revision revision, Handles handles) =>
        throw new InvalidOperationException("A folder is written file by file.");

    /// <summary>What an earlier run made of a folder, and put inside it, is no part of it.</summary>
    private static void LeaveOutResults(string root, FolderSurvey survey)
    {
        string Real(string name) => RealPath.Of(Path.Join(root, name));
        bool IsResult(string name) => Journal.OriginOf(Path.Join(root, name)) is { } origin
            && OutputNames.WithParents(name).Prepend("").SkipLast(1).Any(parent => ContentHash.Of(Real(parent)) == origin);
        string[] results = [.. survey.Subfolders.Where(IsResult).Select(name => name + "/")];
        survey.Folders.RemoveAll(folder => results.Any(result => RealPath.IsWithin(folder, Real(result))));
        foreach (var names in new[] { survey.Images, survey.OtherFiles, survey.Subfolders }.Where(_ => results.Length > 0))
        {
            names.RemoveAll(name => results.Any(result => (name + "/").StartsWith(result, StringComparison.Ordinal)));
        }
    }

    private static FolderSurvey Survey(string root, IReadOnlyList<string> parts)
    {
        var whole = new FolderSurvey { Folders = { RealPath.Of(root) } };
        foreach (string part in parts)
        {
            var survey = ImageFolder.Survey(Path.Join(root, part));
            whole.Images.AddRange(survey.Images.Select(name => $"{part}/{name}"));
            whole.OtherFiles.AddRange(survey.OtherFiles.Select(name => $"{part}/{name}"));
            whole.Subfolders.AddRange([part, .. survey.Subfolders.Select(name => $"{part}/{name}")]);
            whole.Faults.AddRange(survey.Faults.Select(fault => fault with { Path = $"{part}/{fault.Path}" }));
            whole.Folders.AddRange(survey.Folders);
        }

        whole.Images.Sort(StringComparer.Ordinal);
        return whole;
    }
}
