using UPure.Sdk;
using static TorchSharp.torch;

namespace Plugins;

/// <param name="Contrast">The share of its contrast that an image keeps.</param>
public sealed record ExampleOptions([Bounds(0, 1)] double Contrast = 0.5);

/// <summary>Suspects the test images that the network stays sure of when they fade.</summary>
/// <remarks>To change test images as well, or instead, set <see cref="Guarding.Edit"/>.</remarks>
[Defense("example-name")]
public sealed class Example(ExampleOptions options) : IInputGuard
{
    public Guarding Fit(GuardContext context) => new()
    {
        Score = (images, _) =>
        {
            using var scope = NewDisposeScope();
            var (network, encoder) = (context.Network, context.Encoder);
            var faded = ((encoder.Pixels(images) - 128) * options.Contrast + 128).ToImages();
            var given = network.LogitsOf(images, encoder).argmax(1, keepdim: true);
            return network.LogitsOf(faded, encoder).softmax(1).gather(1, given).cpu().to(float64).data<double>().ToArray();
        },
    };
}
