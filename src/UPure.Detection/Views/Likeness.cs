using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Tells copies of one picture from different pictures, by thumbnails that are too coarse to show a trigger.</summary>
internal sealed class Likeness
{
    private const int Side = 12, Size = Side * Side, Inner = Side - 2, SampleImages = 100;

    // Copies have nearly the same brightness, so in that order each is compared only with this many others.
    private const int Neighbours = 128;

    private readonly byte[][] thumbnails;
    private readonly float[]?[] details;

    public Likeness(byte[][] thumbnails, CancellationToken cancellation)
    {
        (this.thumbnails, details) = (thumbnails, new float[]?[thumbnails.Length]);
        Families = FindFamilies(cancellation);
        int[] sample = Enumerable.Range(0, thumbnails.Length).DistinctBy(row => Families[row]).ToArray().Spread(SampleImages);
        float nearest = sample.Select(row => sample.Max(other => other == row ? 0 : Correlation(row, other))).Median();
        SamePicture = Math.Clamp((1 + nearest) / 2, Thresholds.LeastSamePicture, Thresholds.MostSamePicture);
    }

    /// <summary>For each image, the row of one of its copies, the same for all of these.</summary>
    public int[] Families { get; }

    /// <summary>
    /// The <see cref="Correlation"/> from which two images count as one picture. It is higher where all resemble one another, as
    /// centred garments or faces do.
    /// </summary>
    public float SamePicture { get; }

    /// <summary>Of the square in the picture's middle.</summary>
    public static byte[] Thumbnail(Picture picture)
    {
        var (luma, side) = (Plane.Luma(picture), picture.Shape.ShorterSide);
        int top = (luma.Height - side) / 2, left = (luma.Width - side) / 2;
        byte[] thumbnail = new byte[Size];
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

        return thumbnail;
    }

    /// <summary>A name for an image's family that is the same in any part of a pool that has the same copies.</summary>
    public ulong FamilyKey(int row) => Hash(Families[row]);

    /// <summary>Of two thumbnails' detail. Unrelated photographs have 0 ± 0.15.</summary>
    public float Correlation(int row, int other) =>
        TensorPrimitives.Dot<float>(details[row] ??= Detail(thumbnails[row]), details[other] ??= Detail(thumbnails[other]));

    private static int CopyLimit(ReadOnlySpan<byte> thumbnail, int brightness)
    {
        Span<byte> flat = stackalloc byte[Size];
        flat.Fill((byte)(brightness / Size));
        return (int)Math.Min(Thresholds.CopyDistance * Size, Thresholds.CopyShareOfContrast * Distance(thumbnail, flat));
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
    private static float[] Detail(ReadOnlySpan<byte> thumbnail)
    {
        float[] detail = new float[Inner * Inner];
        for (int cell = 0; cell < detail.Length; cell++)
        {
            int at = (cell / Inner + 1) * Side + cell % Inner + 1;
            int laplacian =
                4 * thumbnail[at] - thumbnail[at - 1] - thumbnail[at + 1] - thumbnail[at - Side] - thumbnail[at + Side];
            detail[cell] = MathF.CopySign(MathF.Sqrt(Math.Abs(laplacian)), laplacian);
        }

        TensorPrimitives.Divide(detail, Math.Max(1, TensorPrimitives.Norm<float>(detail)), detail);
        return detail;
    }

    private int[] FindFamilies(CancellationToken cancellation)
    {
        int[] order = [.. Enumerable.Range(0, thumbnails.Length)], families = [.. order];
        byte[] black = new byte[Size];
        long[] keys = Array.ConvertAll(order, row => (long)Distance(thumbnails[row], black) << 32 | (uint)Hash(row));
        Array.Sort(keys, order);
        for (int rank = 1; rank < order.Length; rank++)
        {
            cancellation.ThrowIfCancellationRequested();
            byte[] thumbnail = thumbnails[order[rank]];
            int brightness = (int)(keys[rank] >> 32), limit = CopyLimit(thumbnail, brightness);
            int first = Math.Max(0, rank - Neighbours);
            for (int other = rank - 1; other >= first && brightness - (keys[other] >> 32) <= limit; other--)
            {
                if (Distance(thumbnail, thumbnails[order[other]]) <= limit)
                {
                    families[order[rank]] = families[order[other]];
                    break;
                }
            }
        }

        return families;
    }

    private ulong Hash(int row) => System.IO.Hashing.XxHash3.HashToUInt64(thumbnails[row]);
}
