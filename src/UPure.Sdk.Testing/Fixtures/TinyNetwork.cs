using TorchSharp.Modules;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk.Testing;

/// <summary>Two small stages, with the same first weights every time.</summary>
internal sealed class TinyNetwork : Network
{
    public const int Width = 8;

    // Confident from the start, so that code behind a threshold runs within a few steps.
    private const double HeadScale = 30;
    private readonly Sequential first;
    private readonly Sequential second;
    private readonly Linear head;

    public TinyNetwork(ImageShape shape)
        : base(nameof(TinyNetwork))
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        TorchState.Seed(Trial.Stream("weights"));
        first = Stage(shape.Channels);
        second = Stage(Width);
        head = nn.Linear(Width, Samples.Classes);
        head.weight.mul_(HeadScale);
        RegisterComponents();
    }

    public override Linear Head => head;

    public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
    {
        var early = first.forward(images);
        return [early, second.forward(early)];
    }

    private static Sequential Stage(int channels) =>
        nn.Sequential(nn.Conv2d(channels, Width, 3, stride: 2, padding: 1, bias: false), nn.BatchNorm2d(Width), nn.ReLU());
}
