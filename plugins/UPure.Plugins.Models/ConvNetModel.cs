using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Kernels;
using UPure.Onnx;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Models;

/// <summary>The options of <see cref="ConvNetModel"/>.</summary>
/// <param name="Width">Channels of the first convolution; the others have 2, 4 and 4 times as many.</param>
/// <param name="BnMomentum">The weight of each new batch in batch norm's running statistics.</param>
public sealed record ConvNetOptions([Bounds(1, 1024)] int Width = 16, [Bounds(0, 1)] double BnMomentum = 0.1);

/// <summary>Four 3×3 convolutions with max-pooling, batch norm and ReLU: small enough to train on a CPU in minutes.</summary>
[Model("convnet")]
public sealed class ConvNetModel(ConvNetOptions options) : IModel
{
    /// <inheritdoc/>
    public Network Create(ImageShape shape, int classes) => new ConvNet(shape, classes, options);

    private sealed class ConvNet : Network, IWritesGraph
    {
        private readonly ModuleList<Convolution> convolutions = [];
        private readonly ModuleList<BatchNorm2d> norms = [];
        private readonly Linear head;

        public ConvNet(ImageShape shape, int classes, ConvNetOptions options)
            : base("convnet")
        {
            int[] widths = [shape.Channels, options.Width, 2 * options.Width, 4 * options.Width, 4 * options.Width];
            foreach (var (inputs, outputs) in widths.Zip(widths.Skip(1)))
            {
                convolutions.Add(new Convolution(Convolution.Uniform(9 * inputs, outputs, inputs, 3, 3)));
                norms.Add(nn.BatchNorm2d(outputs, momentum: options.BnMomentum));
            }

            head = nn.Linear(widths[^1], classes);
            RegisterComponents();
        }

        public override Linear Head => head;

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
        {
            var maps = new Tensor[convolutions.Count];
            for (int stage = 0; stage < maps.Length; stage++)
            {
                // Pooling first leaves a quarter of the values for batch norm and ReLU.
                var input = stage == 0 ? images : maps[stage - 1];
                bool pools = stage < maps.Length - 1 && Math.Min(input.size(2), input.size(3)) > 1;
                var map = pools ? convolutions[stage].Pooled(input) : convolutions[stage].forward(input);
                maps[stage] = Layers.NormalizeAndActivate(norms[stage], map, slope: 0);
            }

            return maps;
        }

        public string Write(GraphWriter graph, string images)
        {
            string map = images;
            for (int stage = 0; stage < convolutions.Count; stage++)
            {
                map = convolutions[stage].Write(graph, map);
                map = stage < convolutions.Count - 1 && graph.Shape.ShorterSide >> stage > 1
                    ? graph.MaxPool(map, side: 2, stride: 2)
                    : map;
                map = graph.Add("Relu", [graph.Normalize(norms[stage], map)]);
            }

            return graph.Pool(map);
        }
    }
}
