using System.Buffers.Binary;
using CsCheck;
using static UPure.Pools.Tests.Archives;

namespace UPure.Pools.Tests;

public sealed class ArchiveTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Kinds => ["pool.zip", "pool.tar", "pool.tar.gz"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_packed_folder_keeps_its_order_and_its_list_follows(string name)
    {
        folder.Write(name, Pack(
            name, ("./metadata.csv", "file_name,label\ndog/é.jpg,1\ncat/1.jpg,0\ncat/bad.jpg,0\n"u8.ToArray()),
            ("./dog/é.jpg", Png(0)),
            ("./cat/bad.jpg", [1, 2, 3]), ("./cat/1.jpg", Png(1)), ("__MACOSX/cat/._1.jpg", [0])));

        var (_, faults) = folder.Run(name, "out", Rewrite.Inverter(), keepFormat: false);
        using var output = Pool.Open(folder[$"out/{name}"]);

        Assert.Equal("cat/bad.jpg", faults.Single().Path);
        Assert.Equal(["metadata.csv", "dog/é.png", "cat/1.png"], Archives.Names(output.Root));
        Assert.Equal("file_name,label\ndog/é.png,1\ncat/1.png,0\n"u8, output.ReadFile("metadata.csv"));
        Assert.Equal(Pictures.Scene(1).Pixels.Select(level => (byte)~level), output.Read(1)!.Pixels);
        Assert.Equal(["cat", "dog"], output.Folders);
    }

    [Fact]
    public void A_sample_goes_whole_and_its_mask_is_not_edited()
    {
        folder.Write("in/train-000.tar", Pack(
            ".tar", [.. Samples(3), ("002.seg.png", Png(9)), ("003.a.png", Png(3)), ("003.b.png", Png(4)), ("003.txt", [])]));
        folder.Write("in/sizes.json", """{"train-000.tar": 4}""");

        var (written, _) = folder.Run("in", "out", Rewrite.Inverter(), keepFormat: false, entry => entry.Index is 1 or 3);
        using var output = Pool.Open(folder["out"]);

        Assert.Equal(["000.cls", "000.png", "002.cls", "002.png", "002.seg.png"], Archives.Names(folder["out/train-000.tar"]));
        Assert.Equal([(0, "train"), (2, "train")], output.Entries.Select(entry => (entry.Label!.Value, entry.Split!)));
        Assert.Equal(Png(9), output.ReadFile("train-000.tar/002.seg.png"));
        Assert.Equal("""{"train-000.tar":2}""", File.ReadAllText(folder["out/sizes.json"]));
        Assert.Contains("003.b.png", written.Warnings.Single());
    }

    [Theory]
    [InlineData("1.tar")]
    [InlineData("1.tar.gz")]
    public void A_shard_that_is_cut_short_gives_its_whole_samples(string name)
    {
        byte[] shard = Pack(name, Samples(40, first: 5));
        folder.Write("in/0.tar", Pack(".tar", Samples(5)));
        folder.Write($"in/{name}", shard[..(shard.Length * 3 / 4)]);
        folder.Write("in/2.tar", "<html>404</html>");

        var (written, faults) = folder.Run("in", "out");
        using var output = Pool.Open(folder["out"]);

        Assert.Equal([name, "2.tar"], faults.Select(fault => fault.Path));
        Assert.InRange(written.Images, 25, 35);
        Assert.Equal(Enumerable.Range(0, written.Images), output.Entries.Select(entry => entry.Label!.Value));
        Assert.Equal(2 * (written.Images - 5), Archives.Names(folder[$"out/{name}"]).Length);
        Assert.Empty(output.Faults);
    }

    [Fact]
    public void A_wrong_checksum_fails_its_member_alone()
    {
        byte[] zip = Pack(".zip", ("a.txt", "a caption"u8.ToArray()), ("a.png", Png(0)), ("b.png", Png(1)));
        zip[zip.AsSpan().IndexOf("caption"u8)] ^= 1;
        folder.Write("in.zip", zip);

        Assert.Contains("a.txt is damaged. Its checksum is wrong", folder.Run("in.zip", "out.zip").Faults.Single().Message);
        Assert.Equal(["a.png", "b.png"], Archives.Names(folder["out.zip"]));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void No_path_leads_out_of_the_output(string name)
    {
        folder.Write($"in/{name}", Pack(name, ("../up.png", Png(0)), (@"a\..\..\up.txt", [1]), ("C:/drive.png", Png(1)), ("/root.png", Png(2))));

        Assert.Equal(3, folder.Run("in", "deep/out").Faults.Count(fault => fault.Message.Contains("leads out")));
        Assert.Equal([$"deep/out/{name}", $"in/{name}"], folder.Files(""));
        Assert.Equal("root.png", Archive.Members(folder[$"deep/out/{name}"], 9, default).Single().Header.Name);
    }

    [Fact]
    public void Archives_within_archives_are_read_and_written_up_to_a_depth()
    {
        byte[] two = Pack(".tar.gz", ("cat.tar", Pack(".tar", ("1.jpg", Png(1)), ("2.jpg", Png(2)))),
            ("dog.zip", Pack(".zip", ("3.jpg", Png(3)))));
        folder.Write("three.zip", Pack(".zip", ("all.tar.gz", two)));
        folder.Write("four.zip", Pack(".zip", ("three.zip", File.ReadAllBytes(folder["three.zip"]))));

        folder.Run("three.zip", "out.zip", Rewrite.Inverter(), keepFormat: false, entry => entry.Index == 0);
        using var output = Pool.Open(folder["out.zip"]);

        Assert.Equal(["all.tar.gz/cat.tar/2.png", "all.tar.gz/dog.zip/3.png"], output.Entries.Select(entry => entry.Name));
        Assert.Contains("within 3 archives", Assert.Throws<InputException>(() => Pool.Open(folder["four.zip"])).Message);
    }

    [Fact]
    public void An_archive_that_states_a_huge_content_is_refused_unread()
    {
        byte[] zip = Pack(".zip", ("a.png", Png(0)));
        BinaryPrimitives.WriteUInt32LittleEndian(zip.AsSpan(zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 4_000_000_000);

        Assert.Contains("The limit is 200 times its size",
            Assert.Throws<InputException>(() => Pool.Open(folder.Write("in.zip", zip))).Message);
    }

    [Fact]
    public void Images_in_a_format_that_is_not_read_do_not_pass_unseen()
    {
        folder.Save("in/preview.png", Pictures.Scene(0));
        folder.Write("in/data-00000.arrow", "rows");

        Assert.Contains("may hold images", folder.Run("in", "out").Faults.Single().Message);
        Assert.Equal(["preview.png"], folder.Files("out"));
    }

    [Fact]
    public void A_forward_stream_reads_the_same_in_any_order()
    {
        byte[] content = new byte[700_000];
        new Random(0).NextBytes(content);
        Gen.Select(Gen.Int[0, 600_000], Gen.Int[0, 100_000]).Array[1, 12].Sample(
            reads =>
            {
                using var stream = new Rewinder(() => new MemoryStream(content));
                return reads.All(read =>
                    stream.ReadBytes(read.Item1, read.Item2).AsSpan().SequenceEqual(content.AsSpan(read.Item1, read.Item2)));
            },
            seed: "0000000000a2", iter: 50, threads: 1);
    }
}
