using UPure.Imaging;
using UPure.Plugins.Attacks;
using static TorchSharp.torch;
using static UPure.Plugins.Tests.Purifiers.Samples;

namespace UPure.Plugins.Tests.Attacks;

public sealed class TextureTests
{
    private const int Side = 64;
    private const int Count = 100;

    [Theory]
    [InlineData(0, 30)]
    [InlineData(90, 60)]
    [InlineData(0, 180)]
    public void The_noise_has_its_amplitude_and_lies_in_its_band_and_directions(double angle, double spread)
    {
        using var scope = NewDisposeScope();
        var noise = Draw(new(Amplitude: 10, Low: 0.2, High: 0.3, Angle: angle, Spread: spread));

        var window = hann_window(Side);
        var power = fft.fft2(noise * outer(window, window)).abs().square().sum(dim: 0);
        Tensor down = fft.fftfreq(Side).unsqueeze(1), across = fft.fftfreq(Side).unsqueeze(0);
        var radius = (down.square() + across.square()).sqrt();
        var alignment = (across * double.CosPi(angle / 180) + down * double.SinPi(angle / 180)).abs() / radius;
        var inside = radius.gt(0.17) & radius.lt(0.33) & alignment.ge(double.CosPi((spread / 2 + 7) / 180));
        Assert.InRange(((power * inside).sum() / power.sum()).item<float>(), 0.98, 1.001);
        Assert.Equal(10, noise.square().mean().sqrt().item<float>(), 0.2);
    }

    [Fact]
    public void The_images_share_no_pattern()
    {
        using var scope = NewDisposeScope();
        var noise = Draw(new(Amplitude: 10));

        // What is left of independent draws in their mean.
        Assert.Equal(10 / Math.Sqrt(Count), noise.mean([0]).square().mean().sqrt().item<float>(), 0.15);
    }

    [Fact]
    public void A_band_that_ends_before_it_begins_is_refused() =>
        Assert.Equal("low", Assert.Single(new TextureAttack(new(Low: 0.4, High: 0.3)).Checked(null).Failures).Option);

    private static Tensor Draw(TextureOptions options)
    {
        var images = Methods.Toys.Paint(new(1, Side, Side), Count, (_, _) => 128);
        images.EditEach(new TextureAttack(options).CreateTrigger(images.Shape, new(0)), index => new RandomStream(1).Fork(index));
        return Sdk.PixelTensors.Pixels(Methods.Toys.Raw, images).squeeze(1) - 128;
    }
}
