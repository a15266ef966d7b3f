using System.Globalization;
using System.Text;
using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

/// <summary>A file as people really save it gives the jobs of a clean one.</summary>
public class SpellingTests
{
    private const string Clean = """
        name: Müller
        base:
          dataset: { use: cifar10, path: données/cifar }
          attack: { use: sig, rate: 0.007, target: 7 }
          algorithm: fixmatch
          training: { steps: 200000, learning_rate: 0.001 }
        matrix:
          defense: [i-bau, { use: upure, strategy: turn-to-zero }]
          seed: [0, 1]

        """;

    private static readonly string[] Expected = PlanOf(Clean).Ids();

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(12001, true)]
    [InlineData(1252, false)]
    public void AnyEncoding(int codePage, bool mark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var plan = PlanOf(encoding.GetBytes((mark ? "\uFEFF" : "") + Clean));
        Assert.Equal(Expected, plan.Ids());
        Assert.Equal("Müller", plan.Name);
        Assert.Equal(codePage == 1252 ? 1 : 0, plan.Warnings.Count);
    }

    [Fact]
    public void AnotherCodePageIsNeverMisreadInSilence()
    {
        static Plan Saved(int codePage, string line) =>
            PlanOf(CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes($"base: {{ dataset: shapes }}\n{line}"));

        Assert.Contains(":2:7: read as Windows-1252, this is 'Îïûò'", Assert.Single(Saved(1251, "name: Опыт").Warnings));
        Assert.StartsWith("2:7: the file is neither UTF-8 nor", Assert.Single(Refusal(() => Saved(932, "name: 初回"))));
        Assert.Empty(Saved(932, "name: first # 初回").Warnings);
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", " \t# note\n\n")]
    [InlineData("name:", "%YAML 1.2\n---\nname:")]
    [InlineData("[0, 1]\n", "[0, 1]\n...\n")]
    [InlineData("[0, 1]\n", "[0, 1]\n---\n")]
    [InlineData("[0, 1]\n", "[0,1,0,]\nexclude:\nrules: []\nzip: ~")]
    [InlineData("fixmatch", "FixMatch")]
    [InlineData("fixmatch", "{ use: 'fixmatch', threshold: 95%, ratio: 7.0 }\n  model: wrn")]
    [InlineData("turn-to-zero", "turn_to_zero")]
    [InlineData("turn-to-zero", "{ use: TurnToZero }, tau: 16")]
    [InlineData("i-bau", "I-BAU")]
    [InlineData("learning_rate", "Learning-Rate")]
    [InlineData("matrix", "MATRIX")]
    [InlineData("0.001", "1e-3")]
    [InlineData("[0, 1]", "[-0, 1.0]")]
    [InlineData("0.001", "\".001\"")]
    [InlineData("0.001", "!!float 1.0E-03")]
    [InlineData("200000", "200_000")]
    [InlineData("200000", "2e5")]
    [InlineData("0.007", "0.7%")]
    [InlineData("0.007", "0.7 %")]
    [InlineData("target: 7", "target: Horse")]
    [InlineData("données/cifar", @".\données\cifar\")]
    [InlineData("données/cifar", "other/../données//cifar/")]
    [InlineData("attack: { use: sig, rate: 0.007, target: 7 }", "attack.target: 7\n  attack.rate: 0.007\n  attack.use: sig")]
    [InlineData("{ use: sig, rate: 0.007, target: 7 }", "{ <<: { use: grid, target: 7 }, use: sig, rate: 0.007 }")]
    [InlineData("{ use: sig, rate: 0.007, target: 7 }", "{ use: sig, rate: 0.007, <<: { use: grid, target: 7 } }")]
    [InlineData("{ use: sig, rate: 0.007, target: 7 }", "{ <<: [{ use: sig, rate: 0.007 }, { rate: 1, target: 7 }] }")]
    public void AnySpelling(string clean, string typed)
    {
        Assert.Contains(clean, Clean);
        Assert.Equal(Expected, PlanOf(Clean.Replace(clean, typed)).Ids());
    }

    [Theory]
    [InlineData("x-shared: [&a { use: sig, rate: 1 }, 5]", "{ <<: *a, rate: 0.007, target: 7 }")]
    [InlineData("defaults: &a { use: sig, rate: 1 }", "{ rate: 0.007, target: 7, <<: *a }")]
    [InlineData("anchors: { poison: &a { use: sig, rate: 0.007, target: 7 } }", "*a")]
    public void AnchorsMayHaveAKeyOfTheirOwn(string definition, string attack) =>
        Assert.Equal(Expected, PlanOf($"{definition}\n{Clean.Replace("{ use: sig, rate: 0.007, target: 7 }", attack)}").Ids());

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void AnyLocale(string name)
    {
        string[] expected = Expected;
        var before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new(name);
            Assert.Equal("0,5", 0.5.ToString(CultureInfo.CurrentCulture));
            Assert.Equal(
                expected,
                PlanOf(Clean.Replace("fixmatch", "FIXMATCH").Replace("i-bau", "I-BAU").Replace("training", "TRAINING")).Ids());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void MinusZeroIsZero() =>
        Assert.Equal(PlanOf(Clean, "attack.rate=0").Ids(), PlanOf(Clean, "attack.rate=-0.0").Ids());

    [Fact]
    public void APathMeansTheSameFromTheFileAndFromTheCommandLine()
    {
        using var folder = new TempFolder();
        string file = folder.Write("experiments/x.yaml", Cifar + "  dataset.path: ../data");
        string fromHere = Path.GetRelativePath(Environment.CurrentDirectory, folder["data"]);
        Assert.Equal(["../data"], PlanFile(file).Show("dataset.path"));
        Assert.Equal(PlanFile(file).Ids(), PlanFile(file, $"dataset.path={fromHere}").Ids());
        Assert.Equal(["a #1"], PlanFile(file, $"dataset.path={folder["experiments/a #1"]}").Show("dataset.path"));
        Assert.Equal([folder["data"].Replace('\\', '/')], PlanFile(file, $"dataset.path={folder["data"]}").Show("dataset.path"));
    }

    [Theory]
    [InlineData("~/data")]
    [InlineData(@"~\data")]
    public void ATildeIsTheHomeFolder(string path) => Assert.Equal(
        Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify),
            "data"),
        PlanOf(Cifar + $"  dataset.path: {path}").Jobs[0].Dataset.Options["path"]);
}
