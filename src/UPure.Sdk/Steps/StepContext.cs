using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>What every poisoner and every defense can call on.</summary>
public abstract class StepContext : PluginContext
{
    private const int MostPictureImages = 256;

    private protected StepContext()
    {
    }

    internal StepHost Host
    {
        get => field ?? StepHost.None;
        init => (field, Progress, Cancellation) = (value, value.Progress, value.Cancellation);
    }

    /// <summary>Counts from 0 to <paramref name="count"/> − 1, showing progress and ending the work if the user stops it.</summary>
    public IEnumerable<int> Loop(string task, int count)
    {
        for (int index = 0; index < count; index++)
        {
            Cancellation.ThrowIfCancellationRequested();
            yield return index;
            Progress?.Report(new(task, index + 1, count));
        }
    }

    /// <summary>
    /// Stores what <paramref name="fit"/> returns under a name of its own, so that neither a resumed run nor a later stage
    /// fits it again. It must have no other effect, and so draws from a fork of its stream.
    /// </summary>
    public T[] Once<T>(string name, Func<T[]> fit)
        where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(Host.Once(name, () => MemoryMarshal.AsBytes(fit().AsSpan()).ToArray()).AsSpan()).ToArray();

    /// <summary>A weak view of each image, as in training: a shift and, unless <c>training.flip</c> is false, a flip.</summary>
    public ImageSet WeakViews(IReadOnlyImageSet images, RandomStream random)
    {
        var views = new ImageSet(images.Shape, images.Count);
        Workers.For(images.Count, index => Augment.Weak(images[index], views[index], images.Shape, Host.Flip, random.Fork(index)));
        return views;
    }

    /// <summary>
    /// A strong view of each image: a weak one, so many <paramref name="operations"/> of RandAugment, and cutout.
    /// </summary>
    public ImageSet StrongViews(IReadOnlyImageSet images, int operations, RandomStream random)
    {
        var views = new ImageSet(images.Shape, images.Count);
        Workers.For(
            images.Count, index => Augment.Strong(
                images[index], views[index], images.Shape, operations, Host.Flip, random.Fork(index)));
        return views;
    }

    /// <summary>Keeps up to 256 grey or colour images with the job, side by side in one PNG file.</summary>
    public void SavePicture(string name, IReadOnlyImageSet images)
    {
        var (channels, height, width) = images.Shape;
        int count = Math.Min(images.Count, MostPictureImages), columns = Math.Clamp(count, 1, 16);
        var sheet = new ImageShape(channels, Math.Max(1, (count + columns - 1) / columns) * height, columns * width);
        byte[] pixels = new byte[sheet.Size];
        for (int line = 0; line < count * channels * height; line++)
        {
            var (index, channel, row) = (line / (channels * height), line / height % channels, line % height);
            int start = channel * sheet.PlaneSize + (index / columns * height + row) * sheet.Width + index % columns * width;
            images[index].Slice((channel * height + row) * width, width).CopyTo(pixels.AsSpan(start));
        }

        Host.Attach($"{Plain(name)}.png", ImageFile.EncodePng(new Picture(sheet, pixels)));
    }

    /// <summary>Keeps columns of numbers with the job, as a CSV file.</summary>
    public void SaveTable(string name, params IReadOnlyList<(string Name, IEnumerable<double> Values)> columns)
    {
        double[][] values = [.. columns.Select(column => column.Values.ToArray())];
        var rows = Enumerable.Range(0, values.Select(column => column.Length).DefaultIfEmpty().Max())
            .Select(row => values.Select(column => row < column.Length ? column[row].ToString(CultureInfo.InvariantCulture) : ""))
            .Prepend(columns.Select(column => Plain(column.Name)));
        Host.Attach($"{Plain(name)}.csv", Encoding.UTF8.GetBytes(string.Concat(rows.Select(row => string.Join(',', row) + "\n"))));
    }

    // Such a name is neither a path nor a spreadsheet's formula.
    private static string Plain(string name) =>
        string.Concat(
            name.Take(60).Select((letter, at) => char.IsAsciiLetterOrDigit(letter) || (letter == '-' && at > 0) ? letter : '_'));
}
