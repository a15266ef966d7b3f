namespace UPure.Detection;

/// <summary>
/// Finds small groups of images whose residuals correlate, as seeds of a pattern. An image is compared only with the others of
/// its block, so the time grows with the pool and not with its square: one pair in one block is enough to start from.
/// </summary>
internal static class Partners
{
    private const int LargestBlock = 6000, RowsAtOnce = 32, Kept = 4;

    // In deviations of chance.
    private const float Faintest = 3;

    /// <summary>Each seed is a row and its best partners; the most telling first. A row's merit is that of its seed.</summary>
    public static (List<int[]> Seeds, float[] Merits) Seeds(SketchedView sketches, int most)
    {
        int blocks = (sketches.Count + LargestBlock - 1) / LargestBlock, size = (sketches.Count + blocks - 1) / blocks;
        var block = new Sketches(size, sketches.Values);
        var seeds = new List<(float Merit, int[] Rows)>();
        float[] merits = new float[sketches.Count];
        for (int first = 0; first < sketches.Count; first += size)
        {
            int count = Math.Min(size, sketches.Count - first);
            sketches.Read(first, count, block);
            var partners = InBlock(sketches, block, first, count);
            for (int row = 0; row < count; row++)
            {
                var seed = partners.SeedOf(row, first);
                merits[first + row] = seed.Merit;
                seeds.AddRange(seed.Merit > 0 ? [seed] : []);
            }

            seeds = [.. seeds.OrderByDescending(seed => seed.Merit).Take(most)];
        }

        return (seeds.ConvertAll(seed => seed.Rows), merits);
    }

    private static Best InBlock(SketchedView sketches, Sketches block, int first, int count)
    {
        var later = new Best(count);
        int bands = (count + RowsAtOnce - 1) / RowsAtOnce, least = (int)(Faintest * sketches.Chance);
        sketches.View.For(bands, turn =>
        {
            // Long and short bands of the triangle in turns, so that threads get equal work.
            int top = RowsAtOnce * (turn % 2 == 0 ? turn / 2 : bands - 1 - turn / 2), rows = Math.Min(RowsAtOnce, count - top);
            Span<int> products = stackalloc int[4 * RowsAtOnce];
            for (int column = top; column < count; column += 4)
            {
                block.Multiply(top, rows, block, column, products);
                for (int at = 0; at < 4 * rows; at++)
                {
                    if (products[at] > least)
                    {
                        Offer(top + at / 4, column + at % 4, products[at] / sketches.Chance - Faintest);
                    }
                }
            }
        });

        var both = new Best(count);
        foreach (var (row, partner, excess) in later.Pairs())
        {
            both.Add(row, partner, excess);
            both.Add(partner, row, excess);
        }

        return both;

        void Offer(int row, int partner, float excess)
        {
            if (partner > row && partner < count && later.Admits(row, excess))
            {
                // Pictures that look alike have like residuals anyway.
                float difference = sketches.View.Difference(sketches.Places[first + row], sketches.Places[first + partner]);
                later.Add(row, partner, excess * difference);
            }
        }
    }

    /// <summary>Each row's best partners, the best first.</summary>
    private sealed class Best(int count)
    {
        private readonly (int Partner, float Excess)[] kept = new (int, float)[count * Kept];

        public bool Admits(int row, float excess) => excess > kept[row * Kept + Kept - 1].Excess;

        public void Add(int row, int partner, float excess)
        {
            var best = kept.AsSpan(row * Kept, Kept);
            for (int rank = Kept - 1; rank >= 0 && best[rank].Excess < excess; rank--)
            {
                if (rank + 1 < Kept)
                {
                    best[rank + 1] = best[rank];
                }

                best[rank] = (partner, excess);
            }
        }

        public IEnumerable<(int Row, int Partner, float Excess)> Pairs() =>
            kept.Select((pair, at) => (Row: at / Kept, pair.Partner, pair.Excess)).Where(pair => pair.Excess > 0);

        public (float Merit, int[] Rows) SeedOf(int row, int first)
        {
            var best = kept[(row * Kept)..((row + 1) * Kept)];
            var strong = Array.FindAll(best, pair => pair.Excess > best[0].Excess / 4);
            return (best.Sum(pair => pair.Excess), [first + row, .. strong.Select(pair => first + pair.Partner)]);
        }
    }
}
