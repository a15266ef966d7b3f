namespace UPure.Workspaces;

/// <summary>Writes a file so that readers, and a crash, see the old content or the new and never a part.</summary>
public static class AtomicFile
{
    internal const string PartialSuffix = ".partial";

    public static void Write(string path, Action<Stream> write)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        string partial = $"{path}.{Path.GetRandomFileName()}{PartialSuffix}";
        try
        {
            using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
