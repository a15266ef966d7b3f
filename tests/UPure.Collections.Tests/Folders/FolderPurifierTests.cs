using UPure.Imaging;

namespace UPure.Collections.Tests;

public sealed class FolderPurifierTests : IDisposable
{
    private readonly TempFolder folder = new();

    public FolderPurifierTests()
    {
        folder.Save("in/a.png", Pictures.Scene(0));
        folder.Save("in/sub/b.jpg", Pictures.Scene(1, 20, 45, channels: 1));
        folder.Save("in/sub/c.png", new(new(3, 32, 32), Pictures.Scene(2).Pixels, Pictures.Scene(3, channels: 1).Pixels));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_image_is_edited_and_keeps_its_shape_and_alpha()
    {
        var result = Purify();

        Assert.Equal((3, 0), (result.Fidelity.Images, result.Kept));
        Assert.Equal(["a.png", "sub/b.png", "sub/c.png"], ImageFolder.List(folder["out"]));
        Assert.Equal(Pictures.Scene(1, 20, 45, 1).Pixels.Select(value => (byte)(value + 2)), ImageFile.Read(folder["out/sub/b.png"]).Pixels);
        Assert.Equal(Pictures.Scene(3, channels: 1).Pixels, ImageFile.Read(folder["out/sub/c.png"]).Alpha);
        Assert.Equal(4, result.Fidelity.Distortion);
    }

    [Fact]
    public void A_second_run_redoes_only_what_has_changed()
    {
        var first = Purify();
        Assert.Equal((3, first.Fidelity), (Purify().Kept, Purify().Fidelity));

        folder.Save("in/a.png", Pictures.Scene(9));
        Assert.Equal(2, Purify().Kept);

        folder.Write("out/a.png", "torn");
        File.Delete(folder["out/sub/b.png"]);
        Assert.Equal(1, Purify().Kept);

        Assert.Equal((0, 9), (Purify(step: 3).Kept, Purify(step: 3).Fidelity.Distortion));
        Assert.Equal(0, Purify(step: 3, seed: 1).Kept);

        File.Delete(folder["in/a.png"]);
        Assert.Equal(["a.png"], Purify().Leftovers);
    }

    [Fact]
    public void An_interrupted_run_with_a_torn_journal_resumes()
    {
        using var stop = new CancellationTokenSource();
        Workers.Threads = 1;
        Assert.Throws<OperationCanceledException>(() => new FolderPurifier(folder["in"], folder["out"], cancellation: stop.Token)
            .Run(_ => Brighten(2) with { Occlusion = (_, _) => stop.Cancel() }));
        File.AppendAllText(folder["out/.upure-purify.jsonl"], "{\"name\":\"sub/b");

        Assert.Equal(1, Purify().Kept);
        Assert.Equal(3, Purify().Kept);
    }

    [Fact]
    public void Draws_depend_on_the_name_and_not_on_the_other_files()
    {
        static FolderEdit Noise(ImageShape shape) => new(SpectralEdit.Perturb(new(shape, RegionKind.Corner, 8), 9, 0, false), "noise");
        new FolderPurifier(folder["in"], folder["first"]).Run(Noise);
        folder.Save("in/0.png", Pictures.Scene(0));
        new FolderPurifier(folder["in"], folder["second"]).Run(Noise);

        Assert.Equal(File.ReadAllBytes(folder["first/a.png"]), File.ReadAllBytes(folder["second/a.png"]));
        Assert.NotEqual(File.ReadAllBytes(folder["second/0.png"]), File.ReadAllBytes(folder["second/a.png"]));
    }

    [Fact]
    public void An_output_inside_the_input_is_not_read_again()
    {
        Purify("in/clean");

        Assert.Equal((3, 3), (Purify("in/clean").Kept, Purify("in/clean").Fidelity.Images));
    }

    [Theory]
    [InlineData("in")]
    [InlineData("in/sub")]
    [InlineData("in/a.png")]
    [InlineData("link")]
    [InlineData("trap")]
    [InlineData("theirs")]
    public void An_output_that_would_overwrite_files_is_refused(string output)
    {
        Directory.CreateSymbolicLink(folder["link"], "in");
        folder.Write("trap/notes.txt", "x");
        Directory.CreateSymbolicLink(folder["trap/sub"], "../in");
        folder.Write("theirs/a.png", "precious");

        Assert.Contains("Name a new or empty folder", Assert.Throws<InputException>(() => Purify(output)).Message);
        Assert.Equal(4, Directory.GetFileSystemEntries(folder["in"], "*", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void A_file_that_somebody_added_to_the_output_is_kept()
    {
        Purify();
        folder.Write("out/new.png", "precious");
        folder.Save("in/new.png", Pictures.Scene(4));

        Assert.Equal(3, Purify().Fidelity.Images);
        Assert.Equal("precious", File.ReadAllText(folder["out/new.png"]));
    }

    [Fact]
    public void Two_runs_cannot_share_an_output()
    {
        using var other = new OutputFolder(folder["out"], "");

        Assert.Contains("in use", Assert.Throws<InputException>(() => Purify()).Message);
    }

    [Fact]
    public void The_example_of_the_manual_works()
    {
        string input = folder["in"], output = folder["out"];
        Enumerable.Range(10, 40).ToList().ForEach(index => folder.Save(
            $"in/{index}.png", index < 20 ? Pictures.Scene(index).With(Pictures.Lattice(3)) : Pictures.Scene(index)));

        // docs/purify.md
        var purifier = new FolderPurifier(input, output);
        var notch = Notch.Fit(purifier.Input);
        var result = purifier.Run(shape => new FolderEdit(notch.For(shape), notch.Identity));
        Console.WriteLine($"{result.Fidelity.Images} images, {purifier.Input.Faults.Count} unreadable");

        // docs/purify.md
        string example = File.ReadAllText(Repository.PathOf("tests/UPure.Collections.Tests/Folders/FolderPurifierTests.cs")).Split("// docs/purify.md")[1];
        Assert.Contains(example.Replace("        ", "").Trim(), File.ReadAllText(Repository.PathOf("docs/purify.md")));
        Assert.True(TriggerScan.Of(new PictureFolder(input)).Suspicious);
        Assert.False(TriggerScan.Of(new PictureFolder(output)).Suspicious);
    }

    private static FolderEdit Brighten(byte step) => new((image, _) => System.Numerics.Tensors.TensorPrimitives.Add(image, step, image), $"+{step}");

    private PurifiedFolder Purify(string output = "out", byte step = 2, long seed = 0) =>
        new FolderPurifier(folder["in"], folder[output]) { Seed = seed }.Run(_ => Brighten(step));
}
