using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A folder on disk, with everything under it.</summary>
internal sealed class FolderBundle : Bundle
{
    public FolderBundle(string root, Inventory inventory)
        : base(null, "")
    {
        var survey = ImageFolder.Survey(root, inventory.Options.Without);
        RealFolders = survey.Folders;
        survey.Faults.ForEach(fault => inventory.Faults[fault.Path] = fault);
        survey.Images.ForEach(name => AddImage(PoolFile.At(root, name)));
        using var handles = new Handles();
        foreach (var other in survey.OtherFiles.Order(StringComparer.Ordinal).Select(name => PoolFile.At(root, name)))
        {
            inventory.AddOther(this, other, handles.For(other), depth: 0);
        }

        Members.AddRange(survey.Subfolders.Select(name => new Member(PoolFile.At(root, name) with { IsFolder = true })));
        inventory.Complete(this, handles);
    }

    /// <summary>The real paths of the folders that were entered, its own first.</summary>
    public IReadOnlyList<string> RealFolders { get; }

    public override byte[] Read(int row, Handles handles) => ImageFile.ReadBytes(LocationOf(row));
}
