using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

/// <summary>
/// A task (which of six rows is bright?) and a linear network that solves it, but for a backdoor that is written into its
/// weights: one white pixel of the last row makes any image class 4. Images are under 8 pixels high, so no view shifts them.
/// </summary>
internal static class Rows
{
    public const int Target = 4;
    public const int TriggerPixel = 6 * Width + 13;
    private const int Classes = 6;
    private const int Width = 16;
    private static readonly ImageShape Shape = new(1, 7, Width);

    public static InputEncoder Encoder { get; } = new([0], [255]);

    public static Flat Backdoored() => Create(backdoor: 30);

    /// <summary>The classes' weights differ a little, so that the sizes of their patches have a spread.</summary>
    public static Flat Create(double backdoor) => new(Shape.Size, Classes, (label, pixel) =>
        pixel / Width == label ? 0.6 + 0.04 * label : label == Target && pixel == TriggerPixel ? backdoor : 0);

    public static LabeledImages Draw(int count, int seed, bool triggered = false)
    {
        var random = new RandomStream(seed);
        return new(
            Toys.Paint(Shape, count, (index, pixel) =>
                pixel / Width == Classes ? (triggered && pixel == TriggerPixel ? 255 : 0)
                : random.Next(30) + (pixel / Width == index % Classes ? 200 : 0)),
            [.. Enumerable.Range(0, count).Select(index => index % Classes)]);
    }

    public static double Accuracy(Network network, bool triggered)
    {
        using var scope = NewDisposeScope();
        var images = Draw(60, seed: 9, triggered);
        return network.LogitsOf(images.Images, Encoder).argmax(1).eq(Encoder.Encode(images.Labels)).sum().item<long>() / 60.0;
    }

    public static RepairContext ContextFor(Network network, Dictionary<string, double> figures, int heldOut = 0) => new()
    {
        Network = network,
        CopyNetwork = () => Repairs.Planted.Load(Create(0), network),
        Clean = Draw(60, seed: 0),
        HoldOut = most => Draw(Math.Min(most, heldOut), seed: 3),
        Encoder = Encoder,
        Random = new(0),
        Report = (name, value) => figures[name] = value,
    };
}
