namespace UPure.Imaging;

/// <summary>
/// The orthonormal DCT-II along one axis, between <paramref name="length"/> samples and their highest <paramref name="count"/>
/// frequencies. "Down" transforms each column of a matrix with padded rows; "across" transforms each row of any matrix.
/// </summary>
internal abstract class AxisTransform(int length, int count)
{
    /// <summary>The columns transformed at a time, which keeps the work in cache and its memory small.</summary>
    public const int StripWidth = 64;

    // Up to here a matrix product beats the Fourier transform, although it does more arithmetic.
    private const int LongestDense = 1024;

    // About 40 MB.
    private const int MostRecent = 64, MostRecentEntries = 4 << 20;
    private static readonly List<AxisTransform> Recent = [];

    public int Length => length;

    public int Count => count;

    /// <summary>The lowest frequency.</summary>
    public int First => length - count;

    public static AxisTransform For(int length, int count)
    {
        if (length > LongestDense)
        {
            return new ChirpTransform(length, count);
        }

        // Photographs of hundreds of shapes share a few lengths, and a basis costs about as much as using it once.
        lock (Recent)
        {
            if (Recent.Find(known => (known.Length, known.Count) == (length, count)) is { } found)
            {
                Recent.Remove(found);
                Recent.Add(found);
                return found;
            }
        }

        var made = new DenseTransform(length, count);
        lock (Recent)
        {
            Recent.Add(made);
            while (Recent.Sum(known => known.Length * known.Count) > MostRecentEntries || Recent.Count > MostRecent)
            {
                Recent.RemoveAt(0);
            }
        }

        return made;
    }

    /// <summary>The factor that gives the cosine of a frequency unit length.</summary>
    public static double Scale(int length, int frequency) => Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / length);

    /// <summary>May overwrite <paramref name="samples"/>.</summary>
    public abstract void ForwardDown(Matrix samples, Matrix coefficients, int columns);

    public abstract void InverseDown(Matrix coefficients, Matrix samples, int columns);

    public abstract void ForwardAcross(Matrix samples, Matrix coefficients, int rows);

    public abstract void InverseAcross(Matrix coefficients, Matrix samples, int rows);
}
