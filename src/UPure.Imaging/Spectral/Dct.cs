namespace UPure.Imaging;

/// <summary>The orthonormal two-dimensional DCT-II of a whole plane of any size, in place.</summary>
public static class Dct
{
    private const int Strip = AxisTransform.StripWidth;
    private const int KeptAxes = 8;

    // A folder of photographs has countless sizes, so only the last few are kept. Threads replace the array and never change it.
    private static volatile AxisTransform[] recent = [];

    /// <summary>Turns samples, row after row, into coefficients; the lowest frequency is at the top left.</summary>
    public static void Forward(Span<float> plane, int height, int width) => Transform(plane, height, width, inverse: false);

    /// <summary>Turns coefficients back into samples.</summary>
    public static void Inverse(Span<float> plane, int height, int width) => Transform(plane, height, width, inverse: true);

    private static void Transform(Span<float> plane, int height, int width, bool inverse)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Length, (long)height * width, nameof(plane));
        Down(new(plane, width), AxisOf(height), width, inverse);
        Across(plane, AxisOf(width), inverse);
    }

    private static void Down(Matrix plane, AxisTransform axis, int width, bool inverse)
    {
        int stride = Math.Min(Strip, Matrix.Padded(width));
        using var scratch = new Scratch<float>(2 * axis.Length * stride);
        scratch.Span.Clear();
        Matrix input = new(scratch.Span, stride), output = input.From(axis.Length);
        for (int column = 0; column < width; column += Strip)
        {
            int columns = Math.Min(Strip, width - column);
            plane.From(0, column).CopyTo(input, axis.Length, columns);
            if (inverse)
            {
                axis.InverseDown(input, output, columns);
            }
            else
            {
                axis.ForwardDown(input, output, columns);
            }

            output.CopyTo(plane.From(0, column), axis.Length, columns);
        }
    }

    private static void Across(Span<float> plane, AxisTransform axis, bool inverse)
    {
        int width = axis.Length;
        using var scratch = new Scratch<float>((int)Math.Min(plane.Length, (long)Strip * width));
        while (!plane.IsEmpty)
        {
            var rows = plane[..Math.Min(plane.Length, scratch.Span.Length)];
            rows.CopyTo(scratch.Span);
            if (inverse)
            {
                axis.InverseAcross(new(scratch.Span, width), new(rows, width), rows.Length / width);
            }
            else
            {
                axis.ForwardAcross(new(scratch.Span, width), new(rows, width), rows.Length / width);
            }

            plane = plane[rows.Length..];
        }
    }

    private static AxisTransform AxisOf(int length)
    {
        foreach (var known in recent)
        {
            if (known.Length == length)
            {
                return known;
            }
        }

        var axis = AxisTransform.For(length, length);
        recent = [axis, .. recent.Take(KeptAxes - 1)];
        return axis;
    }
}
