using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Reports whatever is wrong with bytes as a fault of the named file.</summary>
internal static class Damage
{
    public static T Guard<T>(string location, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException fault)
        {
            throw new InputException($"{location} is cut short. Download or copy it again.", fault);
        }
        catch (FileNotFoundException fault) when (location.Contains('\uFFFD'))
        {
            throw new InputException($"{location} cannot be opened, since its name is not in UTF-8. Rename it.", fault);
        }
        catch (InvalidDataException fault)
        {
            throw new InputException($"{location} is damaged. {fault.Message} Download or copy it again.", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{location} cannot be read. {fault.Message}", fault);
        }
    }

    public static InputException NotUtf8(string location) => new(
        $"{location}: its name is not in UTF-8, and would be lost. Unpack the archive with its code page, as unzip -O does.");

    /// <summary>For work that writes too: a full disk is no fault of the input.</summary>
    public static void GuardReading(string location, Action copy)
    {
        try
        {
            copy();
        }
        catch (Exception fault) when (fault is EndOfStreamException or InvalidDataException)
        {
            Guard<bool>(location, () => throw fault);
        }
    }

    public static byte[] ReadBytes(this Stream stream, int count)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(count);
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static byte[] ReadBytes(this Stream stream, long position, int count)
    {
        stream.Position = position;
        return stream.ReadBytes(count);
    }
}
