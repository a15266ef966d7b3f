using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A zip or tar file: a packed folder, a WebDataset shard or an <c>.npz</c>.</summary>
internal sealed class ArchiveBundle : Bundle
{
    private const int SignatureBytes = 16;

    public ArchiveBundle(PoolFile file, string name, Inventory inventory, Handles handles)
        : base(file, name)
    {
        Format = Archive.FormatOf(file, handles);
        var samples = Format == ArchiveFormat.Zip ? null : new WebDataset(this);
        bool whole = true;
        try
        {
            foreach (var member in Archive.Members(file, Format, handles, Limits.ArchiveEntries))
            {
                inventory.Options.Cancellation.ThrowIfCancellationRequested();
                inventory.Try(Prefix + member.Name, member.Location, () => Add(member, inventory, samples, handles));
            }
        }
        catch (InputException fault) when (fault.InnerException is not null && Members.Count > 0)
        {
            // What precedes damage is used. An archive that is over a limit is refused whole.
            whole = false;
            inventory.Fail(name, file.Location, new($"{fault.Message} Nothing after {Members[^1].File.Name} can be read."));
        }

        IsShard = samples?.Complete(whole) == true;
        Split = IsShard ? SplitIn(name.Length > 0 ? name : Path.GetFileName(file.Name)) : null;
        inventory.Complete(this, handles);
    }

    public ArchiveFormat Format { get; }

    public override string? Split { get; }

    public override byte[] Read(int row, Handles handles) => Members[row].File.ReadAll(handles, ImageFile.MaxBytes);

    public override void Write(Stream output, Revision revision, Handles handles)
    {
        using var writer = ArchiveWriter.For(Format, output);
        foreach (var member in Members.Where(revision.Keeps))
        {
            string name = revision.NameOf(member);
            try
            {
                // A member is whole before it is added, so that damage leaves it out and the rest goes on.
                using var content = name.Contains('\uFFFD') ? throw Damage.NotUtf8(member.File.Location)
                    : member.File.IsFolder ? null : revision.Scratch(member);
                if (content is not null)
                {
                    revision.Write(this, member, content, handles);
                    content.Position = 0;
                }

                writer.Add(member.File, name, content);
            }
            catch (InputException fault)
            {
                revision.Fail(Prefix + member.File.Name, [], fault);
            }
        }
    }

    private void Add(PoolFile member, Inventory inventory, WebDataset? samples, Handles handles)
    {
        if (member.Name.Split('/') is var parts && (parts.Contains("..") || parts[0] is [_, ':']))
        {
            throw new InputException($"{member.Location}: this path leads out of the archive, so it is left out. Rename it.");
        }

        // Two classes would become one.
        if (OutputNames.FolderOf(member.Name).Contains('\uFFFD'))
        {
            throw Damage.NotUtf8(member.Location);
        }

        if (member.IsFolder)
        {
            Members.Add(new(member));
        }
        else if (ImageFolder.IsImageName(member.Name)
            || (ImageFolder.MayBeImage(member.Name) && member.Length >= SignatureBytes
                && ImageFile.HasSignature(member.ReadStart(handles, SignatureBytes))))
        {
            AddImage(member);
        }
        else
        {
            samples?.Note(member, handles);
            inventory.AddOther(this, member, handles);
        }
    }
}
