using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace Plugins;

/// <param name="Width">Channels of the first stage. Multiples of 16 are fastest on a CPU.</param>
public sealed record ExampleOptions([Bounds(1, 1024)] int Width = 16);

/// <summary>Three stages, each a convolution that halves the size, batch norm and ReLU.</summary>
[Model("example-name")]
public sealed class Example(ExampleOptions options) : IModel
{
    public Network Create(ImageShape shape, int classes) => new Layers(shape.Channels, options.Width, classes);

    // The fields' names are the tensors' names in a state dict.
    private sealed class Layers : Network
    {
        private readonly ModuleList<Sequential> stages;
        private readonly Linear head;

        public Layers(int channels, int width, int classes)
            : base("example-name")
        {
            stages = nn.ModuleList(Stage(channels, width), Stage(width, 2 * width), Stage(2 * width, 4 * width));
            head = nn.Linear(4 * width, classes);
            RegisterComponents();
        }

        public override Linear Head => head;

        // The host pools the last map, and gives it to the head.
        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) =>
            [.. stages.Select(stage => images = stage.forward(images))];

        private static Sequential Stage(int inputs, int outputs) =>
            nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride: 2, padding: 1, bias: false), nn.BatchNorm2d(outputs), nn.ReLU());
    }
}
