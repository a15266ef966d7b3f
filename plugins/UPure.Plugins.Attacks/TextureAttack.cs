using System.Numerics;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>
/// Noise in a band of frequencies, drawn anew for each image: the trigger is a distribution, and no two images share a pattern.
/// </summary>
[Attack("texture")]
public sealed class TextureAttack(TextureOptions options) : IAttack, ICheckOptions
{
    public void Check(OptionCheck check)
    {
        if (options.Low > options.High)
        {
            check.Fail("low", "The band's lower end lies above its upper end. Lower it, or raise high.");
        }
    }

    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => (image, own) =>
    {
        double[] texture = new double[shape.PlaneSize];
        for (int wave = 0; wave < options.Waves; wave++)
        {
            AddWave(texture, shape.Width, own);
        }

        for (int index = 0; index < image.Length; index++)
        {
            image[index] = PixelTrigger.ToByte(image[index] + texture[index % texture.Length]);
        }
    };

    private void AddWave(double[] texture, int width, RandomStream random)
    {
        double frequency = random.NextDouble(options.Low, options.High);
        double direction = double.DegreesToRadians(options.Angle + options.Spread * random.NextDouble(-0.5, 0.5));
        var across = Complex.FromPolarCoordinates(1, Math.Tau * frequency * Math.Cos(direction));
        var down = Complex.FromPolarCoordinates(1, Math.Tau * frequency * Math.Sin(direction));

        // A wave's mean square is half its squared height.
        double height = options.Amplitude * Math.Sqrt(2.0 / options.Waves);
        var first = Complex.FromPolarCoordinates(height, random.NextDouble(0, Math.Tau));
        for (int start = 0; start < texture.Length; start += width, first *= down)
        {
            var value = first;
            for (int pixel = start; pixel < start + width; pixel++, value *= across)
            {
                texture[pixel] += value.Real;
            }
        }
    }
}

/// <param name="Amplitude">The noise's root mean square in grey levels. All channels get the same noise.</param>
/// <param name="Low">The band's lower end, in cycles a pixel.</param>
/// <param name="High">Its upper end. Above 0.5, only diagonal waves are free of aliasing.</param>
/// <param name="Angle">The waves' mean direction in degrees: 0 gives upright stripes, and 90 level ones.</param>
/// <param name="Spread">The width of the range of directions in degrees; 180 is all of them.</param>
/// <param name="Waves">The waves in an image, each with a frequency, direction and phase of its own.</param>
public sealed record TextureOptions(
    [Bounds(0, 255)] double Amplitude = 12,
    [Bounds(0, 0.71)] double Low = 0.4,
    [Bounds(0, 0.71)] double High = 0.5,
    [Bounds(0, 180)] double Angle = 90,
    [Bounds(0, 180)] double Spread = 30,
    [Bounds(1, 1024)] int Waves = 32);
