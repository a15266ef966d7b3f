namespace UPure.Benchmarks;

/// <summary>PSNR and SSIM of images and their purified versions.</summary>
internal sealed class Fidelity : IGroup
{
    public string Name => "fidelity";

    public IEnumerable<Figure> Run(Bench bench)
    {
        var images = bench.Images;
        var purified = ImageSet.CopyOf(images);
        CpuEngine.Instance.Apply(
            SpectralEdit.Zero(new(images.Shape, RegionKind.Corner, 16)), Quantizer.Round, purified, index => new(index));

        ImageFidelity[] pairs = [];
        double ours = bench.Best(() => pairs = CpuEngine.Instance.Compare(images, purified));

        int timed = images.Count / 10;
        string purifiedFile = Synthetic.WriteBatch(purified.Subset(Enumerable.Range(0, timed)), bench.PathOf("purified.bin"));
        var peer = bench.Peer("fidelity", bench.ImagesFile, purifiedFile);
        Bench.RequireAgreement("PSNR", pairs.Take(timed).Average(pair => pair.Psnr), peer["psnr"], 1e-4);
        Bench.RequireAgreement("SSIM", pairs.Take(timed).Average(pair => pair.Ssim), peer["ssim"], 1e-5);
        double scaled = peer["seconds"] * images.Count / timed;
        yield return Figure.Versus($"PSNR and SSIM of {images.Count:N0} pairs", ours, "scikit-image on all cores", scaled, target: 40);
    }
}
