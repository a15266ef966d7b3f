using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>Tiles that carry one pattern, as whitened DCTs of luma and chroma.</summary>
internal sealed class Carriers
{
    /// <param name="shape">The tiles' shape.</param>
    /// <param name="tiles">RGB or grey values.</param>
    /// <param name="natural">The collection's spectrum.</param>
    /// <param name="aligned">Whether the tiles are whole images, so that a pattern's phase may be the same in all.</param>
    public Carriers(ImageShape shape, IReadOnlyList<float[]> tiles, NaturalSpectrum natural, bool aligned)
    {
        (Shape, Aligned, Whitening) = (shape, aligned, natural.Whitening(shape));
        var whitened = tiles.Select(tile =>
        {
            float[] coefficients = NaturalSpectrum.Transform(tile, shape);
            TensorPrimitives.Multiply(coefficients, Whitening, coefficients);
            return coefficients.Chunk(shape.PlaneSize).ToArray();
        }).ToArray();
        Planes = [.. Enumerable.Range(0, shape.Channels).Select(plane => whitened.Select(tile => tile[plane]).ToArray())];

        // A smooth picture shows the pattern better than a busy one.
        Weights = [.. Planes[0].Select(luma => 1 / (0.25f + luma.Select(value => value * value).Median()))];
        TensorPrimitives.Divide(Weights, Weights.Sum(), Weights);
        EffectiveCount = 1 / TensorPrimitives.SumOfSquares<float>(Weights);
    }

    public ImageShape Shape { get; }

    public bool Aligned { get; }

    public float[] Whitening { get; }

    /// <summary>By plane, then by tile.</summary>
    public float[][][] Planes { get; }

    /// <summary>Each tile's share in a mean.</summary>
    public float[] Weights { get; }

    /// <summary>The number of equally weighted tiles that would give as sure a mean.</summary>
    public float EffectiveCount { get; }

    /// <summary>The squared grey levels that one whitened unit stands for at this frequency.</summary>
    public float Variance(int plane, Frequency frequency)
    {
        int row = Math.Min(Shape.Height - 1, (int)Math.Round(Math.Abs(frequency.Folded().Vertical) * 2 * Shape.Height));
        int column = Math.Min(Shape.Width - 1, (int)Math.Round(frequency.Folded().Horizontal * 2 * Shape.Width));
        return 1 / MathF.Pow(Whitening[plane * Shape.PlaneSize + Math.Max(1, row * Shape.Width + column)], 2);
    }

    public float Mean(float[] amounts) => TensorPrimitives.Dot<float>(amounts, Weights);

    public float MeanSquare(float[] amounts) => Mean([.. amounts.Select(amount => amount * amount)]);
}
