using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Kernels;
using UPure.Onnx;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Models;

/// <summary>The options of <see cref="WideResNetModel"/>.</summary>
/// <param name="Depth">Layers: 6n + 4, for n blocks in each of the three groups.</param>
/// <param name="Width">The groups have 16, 32 and 64 times this many channels.</param>
/// <param name="BnMomentum">The weight of each new batch in batch norm's running statistics. Short runs need about 0.1.</param>
/// <param name="UsbShortcuts">Skips batch norm and activation on entering groups 2 and 3, as USB's network does.</param>
public sealed record WideResNetOptions(
    [Bounds(10, 202)] int Depth = 28,
    [Bounds(1, 32)] int Width = 2,
    [Bounds(0, 1)] double BnMomentum = 0.001,
    bool UsbShortcuts = false);

/// <summary>The wide residual network of Zagoruyko and Komodakis (2016), with leaky ReLU as is usual in SSL.</summary>
[Model("wrn")]
public sealed class WideResNetModel(WideResNetOptions options) : IModel, ICheckOptions
{
    private const int StemWidth = 16;
    private const double Slope = 0.1;

    /// <inheritdoc/>
    public void Check(OptionCheck check)
    {
        if (options.Depth % 6 != 4)
        {
            check.Fail(
                "depth",
                $"a wide residual network has 6n + 4 layers, which {options.Depth} is not; use 10, 16, 22, 28, 34 or 40");
        }
    }

    /// <inheritdoc/>
    public Network Create(ImageShape shape, int classes) => new WideResNet(shape, classes, options);

    private static Tensor Activate(BatchNorm2d norm, Tensor map) => Layers.NormalizeAndActivate(norm, map, Slope);

    private static string Activate(GraphWriter graph, BatchNorm2d norm, string map) =>
        graph.Add("LeakyRelu", [graph.Normalize(norm, map)], ("alpha", Slope));

    private sealed class WideResNet : Network, IWritesGraph
    {
        private readonly Convolution stem;
        private readonly ModuleList<Sequential> groups = [];
        private readonly BatchNorm2d norm;
        private readonly Linear head;

        public WideResNet(ImageShape shape, int classes, WideResNetOptions options)
            : base("wrn")
        {
            stem = new Convolution(
                Convolution.HeNormal(shape.Channels, StemWidth, 3), Convolution.Uniform(9 * shape.Channels, StemWidth));
            int blocksPerGroup = (options.Depth - 4) / 6;
            int width = StemWidth;
            for (int group = 0; group < 3; group++)
            {
                int outputs = (StemWidth << group) * options.Width;
                var first = new Block(width, outputs, stride: group == 0 ? 1 : 2, options);
                var others = Enumerable.Range(1, blocksPerGroup - 1).Select(_ => new Block(outputs, outputs, stride: 1, options));
                groups.Add(nn.Sequential(others.Prepend(first)));
                width = outputs;
            }

            norm = nn.BatchNorm2d(width, eps: 1e-3, momentum: options.BnMomentum);
            head = nn.Linear(width, classes);
            nn.init.xavier_normal_(head.weight);
            nn.init.zeros_(head.bias);
            RegisterComponents();
        }

        public override Linear Head => head;

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
        {
            var first = groups[0].forward(stem.forward(images));
            var second = groups[1].forward(first);
            return [first, second, Activate(norm, groups[2].forward(second))];
        }

        public string Write(GraphWriter graph, string images)
        {
            string last = modules().OfType<Block>().Aggregate(stem.Write(graph, images), (map, block) => block.Write(graph, map));
            return graph.Pool(Activate(graph, norm, last));
        }
    }

    private sealed class Block : nn.Module<Tensor, Tensor>
    {
        private readonly BatchNorm2d norm1;
        private readonly Convolution conv1;
        private readonly BatchNorm2d norm2;
        private readonly Convolution conv2;
        private readonly Convolution? shortcut;
        private readonly bool skipsActivation;

        public Block(int inputs, int outputs, int stride, WideResNetOptions options)
            : base(nameof(Block))
        {
            norm1 = nn.BatchNorm2d(inputs, momentum: options.BnMomentum);
            conv1 = new Convolution(Convolution.HeNormal(inputs, outputs, 3), stride: stride);
            norm2 = nn.BatchNorm2d(outputs, momentum: options.BnMomentum);
            conv2 = new Convolution(Convolution.HeNormal(outputs, outputs, 3));
            shortcut = inputs == outputs ? null : new Convolution(Convolution.HeNormal(inputs, outputs, 1), stride: stride);
            skipsActivation = options.UsbShortcuts && stride > 1;
            RegisterComponents();
        }

        public override Tensor forward(Tensor input)
        {
            using var scope = NewDisposeScope();
            var activated = skipsActivation ? input : Activate(norm1, input);
            var residual = conv2.forward(Activate(norm2, conv1.forward(activated)));
            return residual.add_(shortcut?.forward(activated) ?? input).MoveToOuterDisposeScope();
        }

        public string Write(GraphWriter graph, string input)
        {
            string activated = skipsActivation ? input : Activate(graph, norm1, input);
            string residual = conv2.Write(graph, Activate(graph, norm2, conv1.Write(graph, activated)));
            return graph.Add("Add", [residual, shortcut?.Write(graph, activated) ?? input]);
        }
    }
}
