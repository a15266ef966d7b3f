using System.Text.Json;
using UPure.Imaging;
using static UPure.Cli.Tests.OwnData.Project;

namespace UPure.Cli.Tests.OwnData;

public sealed class OwnDataTests : IDisposable
{
    private readonly Project project = new();

    [Fact]
    public void Classes_that_differ_by_a_mirror_are_learnt_without_flips()
    {
        static Picture Ramp(int label, RandomStream random) => new(
            new(1, 16, 16),
            [.. Enumerable.Range(0, 256).Select(at => (byte)(random.Next(20) + 50 * (label == 0 ? at % 4 : 3 - at % 4)))]);
        project.Fill("set", ["left", "right"], _ => 100, Ramp);

        var jobs = project.Run("dataset.labels=all", "training.flip=true,false", "training.steps=80").Expect().Json;

        Assert.InRange(jobs[0].Metric("ba"), 0, 0.8);
        Assert.Equal(1, jobs[1].Metric("ba"));
    }

    [Fact]
    public void What_was_read_is_said_before_training_and_kept()
    {
        project.Fill("set/train", ["00001", "00002", "00003"], label => 5 + label);
        project.Fill("set/val", ["00001", "00002", "00003"], _ => 2);
        project.Write("set/train/00001/notes.txt", "No image.");

        string said = project.Run("training.steps=2", "attack={use: grid, rate: 0.1, target: 1}").Expect().Error;

        said = said[..said.IndexOf("1 job", StringComparison.Ordinal)];
        Assert.Contains("18 training and 6 test images in 3 classes, 16×16 colour", said);
        Assert.Matches(@"2 +00003 +7 +1 +2\n", said);
        Assert.Matches("(?s)test set is 'val'.*notes.txt.*target is the class '00002'", said);
        Assert.Matches("warning: Only 3 of the 18 training images keep their label.*labels: all", said);
        Assert.Matches("warning: attack.target 1 is the class '00002'.*write attack.target=00001", said);
        var kept = project.Recorded();
        Assert.Equal(
            ("[1,1,1]", "00002"), (kept.GetProperty("labeled_counts").GetRawText(), kept.GetProperty("target").GetString()));
        Assert.Equal(2, kept.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public void The_manuals_page_leads_from_photographs_to_predictions()
    {
        static Picture Photograph(int label, RandomStream random) =>
            Tinted(label, random, 32 + random.Next(30), 32 + random.Next(30));
        project.Fill("data/labeled", ["cat", "dog", "fox"], label => 80 >> label, Photograph);
        project.Fill("data/pool", ["a", "b", "c"], _ => 30, Photograph);
        project.Fill("new-photos", ["cat", "dog", "fox"], _ => 2, Photograph);
        project.Write("new-photos/torn.png", "No image.");
        project.Write("x.yaml", File.ReadAllText(Repository.PathOf("experiments/my-pool.yaml")));

        var job = project.Run("training.steps=25").Expect().Json[0];
        string id = job.Id();
        Assert.Equal((0, 0), (job.Metric("audit.before"), job.Metric("audit.after")));
        project.UPure("export", id[..6], "model.safetensors").Expect();
        var byFile = project.UPure("predict", "model.safetensors", "new-photos", "--format", "json").Expect(1);

        Assert.Contains("torn.png", byFile.Error);
        Assert.Contains("The model comes first", project.UPure("predict", "new-photos", "model.safetensors").Expect(2).Error);
        Assert.Equal(
            ["cat/0.png cat", "cat/1.png cat", "dog/0.png dog", "dog/1.png dog", "fox/0.png fox", "fox/1.png fox"],
            byFile.Json.EnumerateArray().Select(row => $"{row.GetProperty("path")} {row.GetProperty("class")}"));
        var byId = project.UPure("predict", id, "new-photos/fox/1.png", "--format", "json").Expect().Json[0];
        Assert.Equal(byFile.Json[5].GetProperty("confidence").GetDouble(), byId.GetProperty("confidence").GetDouble(), 1e-4);
    }

    [Fact]
    public void Given_weights_are_judged_as_they_are_and_can_be_repaired()
    {
        project.Fill("set", Animals, _ => 20);
        var trained = project.Run("dataset.labels=all", "attack=badnets").Expect().Json[0];
        project.UPure("export", trained.Id(), "given.pt").Expect();
        project.Write("sticker.png", Tinted(2, new(0), 12, 16));

        // Other data has other statistics, and the file's own must be used.
        project.Fill("other/train", Animals, _ => 5, (_, random) => Tinted(2, random));
        project.Fill("other/test", Animals, _ => 5);
        var judged = project.Run(
            "dataset.path=other", "dataset.labels=all", "model.weights=given.pt", "training.steps=0",
            "attack={use: badnets, image: sticker.png, position: top-left, target: cow, rate: 0}",
            "defense=[none, {use: fine-tuning, epochs: 1}]").Expect();

        Assert.Contains("convnet takes the weights of given.pt. Pixels are normalised as the file states.", judged.Error);
        Assert.Equal((1, 1, 1), (trained.Metric("ba"), judged.Json[0].Metric("ba"), judged.Json[0].Metric("asr")));
        Assert.Equal("finished", judged.Json[1].GetProperty("status").GetString());
        Assert.Contains("missing from the file", project.Run("model={use: wrn, depth: 10, weights: given.pt}").Expect(2).Error);
    }

    [Fact]
    public void A_resnet18_from_torchvision_goes_back_there_after_training_and_predicts_alike()
    {
        // The classes' order as folders is 0, 1, 10, 11, 2.
        string[] classes = ["0", "1", "2", "10", "11"];
        project.Fill("set", classes, _ => 10, (label, random) => Tinted(label, random, 32, 32));
        project.Fill("new", classes, _ => 20, (label, random) => Tinted(label, random, 32, 32));
        Python.RunCurrent(project.Root, """
            import torch, torchvision
            torch.manual_seed(0)
            torch.save(torchvision.models.resnet18().state_dict(), "start.pth")
            """);

        var run = project.Run("dataset.labels=all", "model={use: resnet18, weights: start.pth}",
            "training={steps: 20, learning_rate: 0.003}").Expect();
        project.UPure("export", run.Json[0].Id(), "model.pt").Expect();
        project.UPure("export", run.Json[0].Id(), "model.safetensors").Expect();
        var ours = project.UPure("predict", "model.pt", "new", "--format", "json").Expect().Json.EnumerateArray().ToList();

        string[] theirs = Python.RunCurrent(project.Root, $$"""
            {{File.ReadAllText(Repository.PathOf("docs/models.md")).Split("```python")[2].Split("```")[0]}}
            import json, safetensors
            with safetensors.safe_open("model.safetensors", "pt") as other:
                assert json.loads(other.metadata()["classes"]) == w["classes"] == ["0", "1", "10", "11", "2"]
                assert all(other.get_tensor(name).equal(w[name]) for name in [*model.state_dict(), "input.size", "input.mean"])
            assert w["input.size"].tolist() == [3, 32, 32] and round(w["input.mean"][0].item() / 255, 3) == 0.485
            print(*(classify("new/" + path) for path in {{JsonSerializer.Serialize(ours.Select(row => row.GetProperty("path")))}}), end="")
            """).Split(' ');

        Assert.Contains("has 1000 classes and the data has 5, so the head is made anew", run.Error);
        Assert.Equal(100, theirs.Length);
        Assert.Equal(theirs, ours.Select(row => row.GetProperty("class").GetString()));
        Assert.InRange(theirs.Distinct().Count(), 3, 5);
    }

    public void Dispose() => project.Dispose();
}
