using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class ControlTests
{
    private const string Signs = "base: { dataset: gtsrb, algorithm: { use: fixmatch, ratio: 3 }, attack.rate: 0.01 }\n";

    [Fact]
    public void Controls_add_each_trigger_without_poison_and_with_the_labels_alone()
    {
        var plan = PlanOf(Signs + "controls: true\nmatrix: { attack: [grid, none], defense: [{ use: chain, of: [jpeg, clp] }, asset] }");

        Assert.Equal(
            [
                "grid 0 none supervised -", "grid 0 none fixmatch 3", "none - none supervised -", "none - none fixmatch 3",
                "grid 0.01 chain fixmatch 3", "grid 0.01 asset fixmatch 3", "none - chain fixmatch 3", "none - asset fixmatch 3",
            ],
            plan.Show("attack", "attack.rate", "defense", "algorithm", "algorithm.ratio"));
    }

    [Theory]
    [InlineData("controls: false")]
    [InlineData("controls: &none { defense: none }")]
    [InlineData("control: &none { defense: none }")]
    public void They_are_added_only_when_asked_for(string line) => Assert.Single(PlanOf($"{Signs}{line}\nmatrix: {{ attack: [grid] }}").Jobs);

    [Fact]
    public void A_list_of_controls_is_refused_with_the_remedy() =>
        Assert.Contains("under include", Assert.Single(Refusal(Signs + "controls: [none]\nmatrix: { attack: [grid] }")));

    [Fact]
    public void Traffic_signs_are_mirrored_only_when_asked_for()
    {
        bool[] Flips(params string[] overrides) =>
            [.. PlanOf(Signs + "matrix: { attack: [grid] }", overrides).Jobs.Select(job => job.Training!.Flip)];

        Assert.Equal([false, true], Flips("dataset=[gtsrb, cifar10]"));
        Assert.Equal([true, false], Flips("training.flip=[true, false]"));
        Assert.Equal(["True"], PlanOf(Signs + "matrix: { attack: [grid], training.flip: [true] }").Show("training.flip"));
    }

    [Theory]
    [InlineData("39", 39)]
    [InlineData("10%", 30)]
    [InlineData("all", 20)]
    public void Too_few_labels_for_a_covariance_are_refused_before_any_training(string labels, int trusted)
    {
        string yaml = $"base:\n  dataset: {{ use: folder, path: data, labels: {labels} }}\n  algorithm: fixmatch\n  defense: trusted-outliers";

        string message = Assert.Single(Refusal(() => PlanOf(yaml).Check(_ => new(new(3, 32, 32), ["cat", "dog"], [100, 200], 0), Services)));

        Assert.StartsWith("4:12: ", message);
        Assert.Contains($"{trusted} are too few. Set dataset.labels to 40 or more", message);
    }
}
