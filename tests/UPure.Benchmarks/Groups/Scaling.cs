namespace UPure.Benchmarks;

/// <summary>Whether time grows in step with the number of images. Both sets are far larger than the processor's caches.</summary>
internal sealed class Scaling : IGroup
{
    public string Name => "scaling";

    public IEnumerable<Figure> Run(Bench bench)
    {
        var few = bench.Images;
        var many = few.Subset(Enumerable.Range(0, 10 * few.Count).Select(index => index % few.Count));
        var edit = SpectralEdit.Zero(new(few.Shape, RegionKind.Corner, 16));
        double small = bench.Purify(few, edit, Environment.ProcessorCount), large = bench.Purify(many, edit, Environment.ProcessorCount);
        yield return new(
            $"Purify {many.Count:N0} images", Figure.Time(large), $"{Figure.Time(small)}, ours for a tenth of them",
            $"{large / small:F1}× the time", "at most 11×", large <= 11 * small);
    }
}
