using static UPure.Pools.Tests.Archives;

namespace UPure.Pools.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_run_that_dies_within_a_shard_goes_on_from_there()
    {
        folder.Write("in/0.tar", Pack(".tar", Samples(10)));
        folder.Write("in/1.tar", Pack(".tar", Samples(10, first: 10)));
        Workers.Threads = 1;
        int edits = 0;
        Assert.Throws<TimeoutException>(
            () => folder.Run("in", "out", Rewrite.Inverter(onEdit: () => _ = ++edits > 16 ? throw new TimeoutException() : 0)));
        string spool = Directory.GetFiles(folder["out"], "*.spool").Single();
        File.WriteAllBytes(spool, File.ReadAllBytes(spool)[..^10]);
        edits = 0;

        var resumed = folder.Run("in", "out", Rewrite.Inverter(onEdit: () => edits++)).Written;
        var fresh = folder.Run("in", "fresh", Rewrite.Inverter()).Written;

        Assert.Equal((5, 15), (edits, resumed.UpToDate));
        Assert.Equal(fresh.Fidelities, resumed.Fidelities);
        Assert.Equal(["0.tar", "1.tar"], folder.Files("out"));
        Assert.Equal(File.ReadAllBytes(folder["fresh/1.tar"]), File.ReadAllBytes(folder["out/1.tar"]));
    }

    [Fact]
    public void A_shard_is_made_again_when_its_input_its_edit_or_its_drops_change()
    {
        folder.Write("in.tar", Pack(".tar", Samples(4)));
        int UpToDate(ImageEditor? editor, int drop = -1) =>
            folder.Run("in.tar", "out.tar", editor, drop: entry => entry.Index == drop).Written.UpToDate;

        Assert.Equal([0, 4, 0, 0, 0, 3], [UpToDate(Rewrite.Idle()), UpToDate(Rewrite.Idle()), UpToDate(Rewrite.Inverter()),
            UpToDate(null), UpToDate(null, 1), UpToDate(null, 1)]);
        folder.Write("in.tar", Pack(".tar", Samples(4, first: 1)));
        Assert.Equal(0, UpToDate(null, 1));
    }

    [Fact]
    public void An_image_that_a_later_run_drops_leaves_the_output()
    {
        Array.ForEach(["a.jpg", "b.jpg"], name => folder.Write($"in/{name}", Png(0)));
        folder.Write("in/b.txt", "a caption");
        folder.Run("in", "out");

        var written = folder.Run("in", "out", drop: entry => entry.Name == "b.jpg").Written;

        Assert.Equal(["a.jpg"], folder.Files("out"));
        Assert.Empty(written.Unverified);
    }

    [Fact]
    public void Half_an_output_is_refused_until_it_is_finished()
    {
        Array.ForEach(["a/1.png", "a/2.png"], name => folder.Write($"in/{name}", Png(0)));
        Workers.Threads = 1;
        int edits = 0;
        Assert.Throws<TimeoutException>(
            () => folder.Run("in", "out", Rewrite.Inverter(onEdit: () => _ = ++edits > 1 ? throw new TimeoutException() : 0)));

        Assert.All(["out", "out/a", ""], path =>
            Assert.Contains("out is an unfinished output", Assert.Throws<InputException>(() => Pool.Open(folder[path])).Message));
        Assert.Empty(folder.Run("in", "out", Rewrite.Inverter()).Written.Unverified);
        Assert.Equal(["a/1.png", "a/2.png"], folder.Files("out"));
    }

    [Fact]
    public void A_file_that_the_user_has_changed_is_not_lost()
    {
        folder.Write("in/a.tar", Pack(".tar", Samples(1)));
        folder.Write("in/notes.csv", "ours");
        folder.Run("in/a.tar", "one.tar");
        folder.Run("in", "out");
        Array.ForEach(["one.tar", "out/notes.csv"], name => folder.Write(name, "theirs"));

        Assert.Contains("has changed since", Assert.Throws<InputException>(() => folder.Run("in/a.tar", "one.tar")).Message);
        string aside = folder.Run("in", "out").Written.Warnings.Single().Split("Your version is now ")[1].TrimEnd('.');

        Assert.All([folder["one.tar"], aside], path => Assert.Equal("theirs", File.ReadAllText(path)));
    }

    [Fact]
    public void Outputs_inside_the_input_are_no_part_of_it()
    {
        folder.Write("in/a.png", Png(0));

        Assert.All(["in/one", "in/two", "in/one"], output => Assert.Equal(1, folder.Run("in", output).Written.Images));
    }

    [Fact]
    public void A_used_output_holds_only_this_runs_images_or_is_unverified()
    {
        Array.ForEach(["a.jpg", "b.jpg"], name => folder.Write($"in/{name}", Png(0)));
        folder.Run("in", "out", Rewrite.Idle(), keepFormat: false);

        Assert.Empty(folder.Run("in", "out", drop: entry => entry.Index == 1).Written.Unverified);
        Assert.Equal(["a.jpg"], folder.Files("out"));
        folder.Write("out/c.png", Png(1));
        Assert.StartsWith("c.png is in the output, but", folder.Run("in", "out").Written.Unverified.Single());
    }

    [Theory]
    [InlineData("a.png", "b.png", "a.png holds another image")]
    [InlineData("a.txt", "b.txt", "a.txt is not in the output as it should be")]
    [InlineData("all.csv", "../swapped.csv", "all.csv does not give each image the row that it had")]
    public void The_check_does_not_trust_the_writer(string spoiled, string by, string message)
    {
        Array.ForEach(["a", "b", "c"], name => folder.Write($"in/{name}.png", Png(name[0])));
        Array.ForEach(["a", "b"], name => folder.Write($"in/{name}.txt", name));
        folder.Write("in/all.csv", "a.png,0\nb.png,1\nc.png,2\n");
        folder.Write("swapped.csv", "a.png,1\nb.png,0\n");
        using var pool = Pool.Open(folder["in"], new()
        {
            Progress = new Saboteur(() => File.Copy(folder[$"out/{by}"], folder[$"out/{spoiled}"], overwrite: true)),
        });

        Assert.StartsWith(message, new PoolWriter(pool, folder["out"]).Write("", [2]).Unverified.Single());
    }

    [Theory]
    [InlineData("in/0.tar", "in/0.tar", "would change the input")]
    [InlineData("in/0.tar", "in", "would change the input")]
    [InlineData("in/0.tar", "in/more/1.tar", "upure did not write it")]
    [InlineData("in/0.tar", "out.zip", "must end as 0.tar does")]
    [InlineData("in", "in/more", "would change the input")]
    public void An_output_that_would_cost_a_file_is_refused(string input, string output, string message)
    {
        Array.ForEach(["in/0.tar", "in/more/1.tar"], name => folder.Write(name, Pack(".tar", Samples(1))));

        Assert.Contains(message, Assert.Throws<InputException>(() => folder.Run(input, output)).Message);
        Assert.Equal(["in/0.tar", "in/more/1.tar"], folder.Files(""));
    }

    [Fact]
    public void Rows_of_one_table_get_draws_of_their_own()
    {
        folder.Write("data_batch_1.bin", new byte[2 * 3073]);
        var noise = new ImageEditor(
            _ => new FolderEdit((image, random) => image.Fill((byte)random.Next(256)), "fill"), 0, CpuEngine.Instance);

        var fidelities = folder.Run("data_batch_1.bin", "out", noise).Written.Fidelities;

        Assert.NotEqual(fidelities[0], fidelities[1]);
    }

    /// <summary>Acts between the writing and the check.</summary>
    private sealed class Saboteur(Action spoil) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value is ("Checking", _, 0))
            {
                spoil();
            }
        }
    }
}
