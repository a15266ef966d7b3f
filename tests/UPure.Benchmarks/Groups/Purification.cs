namespace UPure.Benchmarks;

/// <summary>The paper's three strategies at τ = 16, from bytes to bytes.</summary>
internal sealed class Purification : IGroup
{
    private static readonly string[] Batched = ["SciPy", "PyTorch"];

    public string Name => "purify";

    public IEnumerable<Figure> Run(Bench bench)
    {
        var images = bench.Images;
        var region = new SpectralRegion(images.Shape, RegionKind.Corner, 16);
        var donors = images.Subset(Enumerable.Range(0, images.Count / 50));
        (string, SpectralEdit)[] strategies =
        [
            ("turn-to-zero", SpectralEdit.Zero(region)),
            ("replace-from-other", SpectralEdit.Replace(region, donors)),
            ("add-perturbation", SpectralEdit.Perturb(region, sigma: 1, epsilon: 0, zeroFirst: false)),
        ];

        foreach (var (strategy, edit) in strategies)
        {
            double ours = bench.Purify(images, edit, Environment.ProcessorCount);
            var peer = bench.Peer("purify", bench.ImagesFile, strategy, donors.Count);
            double distortion = Distortion(images, edit);
            foreach (string library in Batched.Append("OpenCV"))
            {
                Bench.RequireAgreement($"distortion under {strategy}", distortion, peer[$"{library} distortion"], 0.03 * distortion);
            }

            string work = $"Purify {images.Count:N0} images, `{strategy}`", best = Batched.MinBy(library => peer[library])!;
            yield return Figure.Versus(work, ours, "OpenCV loop", peer["OpenCV"], target: 25);
            yield return Figure.Versus(work, ours, $"batched {best}", peer[best], target: 5);
        }
    }

    private static double Distortion(ImageSet images, SpectralEdit edit)
    {
        var edited = ImageSet.CopyOf(images);
        CpuEngine.Instance.Apply(edit, Quantizer.Round, edited, index => new(index));
        return CpuEngine.Instance.Compare(images, edited).Average(pair => pair.Distortion);
    }
}
