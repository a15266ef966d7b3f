using TorchSharp;
using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Repairs;

public sealed class RepairTests(Planted planted) : IClassFixture<Planted>
{
    private static readonly Dictionary<string, IRepair> Brief = new()
    {
        ["fine-tuning"] = new FineTuning(new(Epochs: 2, Batch: 4)),
        ["fine-pruning"] = new FinePruning(new(Epochs: 2, Batch: 4)),
        ["nad"] = new Nad(new(TeacherEpochs: 1, Epochs: 1, Batch: 4)),
        ["i-bau"] = new IBau(new(Rounds: 1, Iterations: 2, Batch: 4)),
    };

    // Chosen for this toy: clean data gives it almost no loss, so it takes large steps and strong decay to move it.
    private static readonly Dictionary<string, IRepair> Thorough = new()
    {
        ["fine-tuning"] = new FineTuning(new(Epochs: 30, Batch: 32, LearningRate: 0.1, WeightDecay: 0.05)),
        ["fine-pruning"] = new FinePruning(new(Epochs: 30, Batch: 32, LearningRate: 0.1, WeightDecay: 0.05)),
        ["nad"] = new Nad(new(TeacherEpochs: 25, Epochs: 35, Batch: 32, LearningRate: 0.1, WeightDecay: 0.01)),
        ["i-bau"] = new IBau(new(Rounds: 8, SearchEpochs: 2, PerturbedShare: 0.5, Batch: 32, LearningRate: 0.01)),
    };

    public static TheoryData<string> Names => [.. Brief.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_planted_backdoor_goes_and_the_accuracy_stays(string name)
    {
        using var network = planted.Backdoored();
        var before = Planted.Measure(network);

        Thorough[name].Repair(Planted.ContextFor(network, Planted.NewNetwork));

        var after = Planted.Measure(network);
        Assert.True(before is { Accuracy: > 0.9, Success: > 0.9 }, $"Before: {before}");
        Assert.True(after is { Accuracy: > 0.9, Success: < 0.5 }, $"After: {after}");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_wide_resnet_is_repaired_repeatably_with_progress_and_no_leak(string name)
    {
        using var scope = NewDisposeScope();
        static Network Create()
        {
            using var scope = NewDisposeScope();
            return new WideResNetModel(new(Depth: 10, Width: 1, UsbShortcuts: true)).Create(Planted.Shape, 3);
        }

        using Network original = Create(), first = Planted.Load(Create(), original), second = Planted.Load(Create(), original);
        var progress = new Dictionary<string, WorkProgress>();
        long live = DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;

        Brief[name].Repair(Planted.ContextFor(first, Create, clean: 5, watch: report => progress[report.Task] = report));
        Brief[name].Repair(Planted.ContextFor(second, Create, clean: 5));

        Assert.Equal(live, DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount);
        Assert.All(first.state_dict(), entry =>
            Assert.True(entry.Value.equal(second.state_dict()[entry.Key]).all().item<bool>()));
        Assert.False(first.Head.weight.allclose(original.Head.weight));
        Assert.All(first.modules().OfType<NormBase>(), norm => Assert.Equal(0.001, norm.momentum));
        Assert.NotEmpty(progress);
        Assert.All(progress.Values, last => Assert.Equal(last.Total, last.Done));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_repair_stops_within_a_step_of_being_cancelled(string name)
    {
        using var network = planted.Backdoored();
        using var source = new CancellationTokenSource();
        var context = Planted.ContextFor(network, Planted.NewNetwork, cancellation: source.Token, watch: report =>
        {
            Assert.Equal(1, report.Done);
            source.Cancel();
        });

        Assert.Throws<OperationCanceledException>(() => Brief[name].Repair(context));
    }

    [Fact]
    public void Nad_sends_the_attention_gradient_to_the_student_alone()
    {
        using var scope = NewDisposeScope();
        using Network student = planted.Backdoored(), teacher = Planted.NewNetwork();
        var (images, labels) = (randn(4, 3, 12, 12), zeros(4, ScalarType.Int64));
        Tensor Gradient(double beta)
        {
            student.zero_grad();
            new Nad(new(BetaLow: beta)).Loss(student, teacher, images, labels).backward();
            return student.parameters().First().grad!.clone();
        }

        Assert.False(Gradient(500).allclose(Gradient(0)));
        Assert.All(teacher.parameters(), parameter => Assert.Null(parameter.grad));
    }

    [Fact]
    public void Weights_that_diverge_fail_the_repair()
    {
        using var network = planted.Backdoored();
        var repair = new FineTuning(new(Epochs: 5, LearningRate: 1e30));

        var fault = Assert.Throws<InputException>(() => repair.Repair(Planted.ContextFor(network, Planted.NewNetwork, clean: 8)));
        Assert.Contains("learning_rate", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Pruned_channels_are_zero_in_the_saved_weights_after_fine_tuning()
    {
        using var scope = NewDisposeScope();
        using var network = planted.Backdoored();
        double share = 0;

        Brief["fine-pruning"].Repair(
            Planted.ContextFor(network, Planted.NewNetwork, clean: 24, report: (_, value) => share = value));

        using var saved = Planted.Load(Planted.NewNetwork(), network);
        Assert.InRange(share, 0.1, 0.99);
        Assert.Equal(share * 32, saved.Head.weight.abs().sum(dim: 0).eq(0).sum().item<long>());
    }

    [Fact]
    public void Pruning_takes_the_quietest_channels_and_stops_short_of_the_loss_of_accuracy()
    {
        using var scope = NewDisposeScope();
        using var network = new Scaled([0.01f, 0.001f, 0.02f, 1, -1, 1]);

        new FinePruning(new(Epochs: 0)).Repair(Planted.ContextFor(network, Planted.NewNetwork));

        Assert.Equal([0f, 0, 0, 1, 1, 1], network.Head.weight.abs().sum(dim: 0).data<float>());
    }

    [Fact]
    public void Pruning_refuses_a_single_clean_image()
    {
        using var network = planted.Backdoored();

        Assert.Throws<InputException>(() =>
            Brief["fine-pruning"].Repair(Planted.ContextFor(network, Planted.NewNetwork, clean: 1)));
    }

    /// <summary>
    /// The three colours twice over, each copy times a gain. The head reads the second copy strongly enough to
    /// classify.
    /// </summary>
    private sealed class Scaled : Network
    {
        private readonly Linear head = nn.Linear(6, 3, hasBias: false);
        private readonly float[] gains;

        public Scaled(float[] gains)
            : base("scaled")
        {
            this.gains = gains;
            head.weight.detach().copy_(eye(3).repeat(1, 2) * tensor(gains).sign());
            RegisterComponents();
        }

        public override Linear Head => head;

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) =>
            [(images.repeat(1, 2, 1, 1) + 5) * tensor(gains).view(1, 6, 1, 1)];
    }
}
