using System.Runtime.CompilerServices;

namespace UPure.Benchmarks;

/// <summary>One core's multiply-adds a second when it does nothing else, and the share of that which purification reaches.</summary>
internal sealed class MultiplyAdds : IGroup
{
    private const int Chains = 12;

    public string Name => "peak";

    public static double Peak(Bench bench)
    {
        int rounds = bench.Scale(20_000_000, 10_000), lanes = WideLanes.IsSupported ? WideLanes.Count : PortableLanes.Count;
        float[] sink = new float[lanes];
        return (double)rounds * Chains * lanes / bench.Best(
            WideLanes.IsSupported ? () => Spin<WideLanes>(rounds, sink) : () => Spin<PortableLanes>(rounds, sink));
    }

    public IEnumerable<Figure> Run(Bench bench)
    {
        double peak = Peak(bench);
        yield return new("Multiply-adds of one core, at its peak", Rate(peak));

        // Each way, a product down the columns that symmetry halves, and one across the τ rows.
        const int Side = 32, Tau = 16, PerPlane = 2 * (Tau * Side * Side / 2 + Tau * Side * Tau);
        var images = bench.Images;
        double seconds = bench.Purify(images, SpectralEdit.Zero(new(images.Shape, RegionKind.Corner, Tau)), threads: 1);
        double reached = (double)PerPlane * images.Shape.Channels * images.Count / seconds;
        yield return new($"The same in `turn-to-zero`, {PerPlane:N0} a plane", Rate(reached),
            Ratio: $"{Figure.Share(reached / peak)} of the peak");
    }

    private static string Rate(double perSecond) => $"{perSecond / 1e9:F0} billion/s";

    // Enough independent chains to hide the latency of each multiply-add; they start apart so that the compiler keeps them all.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spin<T>(int rounds, float[] sink)
        where T : struct, ILanes<T>
    {
        T x = T.Repeat(1e-3f), y = T.Repeat(sink.Length);
        T a = x, b = a + y, c = b + y, d = c + y, e = d + y, f = e + y, g = f + y, h = g + y, i = h + y, j = i + y, k = j + y, l = k + y;
        for (int round = 0; round < rounds; round++)
        {
            AddFour(x, y, ref a, ref b, ref c, ref d);
            AddFour(x, y, ref e, ref f, ref g, ref h);
            AddFour(x, y, ref i, ref j, ref k, ref l);
        }

        (a + b + c + d + e + f + g + h + i + j + k + l).Store(ref sink[0], 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour<T>(T x, T y, ref T a, ref T b, ref T c, ref T d)
        where T : struct, ILanes<T>
    {
        a.AddProduct(x, y);
        b.AddProduct(x, y);
        c.AddProduct(x, y);
        d.AddProduct(x, y);
    }
}
