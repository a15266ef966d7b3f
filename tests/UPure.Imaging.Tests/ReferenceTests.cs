using System.Globalization;

namespace UPure.Imaging.Tests;

public sealed class ReferenceTests
{
    [Theory]
    [InlineData("turn-to-zero-16", RegionKind.Corner, 16)]
    [InlineData("turn-to-zero-7", RegionKind.Corner, 7)]
    [InlineData("band-4", RegionKind.Band, 4)]
    public void Zeroing_agrees_with_SciPy(string operation, RegionKind kind, int tau) =>
        Reference.Agrees(operation, (image, shape) => SpectralEdit.Zero(new(shape, kind, tau)).Apply(image, Quantizer.Round, new(0)));

    [Fact]
    public void Filters_agree_with_OpenCV()
    {
        Reference.Agrees("gaussian-3-1", (image, shape) => Filters.Gaussian(image, image, shape, 3, 1));
        Reference.Agrees("median-5", (image, shape) => Filters.Median(image, image, shape, 5), levels: 0);
        Reference.Agrees("bilateral-3-75-75", (image, shape) => Filters.Bilateral(image, image, shape, 3, 75, 75));
    }

    [Fact]
    public void Tones_agree_with_Pillow()
    {
        Reference.Agrees("autocontrast", Tones.AutoContrast, levels: 0);
        Reference.Agrees("equalize", Tones.Equalize, levels: 0);
        Reference.Agrees("posterize-4", (image, _) => Tones.Posterize(image, 4), levels: 0);
        Reference.Agrees("solarize-128", (image, _) => Tones.Solarize(image, 128), levels: 0);
    }

    [Fact]
    public void Enhancements_agree_with_Pillow()
    {
        Reference.Agrees("brightness-0.3", (image, _) => Enhancements.Brightness(image, 0.3), levels: 0);
        Reference.Agrees("color-0.3", (image, shape) => Enhancements.Colour(image, shape, 0.3), levels: 0);
        Reference.Agrees("contrast-0.3", (image, shape) => Enhancements.Contrast(image, shape, 0.3), levels: 0);
        Reference.Agrees("sharpness-0.3", (image, shape) => Enhancements.Sharpness(image, shape, 0.3), levels: 0);
    }

    [Fact]
    public void Warps_agree_with_Pillow()
    {
        Reference.Agrees("rotate-20", (image, shape) => Warps.Rotate(image, shape, 20), levels: 0, share: 0.99);
        Reference.Agrees("shear-x-0.2", (image, shape) => Warps.ShearX(image, shape, 0.2), levels: 0, share: 0.99);
        Reference.Agrees("shear-y-0.2", (image, shape) => Warps.ShearY(image, shape, 0.2), levels: 0, share: 0.99);
        Reference.Agrees("translate-x-5", (image, shape) => Warps.Translate(image, shape, 5, 0), levels: 0);
        Reference.Agrees("translate-y-5", (image, shape) => Warps.Translate(image, shape, 0, 5), levels: 0);
    }

    [Fact]
    public void Psnr_and_ssim_agree_with_scikit_image()
    {
        string[] lines = File.ReadAllLines(Repository.Shared("reference/fidelity.csv"))[1..];
        Assert.NotEmpty(lines);
        foreach (string[] fields in lines.Select(line => line.Split(',')))
        {
            var fidelity = CpuEngine.Instance.Compare(Reference.Input(fields[1]), Reference.Expected(fields[0], fields[1]))[0];
            Assert.Equal(double.Parse(fields[2], CultureInfo.InvariantCulture), fidelity.Psnr, 1e-4);
            Assert.Equal(double.Parse(fields[3], CultureInfo.InvariantCulture), fidelity.Ssim, 1e-5);
        }
    }

    // The figures are those of SciPy and scikit-image on the same images, from one random draw where there is any.
    // The donors are a tenth of the pool, like the labeled images; perception depends on how many there are.
    [Theory]
    [InlineData("zero", 39.76, 0.9931, 8.88, 7.85, 0.01)]
    [InlineData("band", 39.90, 0.9928, 8.75, 7.68, 0.01)]
    [InlineData("replace", 36.21, 0.9795, 17.68, 0.045, 0.15)]
    [InlineData("perturb", 53.12, 0.9995, 0.32, 0.005, 0.02)]
    public void Rounded_CIFAR_images_have_the_known_fidelity(
        string strategy, double psnr, double ssim, double distortion, double perception, double margin)
    {
        var summary = PurifyCifar(strategy, Quantizer.Round);
        Assert.Equal(psnr, summary.Psnr, margin);
        Assert.Equal(ssim, summary.Ssim, margin / 100);
        Assert.Equal(distortion, summary.Distortion, distortion * (Math.Pow(10, margin / 10) - 1) + 0.005);
        Assert.Equal(perception, summary.Perception, strategy is "replace" or "perturb" ? perception / 4 : margin);
    }

    [Theory]
    [InlineData("zero", 33.00, 0.9625, 0.071, 0.05)]
    [InlineData("band", 32.28, 0.9535, 0.083, 0.05)]
    [InlineData("replace", 29.06, 0.9318, 0.093, 0.3)]
    [InlineData("perturb", 46.98, 0.9953, 0.018, 0.2)]
    public void Wrapped_CIFAR_images_have_the_known_fidelity(string strategy, double psnr, double ssim, double ssimStd, double margin)
    {
        var summary = PurifyCifar(strategy, Quantizer.Wrap);
        Assert.Equal(psnr, summary.Psnr, margin);
        Assert.Equal(ssim, summary.Ssim, margin / 100);
        Assert.Equal(ssimStd, summary.SsimStd, margin / 50);
    }

    private static FidelitySummary PurifyCifar(string strategy, Quantizer quantizer)
    {
        var images = Reference.Cifar();
        var corner = new SpectralRegion(images.Shape, RegionKind.Corner, 16);
        var edit = strategy switch
        {
            "zero" => SpectralEdit.Zero(corner),
            "band" => SpectralEdit.Zero(new(images.Shape, RegionKind.Band, 4)),
            "replace" => SpectralEdit.Replace(corner, images.Subset(Enumerable.Range(0, 400))),
            _ => SpectralEdit.Perturb(corner, sigma: 1, epsilon: 0, zeroFirst: false),
        };
        var meter = new FidelityMeter(images.Shape, CpuEngine.Instance);
        meter.Add(images, CpuEngine.Instance.Edited(images, edit, quantizer));
        return meter.Summary();
    }
}
