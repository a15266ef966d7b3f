using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Plugins.Tests.Methods;
using UPure.Sdk;
using static TorchSharp.torch;
using static UPure.Plugins.Tests.Purifiers.Samples;

namespace UPure.Plugins.Tests.Repairs;

public sealed class StrengthTests
{
    // Its rungs are the powers of 4.
    private static readonly StrengthSearch Search = new("dose", Mildest: 1, Strongest: 65_536);
    private readonly Dictionary<string, double> figures = [];

    public static TheoryData<string> Names => [.. Automatic.Keys];

    private static Dictionary<string, IRepair> Automatic => new()
    {
        ["fine-tuning"] = new FineTuning(new(Epochs: 1, Strength: Strength.Auto, MaxLoss: 1)),
        ["fine-pruning"] = new FinePruning(new(Epochs: 1, Strength: Strength.Auto, MaxLoss: 1)),
        ["nad"] = new Nad(new(TeacherEpochs: 1, Epochs: 1, Strength: Strength.Auto, MaxLoss: 1)),
        ["i-bau"] = new IBau(new(Rounds: 1, Iterations: 1, Strength: Strength.Auto, MaxLoss: 1)),
        ["clp"] = new Clp(new(Strength: Strength.Auto, MaxLoss: 1)),
        ["neural-cleanse"] =
            new NeuralCleanse(new(Rounds: 1, Threshold: 0, Epochs: 1, Batch: 4, Strength: Strength.Auto, MaxLoss: 1)),
    };

    [Theory]
    [InlineData(0.02, 64, 0)]
    [InlineData(0.17, 256, 1 / 6.0)]
    public void Auto_keeps_the_strongest_setting_within_the_loss(double maxLoss, double dose, double loss)
    {
        using var scope = NewDisposeScope();
        using var network = Rows.Create(backdoor: 0);

        // Above 100 a dose costs one class, and above 1,000 it diverges. Each leaves its mark on a weight that no image uses.
        Seek(network, maxLoss, value =>
        {
            var weights = network.Head.weight.detach();
            weights[0].mul_(value > 100 ? 0 : 1);
            weights[1, Rows.TriggerPixel].add_(value > 1000 ? double.NaN : value);
            network.Finish("The dose");
        });

        Assert.Equal(dose, figures["dose"], 1e-6);
        Assert.Equal(loss, figures["held_out_loss"], 1e-9);
        Assert.Equal(dose, network.Head.weight[1, Rows.TriggerPixel].item<float>(), 1e-3);
    }

    [Theory]
    [InlineData(65_536)]
    [InlineData(1)]
    [InlineData(4096)]
    public void Auto_finds_the_one_setting_that_passes_even_at_an_end_of_the_range(double dose)
    {
        using var scope = NewDisposeScope();
        using var network = Rows.Backdoored();

        Seek(network, maxLoss: 0.02, value => network.Head.weight.detach().mul_(Math.Round(value) == dose ? 1 : 0));

        Assert.Equal(dose, figures["dose"], 1e-6);
    }

    [Fact]
    public void If_every_setting_costs_too_much_the_network_stays_as_it_was()
    {
        using var scope = NewDisposeScope();
        using var network = Rows.Backdoored();

        Seek(network, maxLoss: 0.02, _ => network.Head.weight.detach().zero_());

        Assert.Equal(0, figures["strength"]);
        Assert.Equal(1, Rows.Accuracy(network, triggered: false));
    }

    [Fact]
    public void Too_few_held_out_images_are_refused_with_the_remedy()
    {
        using var network = Rows.Backdoored();
        var context = Rows.ContextFor(network, figures, heldOut: 49);

        var fault = Assert.Throws<InputException>(() => Automatic["fine-tuning"].Repair(context));

        Assert.Contains("there are 49. Lower dataset.labels", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_repair_seeks_its_strength_and_then_ignores_the_value_given(string name)
    {
        using Network network = Planted.NewNetwork(), original = Planted.NewNetwork();
        var context = Planted.ContextFor(network, Planted.NewNetwork, clean: 8, report: (key, value) => figures[key] = value);

        Automatic[name].Repair(context);

        using var scope = NewDisposeScope();
        Assert.InRange(figures["strength"], 0.1, 1);
        Assert.Contains(Assert.Single(((ICheckOptions)Automatic[name]).Checked(null).Ignored), figures.Keys);
        Assert.Contains(network.parameters().Zip(original.parameters()), pair => !pair.First.allclose(pair.Second));
    }

    private void Seek(Network network, double maxLoss, Action<double> repair) => Search.Run(
        Rows.ContextFor(network, figures, heldOut: 60), new ClpOptions(Strength: Strength.Auto, MaxLoss: maxLoss), 0, repair);
}
