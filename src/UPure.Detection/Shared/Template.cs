using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A guess at a pattern: the mean residual of the images that are thought to carry it.</summary>
internal sealed class Template(SketchedView sketches, int[] seed)
{
    private const int MostMembers = 96, LeastCarriers = 6, ChanceSample = 2048;

    // In deviations among the pool's images. A group that was picked from clean images for its likeness reaches about 5.
    private const float Member = 3, Convincing = 7;

    private (sbyte[] Values, float Share)[] parts = [];

    /// <summary>The rows that it is made of, the best first.</summary>
    public int[] Members { get; private set; } = seed;

    /// <summary>Each row's match, in deviations among all rows. A member is matched with the mean of the other members.</summary>
    public float[] Scores { get; set; } = [];

    /// <summary>The median score of the members.</summary>
    public float Typical { get; private set; }

    /// <summary>About the cosine between a typical member and the pattern.</summary>
    public float Correlation => Typical / MathF.Sqrt(sketches.Values);

    /// <summary>Just above what chance gives in a pool of this size, or higher if the pattern is strong.</summary>
    public float Threshold => Math.Max(MathF.Sqrt(2 * MathF.Log(Math.Max(4000, sketches.Count))) + 0.5f, 0.35f * Typical);

    /// <summary>
    /// Whether its carriers stand apart from the rest. What pictures share by nature, such as a horizon or an outline, they share
    /// in all degrees, so more of them lie just below any threshold than above it.
    /// </summary>
    public bool IsConvincing
    {
        get
        {
            float low = Math.Max(Threshold - 0.5f, 0.3f * Typical), high = Math.Max(0.6f * Typical, low + 1);
            int above = Scores.Count(score => score >= high), between = Scores.Count(score => score >= low) - above;
            int[] carriers = [.. Members.Where(row => Scores[row] >= high).Select(row => sketches.Places[row])];

            // The members are only the best, which in a large pool says little of the rest.
            return Typical >= Convincing && 2 * between <= above && Scores.Where(score => score >= low).Median() >= low + 2.75f
                && sketches.View.Distinct(carriers, LeastCarriers).Count == LeastCarriers && !IsAnOutline(carriers, low);
        }
    }

    /// <summary>
    /// Whether it is much like a horizon, with level or upright lines in only a part of the image, or like the steps between
    /// JPEG's blocks. Stripes are neither.
    /// </summary>
    /// <param name="least">The share of its energy that lines must have.</param>
    public bool IsNaturalLines(float least)
    {
        var (height, width, sketch) = (sketches.Tile.Height, sketches.Tile.Width, Sketch());
        float[] rows = new float[height], columns = new float[width];
        for (int at = 0; at < sketches.Values; at++)
        {
            rows[at / width] += sketch[at] / MathF.Sqrt(width);
            columns[at % width] += sketch[at] / MathF.Sqrt(height);
        }

        float inRows = TensorPrimitives.SumOfSquares<float>(rows), inColumns = TensorPrimitives.SumOfSquares<float>(columns);
        float[] lines = inRows > inColumns ? rows : columns;
        float QuarterOf(int quarter) =>
            TensorPrimitives.SumOfSquares<float>(lines.AsSpan(quarter * lines.Length / 4, lines.Length / 4));
        float share = (inRows + inColumns) / Sketches.Product(sketch, sketch), power = Math.Max(inRows, inColumns);
        return (share > least && Enumerable.Range(0, 4).Min(QuarterOf) < 0.1f * power)
            || (share > 1.5f * least && sketches.View.IsOwnSize
                && lines.Where((_, at) => (at + 1) % 8 < 3).Sum(line => line * line) > 0.8f * power);
    }

    public sbyte[] Sketch()
    {
        float[] sum = new float[sketches.Length], values = new float[sketches.Length];
        var rows = Array.ConvertAll(Members, sketches.Read);
        foreach (var row in rows)
        {
            TensorPrimitives.ConvertTruncating<sbyte, float>(row, values);
            TensorPrimitives.Add(sum, values, sum);
        }

        var sketch = new sbyte[sketches.Length];
        float factor = Sketches.Quantize(sum.AsSpan(0, sketches.Values), sketch);
        parts = [.. rows.Select(row => (row, factor))];
        return sketch;
    }

    /// <summary>Turns the products in <see cref="Scores"/> into scores, and takes the best rows for its members.</summary>
    public void Update(ReadOnlySpan<sbyte> sketch)
    {
        float energy = Sketches.Product(sketch, sketch) + 1;
        var relatives = Members.Zip(parts).ToLookup(member => FamilyOf(member.First), member => member.Second);
        foreach (int row in Enumerable.Range(0, Scores.Length).Where(row => relatives.Contains(FamilyOf(row))))
        {
            // Neither a member nor a clean copy of it may match by its own content.
            var (values, share) = relatives[FamilyOf(row)].First();
            float own = share * Sketches.Product(values, sketches.Read(row));
            float rest = energy - 2 * share * Sketches.Product(values, sketch) + share * share * Sketches.Product(values, values);
            Scores[row] = (Scores[row] - own) * MathF.Sqrt(energy / Math.Max(rest, energy / 4));
        }

        // By the lower half alone, which holds no carriers.
        float[] sample = Scores.Spread(ChanceSample);
        Array.Sort(sample);
        float middle = sample[sample.Length / 2];
        float deviation = Math.Max(middle - sample[sample.Length * 16 / 100], Sketches.Scale * MathF.Sqrt(energy));
        TensorPrimitives.Subtract(Scores, middle, Scores);
        TensorPrimitives.Divide(Scores, deviation, Scores);

        var best = Enumerable.Range(0, Scores.Length).Where(row => Scores[row] >= Member).OrderByDescending(row => Scores[row]);
        int[] next = [.. best.DistinctBy(FamilyOf).Take(Math.Min(MostMembers, 3 * Members.Length))];
        float leading = next.Length > 0 ? Scores[next[Math.Min(next.Length - 1, 3)]] : 0;
        Members = Array.FindAll(next, row => Scores[row] >= 0.45f * leading);
        Typical = Members.Select(row => Scores[row]).Median();
        parts = [];
    }

    private int FamilyOf(int row) => sketches.View.Families[sketches.Places[row]];

    // Pictures of one kind, such as centred trousers, stand apart by their outline. Then whatever looks like them matches too.
    private bool IsAnOutline(int[] carriers, float least)
    {
        var view = sketches.View;
        int[] sample = Enumerable.Range(0, sketches.Count).ToArray().Spread(ChanceSample);
        var lookAlikes = carriers.Spread(LeastCarriers).SelectMany(carrier => sample
            .Where(row => sketches.Places[row] != carrier)
            .OrderBy(row => view.Difference(carrier, sketches.Places[row]))
            .Take(LeastCarriers));
        return carriers.Zip(carriers.Skip(1), view.Difference).Median() < 0.5f
            && lookAlikes.Average(row => Scores[row] >= least ? 1f : 0) > 0.7f;
    }
}
