using UPure.Sdk;
using static TorchSharp.torch;

namespace Plugins;

/// <param name="Noise">The standard deviation of the noise, on the 0–255 scale.</param>
public sealed record ExampleOptions([Bounds(0, 255)] double Noise = 16);

/// <summary>Adds noise to the strong views, so that faint patterns are of no use to the network.</summary>
[Defense("example-name")]
public sealed class Example(ExampleOptions options) : ITrainingDefense
{
    public IAlgorithm Wrap(IAlgorithm algorithm, TrainingDefenseContext context) =>
        new Noisy(algorithm, context.Encoder, options.Noise);

    private sealed class Noisy(IAlgorithm inner, InputEncoder encoder, double noise) : IAlgorithm
    {
        public UnlabeledViews Views => inner.Views;

        public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
        {
            var innerLoss = inner.Start(context);
            return step => innerLoss(step.With(strong: [.. step.Strong.Select(WithNoise)]));
        }

        // The host seeds torch's generator at each step.
        private Tensor WithNoise(Tensor view) => encoder.Normalize(encoder.Denormalize(view) + randn_like(view) * noise);
    }
}
