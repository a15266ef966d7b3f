using UPure.Workspaces;

namespace UPure.Exchange.Tests;

public sealed class CommandTests : IDisposable
{
    private const string Data = "base:\n  dataset: { use: shapes, train: 60, test: 20, labels: 20, size: 16 }\n";
    private const string Start = "import json, os, sys, numpy as np\nos.chdir(sys.argv[-1])\njob = json.load(open('job.json'))\n";

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void Each_script_of_upure_new_runs()
    {
        string[] kinds = ["attack", "filter", "purifier", "repair", "guard"];
        string[] lines = Array.ConvertAll(kinds, kind =>
        {
            lab.Run("new", kind, $"my-{kind}", "--python", "--out", ".").Expect();
            return File.ReadLines(lab.Folder[kind == "attack" ? "experiment.yaml" : $"my-{kind}.yaml"]).Single(
                line => line.Contains("use: command"));
        });
        string steps = string.Join(", ", lines[1..].Select(line => line.TrimStart(' ', '-')));
        lab.Folder.Write(
            "e.yaml",
            $"{Data}{lines[0]}\n  defense: {{ use: chain, of: [{steps}] }}\n  algorithm: supervised\n  model: " +
            $"convnet\n  training: {{ steps: 5 }}\n");
        lab.Run("run", "e.yaml", "attack.rate=2%", "dataset.validation=20%").Expect();

        Assert.Subset(lab.Jobs()[0].Metrics.Keys.ToHashSet(),
            new HashSet<string> { "asr", "val.asr", "attack.psnr", "filter.auroc", "psnr", "guard.auroc" });
        Assert.Empty(Directory.GetDirectories(lab.Folder["tmp"], "upure-*"));
    }

    [Fact]
    public void A_filter_gets_what_its_threat_model_allows_and_runs_again_only_when_its_files_or_options_change()
    {
        lab.Folder.Write("helper.py", "");
        lab.Folder.Write("table.txt", "1");
        lab.Folder.Write("mine.py", "import helper\n" + Start + """
            pool = np.load('pool.npy')
            print('SAW', json.dumps([sorted(os.listdir()), pool.shape, str(pool.dtype), job['seed'], job['classes'][0], job['options']]))
            np.save('scores.npy', np.arange(len(pool)))
            np.save('threshold.npy', 53.5)
            json.dump({'answer': 42}, open('metrics.json', 'w'))
            """);
        lab.Folder.Write("e.yaml", Data + """
              seed: 7
              attack: { use: badnets, rate: 5% }
              defense: { use: command, kind: filter, run: python mine.py --table=table.txt, options: { k: 2, share: 5%, fast: true, mode: a } }
            """);
        List<string> Runs() => [.. Directory.GetFiles(lab.Folder[".upure/logs"]).SelectMany(File.ReadLines).Where(
            line => line.StartsWith("SAW", StringComparison.Ordinal))];

        lab.Run("plan", "e.yaml").Expect();
        Assert.False(Path.Exists(lab.Folder["__pycache__"]));
        lab.Run("run", "e.yaml").Expect();
        Assert.Equal(
            """SAW [["job.json", "labeled.npy", "labels.npy", "pool.npy"], [60, 16, 16, 3], "uint8", 7, "disc", {"fast": true, "k": 2, "mode": "a", "share": 0.05}]""",
            Runs().Single());
        var metrics = lab.Jobs()[0].Metrics;
        Assert.Equal((42, 6), (metrics["defense.answer"], Math.Round(57 * metrics["filter.fpr"] + 3 * metrics["filter.tpr"])));

        lab.Run("run", "e.yaml", "defense.drop=1%,2%", "defense.options.k=2,3").Expect();
        Assert.Equal(2, Runs().Count);
        foreach (var (count, file) in new[] { (3, "helper.py"), (4, "table.txt") })
        {
            lab.Folder.Write(file, "2");
            lab.Run("run", "e.yaml").Expect();
            Assert.Equal(count, Runs().Count);
        }
    }

    [Fact]
    public void Each_fault_of_a_command_is_named()
    {
        (string Kind, string Code, string Message)[] faults =
        [
            ("filter", "1 / 0", "exit code 1: ZeroDivisionError: division by zero"),
            ("filter", "", "left no scores.npy"),
            ("filter", "np.save('scores.npy', np.zeros(59))", "has the shape (59,), and must have (60,)"),
            ("filter", "np.save('scores.npy', np.where(np.arange(60) == 7, np.nan, 0))", "holds a NaN at index 7"),
            ("filter", "np.save('scores.npy', np.array([None] * 60))", "Save a plain array of numbers"),
            ("purifier", "np.save('purified.npy', np.load('pool.npy')[:, 1:])",
                "has the shape (60, 15, 16, 3), and must have (60, 16, 16, 3)"),
            ("purifier", "np.save('purified.npy', np.load('pool.npy') / 60 - 2)", "Clip its images"),
        ];
        var defenses = faults.Select((fault, index) =>
            $"{{ use: command, kind: {fault.Kind}, run: python {Path.GetFileName(lab.Folder.Write($"{index}.py", Start + fault.Code))} }}");
        lab.Folder.Write(
            "e.yaml",
            $"{Data}matrix:\n  defense: [{string.Join(", ", defenses)}, " +
            $"{{ use: command, kind: filter, run: no-such-program }}]\n");

        string error = lab.Run("run", "e.yaml").Expect(1).Error;

        Assert.All([.. faults.Select(fault => fault.Message), "File \"", "there is no program 'no-such-program'"],
            (string message) => Assert.Contains(message, error));
    }

    [Fact]
    public void A_purifier_may_give_floats_with_their_channels_first()
    {
        lab.Folder.Write(
            "mine.py", Start + "np.save('purified.npy', (np.load('pool.npy') ^ 1).transpose(0, 3, 1, 2).astype('f4') / 255)");
        lab.Folder.Write("e.yaml", Data + "  defense: { use: command, kind: purifier, run: python mine.py }");
        lab.Run("run", "e.yaml").Expect();

        Assert.Equal(20 * Math.Log10(255), lab.Jobs()[0].Metrics["psnr"], 3);
    }

    [Fact]
    public void A_repair_may_change_the_graphs_weights()
    {
        lab.Folder.Write("mine.py", Start + """
            import onnx
            model = onnx.load('model.onnx')
            bias = next(tensor for tensor in model.graph.initializer if tensor.name == 'head.bias')
            bias.raw_data = np.float32([0, 0, 1e6] + [0] * 7).tobytes()
            onnx.save(model, 'repaired.onnx')
            """);
        lab.Folder.Write("e.yaml", Data + """
              attack: { use: badnets, rate: 0, target: 2 }
              defense: { use: command, kind: repair, run: python mine.py }
              algorithm: supervised
              model: convnet
              training: { steps: 5 }
            """);
        lab.Run("run", "e.yaml").Expect();

        Assert.Equal((0.1, 1), (lab.Jobs()[0].Metrics["ba"], lab.Jobs()[0].Metrics["asr"]));
    }

    [Theory]
    [InlineData("run: python a.py > out.txt, kind: filter", "no shell runs this line")]
    [InlineData("run: python a.py", "defense.kind has no default")]
    [InlineData("run: python a.py, kind: filter, k: 3", "command has no option 'k'")]
    [InlineData("run: python a.py, kind: purifier, model: true", "gets no model")]
    public void A_mistaken_entry_is_refused_by_the_plan(string options, string message)
    {
        lab.Folder.Write("e.yaml", $"{Data}  defense: {{ use: command, {options} }}");
        Assert.Contains(message, lab.Run("plan", "e.yaml").Expect(2).Error);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task A_stop_ends_all_that_the_command_started(string signal)
    {
        // The shell that started the second sleep is gone, so that one is nobody's child.
        lab.Folder.Write(
            "slow.sh", "(sleep 600 & echo $! > orphan); sleep 600 & echo $$ $! $(cat orphan) > ids.new; mv ids.new ids; wait");
        lab.Folder.Write("e.yaml", Data + "  defense: { use: command, kind: filter, run: sh slow.sh }");
        using var run = lab.Start("run", "e.yaml");
        await Lab.Until(() => File.Exists(lab.Folder["ids"]));
        string[] ids = File.ReadAllText(lab.Folder["ids"]).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        static bool IsAlive(string id) => Tool.Run("ps", ".", ["-o", "stat=", "-p", id]).Output.Trim() is [not 'Z', ..];
        Assert.Equal(3, ids.Count(IsAlive));

        Tool.Run("sh", ".", ["-c", $"kill -{signal} {run.Process.Id}"]).Expect();
        await Lab.Until(() => !ids.Any(IsAlive) && Directory.GetDirectories(lab.Folder["tmp"], "upure-command-*").Length == 0);

        Assert.NotEqual(0, run.Wait().ExitCode);
        Assert.NotEqual(Status.Failed, lab.Jobs()[0].Status);
    }
}
