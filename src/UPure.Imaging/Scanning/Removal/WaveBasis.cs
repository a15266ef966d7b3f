using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>Orthonormal vectors that span some waves, at any phase, in one plane's whitened DCT.</summary>
internal sealed class WaveBasis(ImageShape shape, float[] whitening)
{
    // A wave that the basis almost holds already would add only a magnified rounding error.
    private const float LeastNewEnergy = 1e-4f;

    private readonly List<float[]> vectors = [];

    /// <summary>The bases of luma and chroma.</summary>
    public static WaveBasis[] ForPlanes(ImageShape shape, float[] whitening) =>
        [.. whitening.Chunk(shape.PlaneSize).Select(plane => new WaveBasis(shape, plane))];

    /// <summary>The vectors that this wave would add: its cosine and its sine, less what the basis holds.</summary>
    public List<float[]> Extension(Frequency frequency)
    {
        var (cosineDown, sineDown) = Wave(frequency.Vertical, shape.Height);
        var (cosineAcross, sineAcross) = Wave(frequency.Horizontal, shape.Width);
        float[] cosine = new float[shape.PlaneSize], sine = new float[shape.PlaneSize];
        for (int row = 0; row < shape.Height; row++)
        {
            cosine.AsSpan(row * shape.Width, shape.Width).AddScaled(cosineAcross, cosineDown[row]);
            cosine.AsSpan(row * shape.Width, shape.Width).AddScaled(sineAcross, -sineDown[row]);
            sine.AsSpan(row * shape.Width, shape.Width).AddScaled(cosineAcross, sineDown[row]);
            sine.AsSpan(row * shape.Width, shape.Width).AddScaled(sineAcross, cosineDown[row]);
        }

        TensorPrimitives.Multiply(cosine, whitening, cosine);
        TensorPrimitives.Multiply(sine, whitening, sine);
        float energy = TensorPrimitives.SumOfSquares<float>(cosine) + TensorPrimitives.SumOfSquares<float>(sine);
        var added = new List<float[]>();
        foreach (float[] vector in new[] { cosine, sine })
        {
            Subtract(vectors.Concat(added), vector);
            float rest = TensorPrimitives.SumOfSquares<float>(vector);
            if (rest > LeastNewEnergy * energy)
            {
                TensorPrimitives.Divide(vector, MathF.Sqrt(rest), vector);
                added.Add(vector);
            }
        }

        return added;
    }

    public List<float[]> Add(Frequency frequency)
    {
        var added = Extension(frequency);
        vectors.AddRange(added);
        return added;
    }

    /// <summary>Takes from <paramref name="values"/> all that lies along some orthonormal vectors.</summary>
    public static void Subtract(IEnumerable<float[]> orthonormal, Span<float> values)
    {
        foreach (float[] vector in orthonormal)
        {
            values.AddScaled(vector, -TensorPrimitives.Dot<float>(vector, values));
        }
    }

    private static (float[] Cosine, float[] Sine) Wave(double cyclesPerPixel, int length)
    {
        float[] cosine = new float[length], sine = new float[length];
        for (int at = 0; at < length; at++)
        {
            (sine[at], cosine[at]) = float.SinCosPi((float)(2 * cyclesPerPixel * at));
        }

        Dct.Forward(cosine, 1, length);
        Dct.Forward(sine, 1, length);
        return (cosine, sine);
    }
}
