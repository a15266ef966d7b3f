using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>
/// Tells a pattern's waves from the stripes of one carrier, which the search's mean over a few carriers takes for one. Removing a
/// slow wave harms every image, so it must stand out in most carriers.
/// </summary>
internal static class CommonWaves
{
    // Natural images give about 0.8.
    private const float LeastProminence = 2.5f;

    // In squared grey levels a pixel. Removing a wave that costs a typical image less needs no further proof.
    private const float Harmless = 0.02f;

    private static readonly (int Down, int Right)[] Around =
        [(-2, -2), (-2, 0), (-2, 2), (0, -2), (0, 2), (2, -2), (2, 0), (2, 2)];

    /// <summary>The first wave, by which the pattern was found, always stays.</summary>
    public static List<Wave> Among(List<Wave> waves, Carriers carriers)
    {
        var (shape, bases) = (carriers.Shape, WaveBasis.ForPlanes(carriers.Shape, carriers.Whitening));
        return
        [
            .. waves.Where((wave, rank) => rank == 0
                || 2 * carriers.Variance(0, wave.Frequency) / shape.PlaneSize < Harmless
                || Enumerable.Range(0, shape.Channels).Any(plane => Prominence(plane, wave.Frequency) >= LeastProminence)),
        ];

        float Prominence(int plane, Frequency frequency)
        {
            float[][] near = Array.ConvertAll(Around, step => Powers(plane, new(
                frequency.Vertical + (double)step.Down / shape.Height, frequency.Horizontal + (double)step.Right / shape.Width)));
            return Powers(plane, frequency)
                .Select((power, tile) => power / (near.Select(all => all[tile]).Median() + 0.01f)).Median();
        }

        float[] Powers(int plane, Frequency frequency)
        {
            var vectors = bases[plane].Extension(frequency);
            return Array.ConvertAll(carriers.Planes[plane], tile =>
                vectors.Sum(vector => MathF.Pow(TensorPrimitives.Dot<float>(vector, tile), 2)) / Math.Max(1, vectors.Count));
        }
    }
}
