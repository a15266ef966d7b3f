using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A guess at a pattern: the mean sketch of the images that are thought to have it.</summary>
internal sealed class Template(SketchedView sketches, int[] seed)
{
    private const int MostMembers = 96, ChanceSample = 2048, ChainSample = 24;

    // A member scores at least this share of the fourth best, so that a strong pattern takes in no chance matches.
    private const float ShareOfLeading = 0.45f;

    // In pixels. The longer ones keep to JPEG's blocks.
    private static readonly (int Down, int Right)[] Moves =
        [(0, 2), (2, 0), (0, -2), (-2, 0), (0, 5), (5, 0), (0, -5), (-5, 0), (3, 3), (-3, -3), (0, 8), (8, 0)];

    private sbyte[][] memberSketches = [];
    private float memberWeight;

    /// <summary>The rows that it is made of, the best first.</summary>
    public int[] Members { get; private set; } = seed;

    /// <summary>Each row's match, in deviations among all rows. A member is matched with the mean of the other members.</summary>
    public float[] Scores { get; } = new float[sketches.Count];

    /// <summary>What the rows were last matched with.</summary>
    public sbyte[] Sketch { get; } = new sbyte[sketches.Length];

    /// <summary>The median product of a row with <see cref="Sketch"/>.</summary>
    public float Usual { get; private set; }

    /// <summary>Of those products.</summary>
    public float Deviation { get; private set; }

    /// <summary>The median score of the members.</summary>
    public float Typical { get; private set; }

    /// <summary>About the cosine between a typical member and the pattern.</summary>
    public float Correlation => Typical / MathF.Sqrt(sketches.Values);

    /// <summary>
    /// Just above the highest score that chance gives in a pool of this size, or higher if the pattern is strong.
    /// </summary>
    public float Threshold => Math.Max(
        MathF.Sqrt(2 * MathF.Log(Math.Max(4000, sketches.View.Population))) + Thresholds.DeviationsAboveChance,
        Thresholds.ShareOfTypicalScore * Typical);

    /// <summary>
    /// Whether its images stand apart from the rest. What pictures share by nature, such as a horizon or an outline, they share
    /// in all degrees, so more of them lie just below any threshold than above it.
    /// </summary>
    public bool StandsApart
    {
        get
        {
            float gapStart = Math.Max(Threshold - Thresholds.DeviationsAboveChance, Thresholds.GapStart * Typical);
            float endShare = sketches.Sketcher is ColourResiduals ? Thresholds.ColourGapEnd : Thresholds.GapEnd;
            float gapEnd = Math.Max(endShare * Typical, gapStart + 1);
            int above = Scores.Count(score => score >= gapEnd), inGap = Scores.Count(score => score >= gapStart) - above;
            int[] clear = [.. Members.Where(row => Scores[row] >= gapEnd).Select(row => sketches.Places[row])];

            // The members are only the best, which in a large pool says little of the rest.
            return Typical >= (Members.Length < 2 * Thresholds.LeastImages ? Thresholds.TypicalScoreOfFew
                : Thresholds.TypicalScore)
                && 2 * inGap <= above
                && Scores.Where(score => score >= gapStart).Median() >= gapStart + Thresholds.MedianAboveGap
                && sketches.View.AreEnough(clear);
        }
    }

    /// <summary>
    /// Whether the members are a chain of similar pictures. Those under one pattern all match each other alike, so a member
    /// matches the rest about as well without its closest partners.
    /// </summary>
    public bool IsChain
    {
        get
        {
            var rows = Array.ConvertAll(Members.Spread(ChainSample), sketches.Read);
            float[][] products =
                [.. rows.Select(
                    row => rows.Where(other => other != row).Select(other => (float)Sketches.Product(row, other)).ToArray())];
            float typical = products.Select(partners => partners.Median()).Median();
            return typical < Thresholds.ShareWithoutPartners * products.Select(partners => partners.Average()).Median();
        }
    }

    /// <summary>
    /// Whether other images match it when it is moved a little. A line or a letter may lie anywhere; a trigger lies in one place.
    /// </summary>
    public bool IsFoundElsewhere
    {
        get
        {
            var (height, width) = (sketches.Sketcher.Height, sketches.Sketcher.Width);
            var moved = new Sketches(Moves.Length, sketches.Values);
            var decoy = new sbyte[Sketch.Length];
            foreach (var (index, (down, right)) in Moves.Index())
            {
                for (int at = 0; at < sketches.Values; at++)
                {
                    int plane = at / (height * width), row = (at / width + down + height) % height;
                    decoy[(plane * height + row) * width + (at + right + width) % width] = Sketch[at];
                }

                moved.Set(index, decoy);
            }

            float[][] products = Array.ConvertAll(Moves, _ => new float[Scores.Length]);
            sketches.Multiply(moved, products);
            float threshold = Threshold, least = Math.Max(0, Usual) + threshold * Deviation;
            int elsewhere = Enumerable.Range(0, Scores.Length)
                .Count(row => Scores[row] < Thresholds.MemberScore && products.Any(scores => scores[row] >= least));
            return elsewhere >= Thresholds.ElsewhereShare * Scores.Count(score => score >= threshold);
        }
    }

    /// <summary>Makes <see cref="Sketch"/> from the members.</summary>
    public sbyte[] MakeSketch()
    {
        float[] sum = new float[sketches.Length], values = new float[sketches.Length];
        memberSketches = Array.ConvertAll(Members, sketches.Read);
        foreach (var row in memberSketches)
        {
            TensorPrimitives.ConvertTruncating<sbyte, float>(row, values);
            TensorPrimitives.Add(sum, values, sum);
        }

        memberWeight = Sketches.Quantize(sum.AsSpan(0, sketches.Values), Sketch);
        return Sketch;
    }

    /// <summary>Turns the products in <see cref="Scores"/> into scores, and takes the best rows for its members.</summary>
    public void Update()
    {
        float energy = Sketches.Product(Sketch, Sketch) + 1;
        LeaveOwnShareOut(energy);

        // By the lower half alone, in which no image has the pattern.
        float[] sample = Scores.Spread(ChanceSample);
        Array.Sort(sample);
        Usual = sample[sample.Length / 2];
        Deviation = Math.Max(Usual - sample[sample.Length * 16 / 100], Sketches.Scale * MathF.Sqrt(energy));
        TensorPrimitives.Subtract(Scores, Usual, Scores);
        TensorPrimitives.Divide(Scores, Deviation, Scores);

        var best = Enumerable.Range(0, Scores.Length).Where(row => Scores[row] >= Thresholds.MemberScore);
        int[] next =
            [.. best.OrderByDescending(row => Scores[row]).DistinctBy(FamilyOf).Take(Math.Min(MostMembers, 3 * Members.Length))];
        float leading = next.Length > 0 ? Scores[next[Math.Min(next.Length - 1, 3)]] : 0;
        Members = Array.FindAll(next, row => Scores[row] >= ShareOfLeading * leading);
        Typical = Members.Select(row => Scores[row]).Median();
        memberSketches = [];
    }

    // Neither a member nor a clean copy of it may match by its own content.
    private void LeaveOwnShareOut(float energy)
    {
        var members = Members.Zip(memberSketches).DistinctBy(member => FamilyOf(member.First))
            .ToDictionary(member => FamilyOf(member.First), member => member.Second);
        for (int row = 0; row < Scores.Length; row++)
        {
            if (members.TryGetValue(FamilyOf(row), out var member))
            {
                float own = memberWeight * Sketches.Product(member, sketches.Read(row));
                float rest = energy - 2 * memberWeight * Sketches.Product(member, Sketch)
                    + memberWeight * memberWeight * Sketches.Product(member, member);
                Scores[row] = (Scores[row] - own) * MathF.Sqrt(energy / Math.Max(rest, energy / 4));
            }
        }
    }

    private int FamilyOf(int row) => sketches.View.Families[sketches.Places[row]];
}
