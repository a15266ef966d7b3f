namespace UPure.Workspaces;

/// <summary>Reads a file that another process may be appending to, replacing or moving.</summary>
internal static class SharedFile
{
    public static byte[] ReadAllBytes(string path)
    {
        using var file = new FileStream(
            path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }
}
