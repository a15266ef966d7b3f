using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Tells copies of one picture from different pictures, by thumbnails that are too coarse to show a trigger.</summary>
internal sealed class Likeness(int count)
{
    private const int Side = 12, Size = Side * Side, Inner = Side - 2, PerPage = 4096, SampleImages = 100;

    // Copies have nearly the same brightness, so in that order each is compared only with this many others.
    private const int Neighbours = 128;

    // In grey levels a pixel, and as a share of the thumbnail's contrast.
    private const float CopyDistance = 2, CopyShare = 0.08f;

    private const float LeastAlike = 0.65f, MostAlike = 0.93f;

    private readonly byte[][] pages = [.. Enumerable.Range(0, count / PerPage + 1).Select(_ => new byte[PerPage * Size])];

    private Span<byte> this[int index] => pages[index / PerPage].AsSpan(index % PerPage * Size, Size);

    /// <summary>Keeps a thumbnail of the square in the picture's middle.</summary>
    public void Add(int index, Picture picture)
    {
        var (luma, side) = (Plane.Luma(picture), picture.Shape.ShorterSide);
        int top = (luma.Height - side) / 2, left = (luma.Width - side) / 2;
        var thumbnail = this[index];
        for (int cell = 0; cell < Size; cell++)
        {
            int first = cell % Side * side / Side, columns = (cell % Side + 1) * side / Side - first, sum = 0, pixels = 0;
            for (int row = cell / Side * side / Side; row < (cell / Side + 1) * side / Side; row++, pixels += columns)
            {
                foreach (byte level in luma.Row(top + row).Slice(left + first, columns))
                {
                    sum += level;
                }
            }

            thumbnail[cell] = (byte)((sum + pixels / 2) / pixels);
        }
    }

    /// <summary>For each of the images, the place among them of one of its copies, the same for all of these.</summary>
    public int[] Families(int[] images, CancellationToken cancellation)
    {
        int[] order = [.. Enumerable.Range(0, images.Length)], families = [.. order];
        byte[] black = new byte[Size];
        long[] keys = [.. images.Select(index => (long)Distance(this[index], black) << 32 | Hash(index))];
        Array.Sort(keys, order);
        for (int rank = 1; rank < order.Length; rank++)
        {
            cancellation.ThrowIfCancellationRequested();
            var thumbnail = this[images[order[rank]]];
            int brightness = (int)(keys[rank] >> 32), limit = CopyLimit(thumbnail, brightness);
            int first = Math.Max(0, rank - Neighbours);
            for (int other = rank - 1; other >= first && brightness - (keys[other] >> 32) <= limit; other--)
            {
                if (Distance(thumbnail, this[images[order[other]]]) <= limit)
                {
                    families[order[rank]] = families[order[other]];
                    break;
                }
            }
        }

        return families;
    }

    /// <summary>
    /// The <see cref="Correlation"/> from which two of these images count as one picture. It is higher where all resemble one
    /// another, as centred garments or faces do.
    /// </summary>
    public float AlikeAmong(int[] images, int[] families)
    {
        int[] sample = Enumerable.Range(0, images.Length).DistinctBy(place => families[place]).ToArray().Spread(SampleImages);
        float nearest = sample
            .Select(place => sample.Max(other => other == place ? 0 : Correlation(images[place], images[other])))
            .Median();
        return Math.Clamp((1 + nearest) / 2, LeastAlike, MostAlike);
    }

    /// <summary>Of two thumbnails' detail. Unrelated photographs have 0 ± 0.15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Correlation(int index, int other)
    {
        Span<float> one = stackalloc float[Inner * Inner], another = stackalloc float[Inner * Inner];
        Detail(this[index], one);
        Detail(this[other], another);
        return TensorPrimitives.CosineSimilarity<float>(one, another) is var cosine and >= -1 ? cosine : 0;
    }

    private static int CopyLimit(ReadOnlySpan<byte> thumbnail, int brightness)
    {
        Span<byte> flat = stackalloc byte[Size];
        flat.Fill((byte)(brightness / Size));
        return (int)Math.Min(CopyDistance * Size, CopyShare * Distance(thumbnail, flat));
    }

    private static int Distance(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
    {
        int sum = 0;
        for (int at = 0; at < Size; at += 16)
        {
            sum += Bytes.Distance(Bytes.Load(one, at), Bytes.Load(other, at));
        }

        return sum;
    }

    // The Laplacian's signed root, so that a bright patch or border that two pictures share does not outweigh the rest of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Detail(ReadOnlySpan<byte> thumbnail, Span<float> detail)
    {
        for (int cell = 0; cell < detail.Length; cell++)
        {
            int at = (cell / Inner + 1) * Side + cell % Inner + 1;
            int laplacian =
                4 * thumbnail[at] - thumbnail[at - 1] - thumbnail[at + 1] - thumbnail[at - Side] - thumbnail[at + Side];
            detail[cell] = MathF.CopySign(MathF.Sqrt(Math.Abs(laplacian)), laplacian);
        }
    }

    private uint Hash(int index) => System.IO.Hashing.XxHash32.HashToUInt32(this[index]);
}
