using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

/// <summary>A broken or ambiguous file gets one message, with line, column, cause and remedy.</summary>
public class RefusalTests
{
    [Theory]
    [InlineData("  seed: 1\n  seed: 2", "4:3", "repeated (first on line 3)", "keep one")]
    [InlineData("  training: { steps: 1 }\n  training.steps: 2", "4:19", "also set at", "keep one")]
    [InlineData("matrix:\n  defense: [{ use: upure, tau: 4 }]\n  defense.tau: [8]", "5:17", "also set at", "keep one")]
    [InlineData("\tseed: 1", "3:1", "a tab", "spaces")]
    [InlineData("  \tseed: 1", "3:3", "a tab", "spaces")]
    [InlineData("matrix:\n\tseed: [1]", "4:1", "a tab", "spaces")]
    [InlineData("matrix:\n  seed:\n  \t- 1", "5:3", "a tab", "spaces")]
    [InlineData("matrix:\n \tseed: [1]", "4:2", "a tab", "spaces")]
    [InlineData("\u00A0\u00A0seed: 1", "3:1", "no-break space", "spaces")]
    [InlineData("  seed:\u00A01", "3:8", "no-break space", "plain space")]
    [InlineData("```", "3:1", "Markdown", "remove")]
    [InlineData("  attack: { use: grid, target: \"\\uFFFE\" }", "3:32", "no class", "use one of")]
    [InlineData("  attack: grid\n  attack.rate: 0,05", "4:16", "has a comma", "write 0.05")]
    [InlineData("  attack: { use: grid, rate: 0,05 }", "3:30", "has a comma", "write 0.05")]
    [InlineData("  attack: { use: grid, rate: 0,2% }", "3:30", "has a comma", "write 0.2%")]
    [InlineData("  attack: { use: grid, rate: [0,01] }", "3:33", "has a comma", "write 0.01")]
    [InlineData("  attack: { use: sig, amplitude: [2,5, 4] }", "3:37", "has a comma", "write 2.5")]
    [InlineData("  training: { steps: 200,000 }", "3:22", "has a comma", "write 200_000")]
    [InlineData("  training: { steps: [200,000] }", "3:27", "has a comma", "write 200_000")]
    [InlineData("  training: { steps: 200.000 }", "3:22", "two ways", "without the point")]
    [InlineData("  training: { steps: 2.5 }", "3:22", "cannot be '2.5'", "whole number")]
    [InlineData("  training: { steps: 1e12 }", "3:22", "as high as 1e12", "at most 2147483647")]
    [InlineData("  training: { ema: .nan }", "3:20", "cannot be '.nan'", "a number")]
    [InlineData("  training:\n    steps:", "4:5", "has no value", "null for the default")]
    [InlineData("  training: 5", "3:3", "takes options", "steps")]
    [InlineData("  attack: { use: grid, rate: 5 }", "3:30", "as high as 5", "5% if you mean percent")]
    [InlineData("  attack: { use: grid, target: hors }", "3:32", "no class 'hors'", "'horse'?")]
    [InlineData("  attack: { use: grid, target: 10 }", "3:32", "no class '10'", "from 0 to 9")]
    [InlineData("  attack: { rate: 0.1 }", "3:13", "no job has an attack", "'use'")]
    [InlineData("  attack: { use: grid, rat: 0.1 }\nmatrix: { attack: [sig] }", "3:24", "grid has no option 'rat'", "'rate'?")]
    [InlineData("  attack: { use: none, rat: 0.1 }\nmatrix: { attack: [sig] }", "3:24", "no option 'rat'", "'rate'?")]
    [InlineData("  attack: { use: gird, rate: 0.1 }", "3:18", "no attack 'gird'", "'grid'?")]
    [InlineData("  defense: { use: median-filter, tau: 8 }", "3:34", "median-filter has no option 'tau'", "use one of")]
    [InlineData("  defense: { use: upure, sigma: 4 }", "3:26", "upure has no option 'sigma'", "'strategy.sigma'?")]
    [InlineData("  defense: { use: upure, strategy: turn-to-zero, strategy.sigma: 4 }", "3:50", "turn-to-zero has no option 'sigma'", "remove it")]
    [InlineData("  defense: { use: upure, region: bend }", "3:34", "cannot be 'bend'", "'band'?")]
    [InlineData("  defense: { use: upure, tau: 33 }", "3:31", "33", "32")]
    [InlineData("  defense: nad", "3:12", "trains none", "name an algorithm")]
    [InlineData("  defence: upure", "3:3", "no key 'defence'", "'defense'?")]
    [InlineData("  dataset.labels: 5", "3:19", "10 classes", "at least that many")]
    [InlineData("  dataset.path: \"data\\new\"", "3:17", "control character", "single quotes")]
    [InlineData("  dataset.path: \"data\\cifar\"", "3:17", "escape", "single quotes")]
    [InlineData("  matrix: { seed: [1] }", "3:3", "no key 'matrix'", "top of the file")]
    [InlineData("seed: 1", "3:1", "no top-level key 'seed'", "under base or matrix")]
    [InlineData("matrx: &m { seed: [1] }", "3:1", "no top-level key 'matrx'", "'matrix'?")]
    [InlineData("matrix:\n  seed: []", "4:3", "axis 'seed' is empty", "give it a value")]
    [InlineData("matrix:\n  defense:", "4:3", "axis 'defense' is empty", "give it a value")]
    [InlineData("matrix:\n  defense:\n    - upure\n    -", "4:3", "has no value", "write one")]
    [InlineData("  seed: []", "3:9", "is empty", "give it a value")]
    [InlineData("matrix: { seed: [1, 2], attack: [grid] }\nzip: [[seed, attack]]", "4:7", "seed has 2, attack has 1", "same number")]
    [InlineData("matrix: { seed: [1], attack: [grid] }\nzip: [[seed, atack]]", "4:14", "no axis 'atack'", "'attack'?")]
    [InlineData("matrix: { defense: [none, depud], defense.tau: [4, 8] }", "3:35", "has an option 'tau'", "use one of")]
    [InlineData("matrix: { seed: [0, 1] }\nexclude: [{ seed: 2 }]", "4:19", "seed is never '2'", "use one of 0, 1")]
    [InlineData("matrix: { seed: [0, 1] }\nexclude: [{ seed: [0, 1] }]", "4:11", "every job is excluded", "narrow")]
    [InlineData("matrix: { seed: [0, 1] }\nexclude: [{}]", "4:11", "no condition", "remove it")]
    [InlineData("matrix: { attack: [grid, sig] }\nexclude: [{ attack: [sig, gird] }]", "4:27", "no attack 'gird'", "'grid'?")]
    [InlineData("matrix: { attack: [grid, sig] }\nexclude: [{ attack.rat: 0.1 }]", "4:13", "none has the key", "'attack.rate'?")]
    [InlineData("matrix: { algorithm: [uda] }\nrules: [{ when: { algorithm: mixmatch }, set: { seed: 1 } }]", "4:30", "rule matches no job", "use one of uda")]
    [InlineData("rules: [{ when: { defense: nad }, set: { seed: 1 } }]", "3:28", "rule matches no job", "use one of none")]
    [InlineData("  seed: 1\nrules: [{ when: { seed: 2 }, set: { attack: grid } }]", "4:25", "rule matches no job", "use one of 1")]
    [InlineData("  algorithm: uda\nexclude: [{ algorithm: mixmatch }]", "4:24", "exclude matches no job", "use one of uda")]
    [InlineData("rules: [{ if: { seed: 0 }, set: { seed: 1 } }]", "3:9", "'when' and 'set'", "write")]
    [InlineData("  seed: *one", "3:9", "no finished anchor", "write &one")]
    [InlineData("  seed: &loop [*loop]", "3:16", "no finished anchor", "earlier value")]
    [InlineData("  dataset.path: !env DATA", "3:17", "tag '!env'", "the value itself")]
    [InlineData("  attack: { use: none, indices: a.txt }", "3:24", "no job has an attack", "remove the key")]
    [InlineData("  defense: { use: none, tau: 8 }", "3:25", "no job has a defense", "remove the key")]
    [InlineData("  attack: { use: narcissus, target: all2all }", "3:37", "aims at one class", "name a class")]
    [InlineData("  defense: { use: clp, strength: auto }\n  algorithm: uda\n  dataset.labels: all", "3:34", "at most 0", "lower")]
    [InlineData("  dataset.validation: 10%\n  attack: { use: grid, indices: a.txt }", "3:23", "would name others", "remove one")]
    [InlineData("  dataset.validation: 10", "3:23", "as high as 10", "at most 0.9")]
    [InlineData("display: { defence: { none: Nothing } }", "3:12", "no key 'defence'", "'defense'?")]
    [InlineData("display: { defense: { none: A, clp: A } }", "3:37", "both be called", "otherwise")]
    [InlineData("display: { defense: [clp] }", "3:21", "keys with values", "for example")]
    [InlineData("---\nbase: {}", "4:1", "second document", "one experiment")]
    public void NamesThePlaceTheCauseAndTheRemedy(string lines, string place, string cause, string remedy)
    {
        string message = Assert.Single(Refusal(Cifar + lines));
        Assert.StartsWith($"{place}: ", message);
        Assert.Contains(cause, message);
        Assert.Contains(remedy, message[(message.IndexOf(cause, StringComparison.Ordinal) + cause.Length)..]);
    }

    [Fact]
    public void ListsEveryMistakeOnceInTheOrderOfTheFile() => Assert.Equal(
        ["3:14", "4:15", "6:23", "7:16", "8:3", "argument 'x=1'"],
        Refusal(Cifar + """
              algorithm: fixmatc
              training: { step: 1 }
            matrix:
              attack: [grid, sig, gird]
              seed: [0, 1, -1]
              seed: [2]
            """, "x=1").Select(line => line.Split(": ")[0]));

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("# nothing yet\n", "the file is empty")]
    [InlineData("just words", "no experiment file")]
    [InlineData("name: x", "no dataset is named")]
    [InlineData("base: { dataset: folder }", "dataset.path")]
    [InlineData("PK\u0003\u0004\0\0", "not a text file")]
    public void SaysWhatAFileLacks(string text, string cause) => Assert.Contains(cause, Assert.Single(Refusal(text)));

    [Fact]
    public void SuggestsAFileThatExists()
    {
        using var folder = new TempFolder();
        folder.Write("grid.yaml", Cifar);
        Assert.EndsWith("did you mean 'grid.yaml'?", Assert.Single(Refusal(() => PlanFile(folder["grid.yml"]))));
        Assert.Contains("this is a folder", Assert.Single(Refusal(() => PlanFile(folder.Root))));
    }
}
