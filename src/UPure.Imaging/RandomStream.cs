namespace UPure.Imaging;

/// <summary>
/// Repeatable random numbers (SplitMix64). A fork depends on its parent's seed and its name alone, never on what has been
/// drawn, so results do not depend on the order of work. Forking is thread-safe; drawing is not.
/// </summary>
public sealed class RandomStream
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private readonly ulong key;
    private ulong drawn;

    /// <summary>Starts the root stream of a seed.</summary>
    public RandomStream(long seed) => key = Mix((ulong)seed + GoldenGamma);

    private RandomStream(ulong parent, ulong branch) => key = Mix(parent ^ Mix(branch + GoldenGamma) * 5);

    /// <summary>The independent stream with this name.</summary>
    public RandomStream Fork(string name)
    {
        ulong hash = GoldenGamma;
        foreach (char letter in name)
        {
            hash = Mix(hash + letter);
        }

        return new RandomStream(key, hash);
    }

    /// <summary>The independent stream with this number, such as an image's index or a step.</summary>
    public RandomStream Fork(long index) => new(key, (ulong)index);

    /// <summary>64 uniform bits.</summary>
    public ulong NextUInt64() => Mix(key + ++drawn * GoldenGamma);

    /// <summary>Uniform in 0, 1, …, <paramref name="count"/> − 1.</summary>
    public int Next(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return (int)Math.BigMul(NextUInt64(), (ulong)count, out _);
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextUInt64() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform in [<paramref name="low"/>, <paramref name="high"/>).</summary>
    public double NextDouble(double low, double high) => low + (high - low) * NextDouble();

    /// <summary>A standard normal draw.</summary>
    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * double.CosPi(2 * NextDouble());

    /// <summary>The numbers 0, 1, …, <paramref name="count"/> − 1 in a random order.</summary>
    public int[] Permutation(int count)
    {
        int[] order = new int[count];
        for (int index = 0; index < count; index++)
        {
            int other = Next(index + 1);
            order[index] = order[other];
            order[other] = index;
        }

        return order;
    }

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
