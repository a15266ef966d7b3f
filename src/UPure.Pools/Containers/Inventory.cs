using System.Collections.Concurrent;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Tells containers from other files while a pool is listed, and keeps what cannot be used.</summary>
internal sealed class Inventory(PoolOptions options)
{
    public const string WhatIsRead =
        "Give a folder of images, a zip or tar file, WebDataset shards, Parquet, .npy or .npz files, or CIFAR's binary files.";

    public PoolOptions Options => options;

    public ConcurrentDictionary<string, FileFault> Faults { get; } = [];

    public Container Take(string path)
    {
        if (Directory.Exists(path))
        {
            return new FolderBundle(path, this);
        }

        if (!File.Exists(path))
        {
            throw new InputException($"{path}: there is no such folder or file. Check the path.");
        }

        using var handles = new Handles();
        var file = PoolFile.At("", path);
        return ImageFolder.IsImageName(Path.GetFileName(path)) || ImageFile.HasSignature(path)
            ? throw new InputException($"{path} is a file. Give the folder that holds the images.")
            : new ArchiveBundle(file, "", this, handles, 1);
    }

    public void AddOther(Bundle bundle, PoolFile file, Handles handles, int depth) =>
        Try(bundle.Prefix + file.Name, file.Location, () =>
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var nested = options.FilesOnly ? null : Open(file, bundle.Prefix + file.Name, handles, depth + 1);
            bundle.Members.Add(new(file) { Nested = nested?.Entries.Any() == true ? nested : null });
        });

    public void Complete(Bundle bundle, Handles handles)
    {
    }

    public void Try(string name, string location, Action read)
    {
        try
        {
            read();
        }
        catch (InputException fault)
        {
            Fail(name, location, fault);
        }
    }

    public void Fail(string name, string location, InputException fault) => Faults[name] =
        new(name, fault.Message.StartsWith(location, StringComparison.Ordinal) ? fault.Message : $"{location}: {fault.Message}");

    private ArchiveBundle? Open(PoolFile file, string name, Handles handles, int depth) =>
        Archive.IsArchiveName(name) && depth <= Limits.NestedContainers ? new ArchiveBundle(file, name, this, handles, depth) : null;
}
