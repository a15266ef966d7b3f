using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Testing;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Contracts;

/// <summary>Each rule of the contract catches a plugin that breaks it, and is the one that is named.</summary>
public sealed class BrokenPluginTests
{
    private static readonly Dictionary<string, (string Rule, Func<object> Create)> Broken = new()
    {
        ["unseeded"] = ("for the same seed", () => new Attack(_ => (image, _) => Random.Shared.NextBytes(image))),
        ["counts its uses"] = ("a second time", CountingUses),
        ["shares a stream"] =
            ("order of the images", () => new Attack(shared => (image, _) => image[0] = (byte)shared.Next(256))),
        ["splits by threads"] = ("number of threads", () => new Attack(_ => (image, _) => image[0] = (byte)Workers.Threads)),
        ["edits the pool"] = ("changes its input", () => new Purifier(context => ((ImageSet)context.Pool)[0][0]++)),
        ["fit leaks"] = ("leaks tensors", () => new Purifier(_ => ones(1))),
        ["repair leaks"] = ("leaks tensors", () => new Mender(context => context.Encoder.Encode(context.Clean.Images))),
        ["repair unseeded"] =
            ("for the same seed", () => new Mender(context => context.Report("draw", Random.Shared.NextDouble()))),
        ["step leaks"] = ("leaks tensors", () => new Algorithm(_ => step => Loss(step).DetachFromDisposeScope())),
        ["edits the batch"] = ("changes its input", () => new Algorithm(_ => step => step.Weak[0].mul_(2).sum() + Loss(step))),
        ["no gradient"] = ("with a gradient", () => new Algorithm(_ => step => Loss(step).detach())),
        ["state not kept"] = ("after a checkpoint", () => new Algorithm(_ => Ramp(zeros(1)))),
        ["weight not registered"] = ("weights are restored", () => new ForgetfulModel()),
        ["label out of range"] = ("do not fit", () => new OneClassDataset()),
        ["tensor in constructor"] = ("constructor", () => ones(1)),
        ["no interface"] = ("none of the SDK's", () => "text"),
        ["refuses all"] = ("nothing was checked", () => new Choosy()),
    };

    public static TheoryData<string> Faults => [.. Broken.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_broken_rule_is_named(string fault)
    {
        using var scope = NewDisposeScope();
        Assert.Contains(
            Broken[fault].Rule,
            Assert.Throws<PluginContractException>(() => PluginContract.Verify(Broken[fault].Create)).Message);
    }

    [Fact]
    public void The_same_state_passes_once_it_is_kept() =>
        PluginContract.Verify(() => new Algorithm(context => Ramp(context.Keep("ramp", zeros(1)))));

    private static Tensor Loss(TrainingStep step) => nn.functional.cross_entropy(step.Network.forward(step.Labeled), step.Labels);

    private static Func<TrainingStep, Tensor> Ramp(Tensor weight) => step => weight.add_(1).clone() * Loss(step);

    private static Attack CountingUses()
    {
        byte uses = 0;
        return new Attack(_ =>
        {
            uses++;
            return (image, _) => image[0] = uses;
        });
    }

    private sealed class Attack(Func<RandomStream, ImageEdit> create) : IAttack
    {
        public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => create(random);
    }

    private sealed class Purifier(Action<PurifierContext> fit) : IPurifier
    {
        public Purification Fit(PurifierContext context)
        {
            fit(context);
            return Purification.PerImage((_, _) => { });
        }
    }

    private sealed class Mender(Action<RepairContext> repair) : IRepair
    {
        public void Repair(RepairContext context) => repair(context);
    }

    private sealed class Algorithm(Func<AlgorithmContext, Func<TrainingStep, Tensor>> start) : IAlgorithm
    {
        public UnlabeledViews Views => new(1);

        public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => start(context);
    }

    private sealed class Choosy : ICheckOptions
    {
        public void Check(OptionCheck check) => check.Fail("size", "Too large.");
    }

    private sealed class OneClassDataset : IDataset
    {
        public DatasetContent Load(PluginContext context)
        {
            var images = new LabeledImages(new ImageSet(new(1, 8, 8), 1), [1]);
            return new(["only"], images, images);
        }
    }

    private sealed class ForgetfulModel : IModel
    {
        public Network Create(ImageShape shape, int classes) => new Unregistered(nn.Linear(shape.Channels, classes));

        private sealed class Unregistered(Linear head) : Network("unregistered")
        {
            public override Linear Head => head;

            public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) => [images];
        }
    }
}
