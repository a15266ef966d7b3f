using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>Each channel's DCT, in units of what is usual at each frequency. It lives in its dispose scope.</summary>
internal sealed class Spectra
{
    private const int MostSamples = 256;
    private readonly Tensor usual;

    public Spectra(IReadOnlyImageSet clean, Device device)
    {
        int count = Math.Min(clean.Count, MostSamples);
        var sample = clean.Subset(Enumerable.Range(0, count).Select(index => (int)((long)index * clean.Count / count)));

        // The floor of one grey level is for frequencies that clean images lack altogether.
        usual = Coefficients(sample).square().mean([0]).sqrt().clamp_min(1).to(device);
    }

    /// <summary>N×C×H×W, channels-last in memory.</summary>
    public Tensor Of(IReadOnlyImageSet images) =>
        (Coefficients(images).to(usual.device) / usual).permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);

    private static Tensor Coefficients(IReadOnlyImageSet images)
    {
        var (channels, height, width) = images.Shape;
        float[] values = new float[images.Count * images.Shape.Size];
        Workers.For(images.Count * channels, index =>
        {
            var plane = values.AsSpan(index * height * width, height * width);
            var levels = images[index / channels][(index % channels * plane.Length)..];
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                plane[pixel] = levels[pixel];
            }

            Dct.Forward(plane, height, width);
        });
        return tensor(values, [images.Count, channels, height, width]);
    }
}
