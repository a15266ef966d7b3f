using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>
/// One pattern, as the fewest directions that hold it. Waves that keep their phase and proportions from carrier to carrier
/// make up one direction, the template; each of the others needs its own cosine and sine.
/// </summary>
internal sealed class PatternModel
{
    private readonly NaturalSpectrum natural;
    private readonly ImageShape shape;
    private readonly List<float[]> directions = [];
    private readonly List<Frequency> inLuma = [];
    private readonly bool aligned;

    public PatternModel(Carriers carriers, IReadOnlyList<Wave> waves, NaturalSpectrum natural)
    {
        (this.natural, shape, aligned) = (natural, carriers.Shape, carriers.Aligned);
        Frequencies = [.. waves.Select(wave => wave.Frequency)];
        var bases = WaveBasis.ForPlanes(shape, carriers.Whitening);
        Part[] PartsOf(Wave wave) =>
            [.. bases.Select((basis, plane) => new Part(carriers, plane, basis.Add(wave.Frequency), wave))];
        List<Part[]> parts = [.. waves.Select(PartsOf)];

        // Each carrier's strength of the template: an attacker may vary it, and clipping does.
        var steady = parts.SelectMany(wave => wave).Where(part => aligned && part.Shared > part.Power / 2).ToList();
        float total = steady.Sum(part => part.Shared * part.Vectors.Count) + float.Epsilon;
        float StrengthIn(int tile) => steady.Count == 0 ? 1 : steady.Sum(part => part.AlongMean(tile)) / total;
        float[] strengths = [.. carriers.Weights.Select((_, tile) => StrengthIn(tile))];

        bool lumaPattern = parts.Any(wave => wave[0].Power > 10 * wave[0].Background);
        float[] template = new float[shape.Size];
        float unusual = 1.8f + 6 / MathF.Sqrt(carriers.EffectiveCount);
        float negligible = 0.005f * parts.SelectMany(wave => wave).Sum(part => part.Energy(part.Power));
        bool Varies(Part part)
        {
            float scatter = part.Scatter(strengths);
            return scatter > unusual * part.Background && part.Energy(scatter) > negligible;
        }

        // If the pattern as a whole moves, so do its faint waves, though they cannot show it.
        bool moves = parts.SelectMany(wave => wave).Sum(part => (Varies(part) ? 1 : -1) * part.Energy(part.Power)) > 0;
        foreach (var (frequency, wave) in Frequencies.Zip(parts))
        {
            bool varies = !aligned || moves || wave.Any(Varies);
            foreach (var part in wave)
            {
                // Chroma has so little natural detail that notching it is almost free; luma is notched only where it must be.
                bool needed = part.Plane > 0 || shape.Channels == 1 || part.Power > (lumaPattern ? 1 : 1.5f) * part.Background;
                inLuma.AddRange(part.Plane == 0 && needed ? [frequency] : []);
                if (varies && needed)
                {
                    directions.AddRange(part.Vectors.Select(vector => InPlane(vector, part.Plane, shape)));
                }
                else if (aligned && (needed || lumaPattern))
                {
                    part.AddMeanTo(template.AsSpan(part.Plane * shape.PlaneSize, shape.PlaneSize));
                }
            }
        }

        // A template weaker than natural variation is an error of estimation.
        float norm = TensorPrimitives.Norm<float>(template);
        if (norm > 1)
        {
            TensorPrimitives.Divide(template, norm, template);
            directions.Add(template);
        }
    }

    /// <summary>Clearest first.</summary>
    public IReadOnlyList<Frequency> Frequencies { get; }

    /// <summary>The filter for the tiles of images of one shape.</summary>
    public PatternFilter FilterFor(ImageShape image)
    {
        var tile = Tile.ShapeFor(image);
        float[] whitening = natural.Whitening(tile);
        if (aligned && image == shape)
        {
            return new(tile, directions, whitening);
        }

        var anyPhase = WaveBasis.ForPlanes(tile, whitening).SelectMany((basis, plane) =>
            (plane == 0 ? inLuma : Frequencies).SelectMany(basis.Add).Select(vector => InPlane(vector, plane, tile)));
        return new(tile, [.. anyPhase], whitening);
    }

    public string Digest() => ContentHash.Of(MemoryMarshal.AsBytes<float>(
        [.. directions.SelectMany(direction => direction), .. natural.Whitening(shape), inLuma.Count, aligned ? 1 : 0]));

    private static float[] InPlane(float[] vector, int plane, ImageShape shape)
    {
        float[] whole = new float[shape.Size];
        vector.CopyTo(whole, plane * shape.PlaneSize);
        return whole;
    }

    /// <summary>How much of one wave each carrier has in one plane. Powers are per vector.</summary>
    private sealed class Part(Carriers carriers, int plane, List<float[]> vectors, Wave wave)
    {
        private readonly (float[] Each, float Mean)[] amounts =
        [
            .. vectors
                .Select(vector => carriers.Planes[plane].Select(tile => TensorPrimitives.Dot<float>(vector, tile)).ToArray())
                .Select(each => (each, carriers.Mean(each))),
        ];

        public int Plane => plane;

        public List<float[]> Vectors => vectors;

        public float Background => wave.Background[plane];

        /// <summary>In squared grey levels, of a power above the natural one.</summary>
        public float Energy(float power) =>
            Math.Max(0, power - Background) * vectors.Count * carriers.Variance(plane, wave.Frequency);

        public float Power => PerVector(amount => carriers.MeanSquare(amount.Each));

        public float Shared => PerVector(amount => amount.Mean * amount.Mean);

        public float AlongMean(int tile) => amounts.Sum(amount => amount.Each[tile] * amount.Mean);

        // By the median, so that a few clipped or wrongly included carriers do not count.
        public float Scatter(float[] strengths) => strengths
            .Select((strength, tile) => PerVector(amount => MathF.Pow(amount.Each[tile] - strength * amount.Mean, 2)))
            .Median() / 0.7f;

        // Shrunk by the mean's own error, so that a plane without the wave adds nothing.
        public void AddMeanTo(Span<float> template)
        {
            float error = Math.Max(Background, Power - Shared) / carriers.EffectiveCount;
            float trust = Math.Max(0, 1 - error / (Shared + float.Epsilon));
            foreach (var (vector, amount) in vectors.Zip(amounts))
            {
                template.AddScaled(vector, trust * amount.Mean);
            }
        }

        private float PerVector(Func<(float[] Each, float Mean), float> power) =>
            amounts.Sum(power) / Math.Max(1, amounts.Length);
    }
}
