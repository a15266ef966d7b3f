using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text;
using UPure.Imaging;

namespace UPure.Cli;

/// <summary>
/// Hashes the code that a plugin can reach: its class, and all that this refers to in its assembly and in the private libraries
/// beside it. The hash is of instructions and names, so comments, line numbers, build stamps and unrelated classes have no part
/// in it. No code is run.
/// </summary>
internal sealed class PluginCode : IDisposable
{
    /// <summary>A larger library is somebody's package, which nobody edits, and its bytes are quicker to hash.</summary>
    private const int LargestWalked = 512 << 10;
    private const int HashBytes = 10;
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Dictionary<string, CodeWalk?> libraries = [];
    private readonly Queue<Action> pending = [];
    private readonly List<PEReader> images = [];
    private readonly PluginLoadContext context;

    private PluginCode(string path) => context = new(path);

    /// <summary>Null if the assembly cannot be read or has no such class.</summary>
    /// <param name="path">The plugin's assembly.</param>
    /// <param name="type">The full name of its class.</param>
    public static string? HashOf(string path, string type)
    {
        try
        {
            using var code = new PluginCode(path);
            return code.Hash(path, type);
        }
        catch (Exception fault) when (
            fault is BadImageFormatException or IOException or UnauthorizedAccessException or InvalidOperationException
                or InputException)
        {
            return null;
        }
    }

    public void Write(string text) => hash.AppendData(Encoding.UTF8.GetBytes($"{text.Length}:{text}"));

    public void Write(ReadOnlySpan<byte> bytes)
    {
        hash.AppendData(BitConverter.GetBytes(bytes.Length));
        hash.AppendData(bytes);
    }

    /// <summary>Work is done in the order in which the code refers to it, which the layout of the file has no part in.</summary>
    public void Later(Action work) => pending.Enqueue(work);

    /// <summary>Takes in a type of another assembly, if that is one of the plugin's own libraries.</summary>
    public void Reach(AssemblyName assembly, string type)
    {
        if (Library(assembly) is { } library && !library.Reach(type))
        {
            library.ReachAll();
        }
    }

    /// <summary>For code that can look up anything by its name.</summary>
    public void ReachAll(AssemblyName assembly) => Library(assembly)?.ReachAll();

    public void ReachNative(string library)
    {
        if (context.PrivateLibrary(library) is { } file && libraries.TryAdd(file, null))
        {
            WriteFile(file);
        }
    }

    public void Dispose()
    {
        hash.Dispose();
        images.ForEach(image => image.Dispose());
    }

    private string? Hash(string path, string type)
    {
        var walk = Open(path);
        libraries[walk.Name] = walk;
        if (!walk.Reach(type))
        {
            return null;
        }

        // Without the generator, the plugin is made by code that its class does not refer to.
        if (!walk.IsRegisteredByGenerator)
        {
            walk.ReachAll();
        }

        while (pending.TryDequeue(out var work))
        {
            work();
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash().AsSpan(0, HashBytes));
    }

    private CodeWalk? Library(AssemblyName name)
    {
        if (libraries.TryGetValue(name.Name!, out var known))
        {
            return known;
        }

        string? path = context.PrivateAssembly(name);
        if (path is not null && new FileInfo(path).Length > LargestWalked)
        {
            var file = AssemblyFile.Read(path) ?? throw new BadImageFormatException(path);
            new PluginDependencies(file, context).Collect().ToList().ForEach(WriteFile);
            path = null;
        }

        return libraries[name.Name!] = path is null ? null : Open(path);
    }

    private CodeWalk Open(string path)
    {
        images.Add(new(File.OpenRead(path)));
        return new(this, images[^1], images[^1].GetMetadataReader());
    }

    private void WriteFile(string path)
    {
        using var file = File.OpenRead(path);
        Write(SHA256.HashData(file));
    }
}
