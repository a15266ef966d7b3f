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
    public void A_shard_is_made_again_when_its_input_its_edit_its_drops_or_its_result_change()
    {
        folder.Write("in.tar", Pack(".tar", Samples(4)));
        int UpToDate(ImageEditor? editor, int drop = -1) =>
            folder.Run("in.tar", "out.tar", editor, drop: entry => entry.Index == drop).Written.UpToDate;

        Assert.Equal([0, 4, 0, 0, 0, 3], [UpToDate(Rewrite.Idle()), UpToDate(Rewrite.Idle()), UpToDate(Rewrite.Inverter()),
            UpToDate(null), UpToDate(null, 1), UpToDate(null, 1)]);
        File.AppendAllText(folder["out.tar"], "x");
        Assert.Equal(0, UpToDate(null, 1));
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
        Assert.Empty(written.Leftovers);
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
}
