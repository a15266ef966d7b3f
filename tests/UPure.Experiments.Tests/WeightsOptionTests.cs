using UPure.Sdk.Registration;
using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class WeightsOptionTests
{
    private const string Given = Cifar + "  model: { use: resnet18, weights: a.pth }\n";

    [Fact]
    public void NoStepsJudgeGivenWeightsAndNeedNoAlgorithm()
    {
        Assert.Equal(PlanOf(Given, "training.steps=0", "algorithm=supervised").Ids(), PlanOf(Given, "training.steps=0").Ids());
        Assert.Contains("set model.weights", Assert.Single(Refusal(Cifar, "training.steps=0")));
    }

    [Fact]
    public void WeightsGoWithTheirModel() =>
        Assert.Equal(["a.pth", "-"], PlanOf(Given, "algorithm=supervised", "model=resnet18,convnet").Show("model.weights"));

    [Fact]
    public void AnOutsideModelKeepsItsOwnOptionOfThatName()
    {
        var outside = new PluginDescriptor
        {
            Kind = PluginKind.Model,
            Name = "mine",
            Implementation = typeof(object),
            Options = [new() { Name = "weights", Type = OptionType.Text, Default = "none" }],
            Create = (_, _) => new object(),
        };
        using var folder = new TempFolder();
        string file = folder.Write("x.yaml", Cifar + "  algorithm: supervised\n  model: { use: mine, weights: DEFAULT }");

        var job = ExperimentFile.Load(file, []).Expand(new([.. Catalog.All, outside]), Services).Jobs[0];

        Assert.Equal("DEFAULT", job.Model!.Options["weights"]);
        Assert.Null(job.Weights.Weights);
    }

    [Theory]
    [InlineData("imagnet")]
    [InlineData("[0.49, 0.48]")]
    [InlineData("125 123 114 / 63 62 67")]
    [InlineData("0.5 / 0")]
    public void ANormalizationThatIsNoneIsRefused(string text) =>
        Assert.Contains(
            "0.49 0.48 0.45 / 0.25 0.24 0.26", Refusal(Given, "algorithm=supervised", $"model.normalization={text}")[0]);

    [Theory]
    [InlineData("training.steps=300", true)]
    [InlineData("training.steps=3000", false)]
    [InlineData("training.steps=300 model.bn_momentum=0.1", false)]
    public void TooFewStepsForBatchNormAreWarnedOf(string arguments, bool warns) => Assert.Equal(
        warns,
        PlanOf(Cifar + "  algorithm: supervised", arguments.Split(' '))
            .Warnings.Any(text => text.Contains("model.bn_momentum=0.1")));
}
