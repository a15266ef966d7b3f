using UPure.Imaging;
using UPure.Pools;

namespace UPure.Plugins.Datasets;

/// <summary>A file in a folder or in an archive.</summary>
/// <param name="Name">Its path in the folder or archive, with forward slashes.</param>
/// <param name="Label">What messages call it.</param>
/// <param name="Length">Its size in bytes.</param>
/// <param name="Open">Opens it. An archive's file can be opened once, before the next one is listed.</param>
internal sealed record DataFile(string Name, string Label, long Length, Func<Stream> Open)
{
    public static DataFile OnDisk(string folder, string name)
    {
        string path = Path.Join(folder, name);
        var file = new FileInfo(path);
        long length = Guard(
            path, () => (file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!).Length);
        return new(name, path, length, () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16));
    }

    /// <summary>An archive's files in stored order.</summary>
    public static IEnumerable<DataFile> InArchive(string path, CancellationToken cancellation)
    {
        long bytes = 0;
        foreach (var file in Archive.Members(path, Limits.ArchiveEntries, cancellation).Where(member => !member.IsFolder))
        {
            Limits.CheckSize($"{path}: its content", bytes += Math.Min(file.Length, long.MaxValue / 2));
            yield return new(file.Name, file.Location, file.Length, file.Open);
        }
    }

    /// <summary>
    /// Runs <paramref name="read"/>, and reports whatever is wrong with the bytes as a fault of the named file.
    /// </summary>
    public static T Guard<T>(string label, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException fault)
        {
            throw new InputException($"{label} is cut short. Download or copy it again.", fault);
        }
        catch (FileNotFoundException fault) when (label.Contains('\uFFFD'))
        {
            throw new InputException($"{label} cannot be opened, since its name is not in UTF-8. Rename it.", fault);
        }
        catch (InvalidDataException fault)
        {
            throw new InputException($"{label} is damaged. {fault.Message} Download or copy it again.", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{label} cannot be read. {fault.Message}", fault);
        }
    }

    /// <summary>Opens the file for a parser, which must read all of it.</summary>
    public T Read<T>(Func<Stream, T> parse) => Guard(Label, () =>
    {
        // Pipes and devices have no length either, and opening one might never return.
        using var stream = Length > 0 ? Open() : throw new InputException($"{Label} is empty. Download or copy it again.");
        var result = parse(stream);
        stream.ExpectEnd();
        return result;
    });

    public byte[] ReadAll(long limit)
    {
        Limits.CheckSize(Label, Length, limit);
        return Read(stream => stream.ReadBytes((int)Length));
    }

    /// <summary>The number of records in a file that holds nothing else.</summary>
    public int CountRecords(int size)
    {
        Limits.CheckMemory(Label, Length);
        return Length % size == 0 ? (int)(Length / size) : throw new InputException(
            $"{Label} is cut short or belongs to another data set: its {Length} bytes are not whole records of {size}. " +
            "Download it again.");
    }
}
