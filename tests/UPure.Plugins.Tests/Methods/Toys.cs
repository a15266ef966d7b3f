using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

/// <summary>Images and networks simple enough for a method's right answer to be known.</summary>
internal static class Toys
{
    /// <summary>For grey images: a network's input is the pixels themselves.</summary>
    public static InputEncoder Raw { get; } = new([0], [1]);

    public static ImageSet Paint(ImageShape shape, int count, Func<int, int, double> levelOf)
    {
        var images = new ImageSet(shape, count);
        for (int index = 0; index < count; index++)
        {
            for (int place = 0; place < shape.Size; place++)
            {
                images[index][place] = byte.CreateSaturating(Math.Round(levelOf(index, place)));
            }
        }

        return images;
    }

    /// <summary>The share of pairs in which the positive scores higher.</summary>
    public static double Auroc(IEnumerable<double> positives, IEnumerable<double> negatives) =>
        positives.SelectMany(_ => negatives, (positive, negative) => (Math.Sign(positive - negative) + 1) / 2.0).Average();
}

/// <summary>A linear classifier whose features are its input.</summary>
internal sealed class Flat : Network
{
    private readonly Linear head;

    public Flat(int inputs, int classes, Func<int, int, double> weightOf)
        : base("flat")
    {
        using var scope = NewDisposeScope();
        head = nn.Linear(inputs, classes, hasBias: false);
        float[] weights = [.. Enumerable.Range(0, classes * inputs).Select(at => (float)weightOf(at / inputs, at % inputs))];
        head.weight.detach().copy_(tensor(weights, [classes, inputs]));
        RegisterComponents();
    }

    public override Linear Head => head;

    public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) => [images.reshape(images.size(0), -1, 1, 1)];
}
