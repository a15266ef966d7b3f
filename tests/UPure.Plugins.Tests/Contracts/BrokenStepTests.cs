using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Testing;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Contracts;

/// <summary>The same as <see cref="BrokenPluginTests"/>, for poisoners, filters, training defenses and guards.</summary>
public sealed class BrokenStepTests
{
    private static readonly Dictionary<string, (string Rule, Func<object> Create)> Broken = new()
    {
        ["too few images"] = ("must give 6 images", () => new Poisoner(context => new(context.Goal.Images))),
        ["over budget"] = ("at most 6 victims", () => new Poisoner(context => Untouched(context, [.. context.Candidates.Take(7)]))),
        ["labeled victim"] = ("among its candidates", () => new Poisoner(context => Untouched(context, [0]))),
        ["unknown target"] = ("targets from 0 to 3", () => new Poisoner(
            context => new(context.Pool.Subset(context.Victims)) { TargetOf = _ => 4 })),
        ["trigger shares a stream"] = ("order of the images", () => new Poisoner(context =>
            new(context.Pool.Subset(context.Victims)) { Trigger = (image, _) => image[0] = (byte)context.Random.Next(256) })),
        ["too few scores"] = ("one finite score", () => new Filter(_ => [1])),
        ["no number"] = ("one finite score", () => new Filter(context => Everywhere(context, double.NaN))),
        ["filter leaks"] = ("leaks tensors", () => new Filter(context => Everywhere(context, ones(1).item<float>()))),
        ["draws inside Once"] = ("what it stored", () => new Filter(context =>
            Everywhere(
                context, context.Once("fit", () => new[] { context.Random.NextDouble() })[0] + context.Random.NextDouble()))),
        ["idle guard"] = ("neither a score nor an edit", () => new Sentry(_ => new())),
        ["score by batch"] = ("alone than in a batch", () => new Sentry(_ => Scoring(images => images.Count))),
        ["guard trains"] = ("changes its input", () => new Sentry(context =>
        {
            context.Network.Head.weight.detach().zero_();
            return Scoring(_ => 0);
        })),
        ["wrapper forgets"] = ("after a checkpoint", () => new Counting()),
    };

    public static TheoryData<string> Faults => [.. Broken.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_broken_rule_is_named(string fault)
    {
        using var scope = NewDisposeScope();
        Assert.Contains(Broken[fault].Rule,
            Assert.Throws<PluginContractException>(() => PluginContract.Verify(Broken[fault].Create)).Message);
    }

    [Fact]
    public void A_fit_that_forks_its_stream_may_be_skipped() => PluginContract.Verify(() => new Filter(context =>
        Everywhere(context,
            context.Once("fit", () => new[] { context.Random.Fork("fit").NextDouble() })[0] + context.Random.NextDouble())));

    private static Poisoning Untouched(PoisonerContext context, int[] victims) =>
        new(context.Pool.Subset(victims)) { Victims = victims };

    private static double[] Everywhere(FilterContext context, double score) => [.. Enumerable.Repeat(score, context.Pool.Count)];

    private static Guarding Scoring(Func<IReadOnlyImageSet, double> score) =>
        new() { Score = (images, _) => Enumerable.Repeat(score(images), images.Count) };

    private sealed class Poisoner(Func<PoisonerContext, Poisoning> poison) : IPoisoner
    {
        public Poisoning Poison(PoisonerContext context) => poison(context);
    }

    private sealed class Filter(Func<FilterContext, double[]> score) : IPoolFilter
    {
        public Suspicion Score(FilterContext context) => new(score(context));
    }

    private sealed class Sentry(Func<GuardContext, Guarding> fit) : IInputGuard
    {
        public Guarding Fit(GuardContext context) => fit(context);
    }

    private sealed class Counting : ITrainingDefense
    {
        public IAlgorithm Wrap(IAlgorithm algorithm, TrainingDefenseContext context) => new Counted(algorithm);

        private sealed class Counted(IAlgorithm inner) : IAlgorithm
        {
            public UnlabeledViews Views => inner.Views;

            public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
            {
                var (loss, steps) = (inner.Start(context), 0);
                return step => loss(step) * ++steps;
            }
        }
    }
}
