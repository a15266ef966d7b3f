using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Onnx;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Models;

/// <summary>The options of <see cref="ResNet18Model"/>.</summary>
/// <param name="Stem">
/// imagenet is torchvision's 7×7 convolution and max-pooling, which quarter the side; cifar is one 3×3 convolution, for small
/// images.
/// </param>
/// <param name="BnMomentum">The weight of each new batch in batch norm's running statistics.</param>
public sealed record ResNet18Options(ResNetStem Stem = ResNetStem.Imagenet, [Bounds(0, 1)] double BnMomentum = 0.1);

public enum ResNetStem
{
    Imagenet,
    Cifar,
}

/// <summary>ResNet-18 (He et al., 2016), with torchvision's layers and tensor names.</summary>
[Model("resnet18")]
public sealed class ResNet18Model(ResNet18Options options) : IModel
{
    /// <inheritdoc/>
    public Network Create(ImageShape shape, int classes) =>
        new ResNet(shape.Channels == 1 ? 3 : shape.Channels, classes, options);

    // The fields' names are the tensors' names.
    private sealed class ResNet : Network, IWritesGraph
    {
        private readonly Convolution conv1;
        private readonly BatchNorm2d bn1;
        private readonly Sequential layer1;
        private readonly Sequential layer2;
        private readonly Sequential layer3;
        private readonly Sequential layer4;
        private readonly Linear fc;
        private readonly bool shrinks;

        public ResNet(int channels, int classes, ResNet18Options options)
            : base("resnet18")
        {
            Sequential Layer(int inputs, int outputs) =>
                nn.Sequential(new Block(inputs, outputs, options.BnMomentum), new Block(outputs, outputs, options.BnMomentum));

            shrinks = options.Stem == ResNetStem.Imagenet;
            conv1 = new Convolution(Convolution.HeNormal(channels, 64, shrinks ? 7 : 3), stride: shrinks ? 2 : 1);
            bn1 = nn.BatchNorm2d(64, momentum: options.BnMomentum);
            (layer1, layer2, layer3, layer4) = (Layer(64, 64), Layer(64, 128), Layer(128, 256), Layer(256, 512));
            fc = nn.Linear(512, classes);
            RegisterComponents();
        }

        public override Linear Head => fc;

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
        {
            // Grey is repeated into three channels, which stay last in memory, so that weights made for colour fit.
            var colour = images.size(1) == 1 ? images.permute(0, 2, 3, 1).repeat(1, 1, 1, 3).permute(0, 3, 1, 2) : images;
            var stem = bn1.forward(conv1.forward(colour)).relu_();
            var first = layer1.forward(shrinks ? nn.functional.max_pool2d(stem, 3, stride: 2, padding: 1) : stem);
            var second = layer2.forward(first);
            var third = layer3.forward(second);
            return [first, second, third, layer4.forward(third)];
        }

        public string Write(GraphWriter graph, string images)
        {
            string colour = graph.Shape.Channels == 1 ? graph.Add("Concat", [images, images, images], ("axis", 1)) : images;
            string stem = graph.Add("Relu", [graph.Normalize(bn1, conv1.Write(graph, colour))]);
            var blocks = modules().OfType<Block>();
            string first = shrinks ? graph.MaxPool(stem, side: 3, stride: 2, padding: 1) : stem;
            return graph.Pool(blocks.Aggregate(first, (map, block) => block.Write(graph, map)));
        }
    }

    private sealed class Block : nn.Module<Tensor, Tensor>
    {
        private readonly Convolution conv1;
        private readonly BatchNorm2d bn1;
        private readonly Convolution conv2;
        private readonly BatchNorm2d bn2;
        private readonly Sequential? downsample;

        public Block(int inputs, int outputs, double momentum)
            : base(nameof(Block))
        {
            conv1 = new Convolution(Convolution.HeNormal(inputs, outputs, 3), stride: inputs == outputs ? 1 : 2);
            bn1 = nn.BatchNorm2d(outputs, momentum: momentum);
            conv2 = new Convolution(Convolution.HeNormal(outputs, outputs, 3));
            bn2 = nn.BatchNorm2d(outputs, momentum: momentum);
            downsample = inputs == outputs ? null : nn.Sequential(
                new Convolution(Convolution.HeNormal(inputs, outputs, 1), stride: 2),
                nn.BatchNorm2d(outputs, momentum: momentum));
            RegisterComponents();
        }

        public override Tensor forward(Tensor input)
        {
            using var scope = NewDisposeScope();
            var residual = bn2.forward(conv2.forward(bn1.forward(conv1.forward(input)).relu_()));
            return residual.add_(downsample?.forward(input) ?? input).relu_().MoveToOuterDisposeScope();
        }

        public string Write(GraphWriter graph, string input)
        {
            string inner = graph.Add("Relu", [graph.Normalize(bn1, conv1.Write(graph, input))]);
            string shortcut = downsample is null
                ? input
                : graph.Normalize((BatchNorm2d)downsample[1], ((Convolution)downsample[0]).Write(graph, input));
            return graph.Add("Relu", [graph.Add("Add", [graph.Normalize(bn2, conv2.Write(graph, inner)), shortcut])]);
        }
    }
}
