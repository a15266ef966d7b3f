using System.Text.Json;

namespace UPure.Cli.Tests.Plugins;

public sealed class PluginsCommandTests
{
    private const string Rewrite = "UPURE_REWRITE_DOCS";

    [Theory]
    [InlineData("strategy", "add-perturbation notch replace-from-other turn-to-zero")]
    [InlineData("attacks", "adaptive-blend adaptive-waves badnets blended command ctrl files ftrojan grid interpolation narcissus sig texture wanet")]
    [InlineData("algorithm", "fixmatch flexmatch freematch mixmatch remixmatch softmatch supervised uda")]
    [InlineData(
        "defense",
        "activation-clustering asset bilateral-filter chain clp command depud fine-pruning fine-tuning frequency-detector gaussian-filter " +
        "i-bau invalidator jpeg median-filter nad neural-cleanse shrink-pad spectral-signatures strip trigger-scan trusted-outliers upure")]
    [InlineData("dataset", "cifar10 cifar100 fashion-mnist folder gtsrb shapes stl10 svhn")]
    [InlineData("Models", "convnet onnx resnet18 wrn")]
    [InlineData("Turn_To_Zero", "turn-to-zero")]
    public void A_kind_or_a_name_selects_plugins(string word, string names) =>
        Assert.Equal(
            names.Split(' '),
            Plugins(word, "--format", "json").Expect().Json.EnumerateArray().Select(plugin => Text(plugin, "name")));

    [Fact]
    public void A_plugins_options_are_shown_with_range_and_default() =>
        Assert.Matches(@"threshold +number 0 to 1 +0\.95 +The confidence", Plugins("fixmatch").Expect().Output);

    [Fact]
    public void A_misspelt_name_gets_a_suggestion() =>
        Assert.Contains("Did you mean 'fixmatch'?", Plugins("fixmach").Expect(2).Error);

    [Fact]
    public void The_manuals_reference_is_current()
    {
        string page = Repository.PathOf("docs/plugin-reference.md");
        string expected = $"""
            # Plugin reference

            This page is the output of `upure plugins --options --format markdown`, and a test keeps it so: run the tests with
            `{Rewrite}=1` to write it anew. To add a plugin, see [Writing a plugin](plugins.md).

            {Plugins("--options", "--format", "markdown").Expect().Output}
            """.ReplaceLineEndings("\n");
        if (Environment.GetEnvironmentVariable(Rewrite) == "1")
        {
            File.WriteAllText(page, expected);
        }

        Assert.True(File.ReadAllText(page) == expected, $"{page} is out of date. Run this test with {Rewrite}=1.");
    }

    private static string? Text(JsonElement element, string name) => element.GetProperty(name).GetString();

    private static ToolResult Plugins(params string[] arguments) => Tool.RunUPure(Repository.Root, ["plugins", .. arguments]);
}
