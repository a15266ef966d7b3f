using System.Formats.Tar;
using UPure.Imaging;
using static UPure.Datasets.Tests.Samples;

namespace UPure.Datasets.Tests;

public sealed class DamageTests(Samples samples) : IDisposable
{
    private readonly TempFolder folder = new();

    /// <summary>A data set, one of its forms, a file of that, and whether a checksum covers all that is read from it.</summary>
    public static TheoryData<string, string, string, bool> Files => new()
    {
        { "cifar10", "cifar10/binary", "/cifar-10-batches-bin/data_batch_10.bin", false },
        { "cifar10", "cifar10/python2", "/cifar-10-batches-py/data_batch_10", false },
        { "cifar100", "cifar100/protocol5", "/test", false },
        { "svhn", "svhn/plain", "/test_32x32.mat", false },
        { "svhn", "svhn/compressed", "/test_32x32.mat", true },
        { "stl10", "stl10/plain", "/stl10_binary/test_y.bin", false },
        { "fashion-mnist", "fashion-mnist/plain", "/t10k-images.idx3-ubyte", false },
        { "fashion-mnist", "fashion-mnist/plain", "/t10k-labels.idx1-ubyte", false },
        { "fashion-mnist", "fashion-mnist/gzipped", "/t10k-images-idx3-ubyte.gz", true },
        { "cifar10", "packed/cifar10/binary.tar", "", false },
        { "cifar10", "packed/cifar10/binary.tar.gz", "", true },
        { "stl10", "packed/stl10/plain.zip", "", true },
    };

    [Theory]
    [MemberData(nameof(Files))]
    public void A_mutated_file_gives_a_result_or_a_message_that_names_it(string name, string form, string file, bool hasChecksum)
    {
        string path = samples.CopyTo(form, folder[Path.GetFileName(form)]);
        byte[] original = File.ReadAllBytes(path + file);
        int refused = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            File.WriteAllBytes(path + file, Mutate(original, new(seed)));
            var fault = Record.Exception(
                hasChecksum ? () => AssertLoads(name, path) : new Action(() => Dataset(name, path).Load(new())));
            Assert.True(fault is null || (fault is InputException && fault.Message.Contains(path)), $"Seed {seed}: {fault}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 20, 300);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_truncated_file_is_refused_unless_nothing_was_lost(string name, string form, string file, bool _)
    {
        string path = samples.CopyTo(form, folder[Path.GetFileName(form)]);
        byte[] original = File.ReadAllBytes(path + file);
        int step = form.EndsWith(".tar", StringComparison.Ordinal) ? 512 : original.Length / 60 + 1;
        for (int length = 0; length < original.Length; length += step)
        {
            File.WriteAllBytes(path + file, original[..length]);
            var fault = Record.Exception(() => AssertLoads(name, path));
            Assert.True(
                fault is InputException || (fault is null && length > original.Length / 2), $"At {length} bytes: {fault}");
        }
    }

    [Theory]
    [InlineData("cifar10", "binary", "cifar-10-batches-bin/test_batch.bin",
        3073, 10, "image 2 has the label 10, but labels run from 0 to 9")]
    [InlineData("stl10", "plain", "stl10_binary/train_y.bin", 2, 0, "image 3 has the label 0, but labels run from 1 to 10")]
    [InlineData("fashion-mnist", "plain", "train-labels.idx1-ubyte", 8, 200, "image 1 has the label 200")]
    [InlineData("fashion-mnist", "plain", "train-images.idx3-ubyte", 4, 0x7F, "the limit is 32768 MiB")]
    [InlineData("fashion-mnist", "plain", "train-images.idx3-ubyte", 5, 0x08, "cut short")]
    [InlineData("fashion-mnist", "plain", "train-images.idx3-ubyte", 11, 32, "28×28")]
    [InlineData("svhn", "plain", "train_32x32.mat", 125, 2, "not -v7.3")]
    public void The_message_names_the_file_and_the_cause(
        string name, string form, string file, int offset, byte value, string cause)
    {
        samples.CopyTo($"{name}/{form}", folder.Root);
        byte[] bytes = File.ReadAllBytes(folder[file]);
        bytes[offset] = value;
        folder.Write(file, bytes);
        string message = CheapRefusal(name, folder.Root);
        Assert.Contains(Path.GetFileName(file), message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("other.bin", 40L << 30, TarEntryType.RegularFile, "unpacks to 40960 MiB")]
    [InlineData("data_batch_1", 600L << 20, TarEntryType.RegularFile, "the limit is 256 MiB")]
    [InlineData("data_batch_1.bin", 3073L * 300_000, TarEntryType.RegularFile, "cut short")]
    [InlineData("name", 2L << 20, TarEntryType.LongPath, "the limit of 1 MiB")]
    [InlineData("data_batch_1.bin", 0, TarEntryType.SymbolicLink, "link")]
    public void What_an_archive_only_states_is_refused_cheaply(string entry, long size, TarEntryType type, string cause) =>
        Assert.Contains(cause, CheapRefusal("cifar10", folder.Write("archive.tar", Archives.TarHeader(entry, size, type))));

    [Fact]
    public void An_archive_of_too_many_entries_is_refused()
    {
        // Gzip files may be joined end to end.
        byte[] thousand = Archives.Gzip([.. Enumerable.Repeat(Archives.TarHeader("a", 0), 1000).SelectMany(header => header)]);
        string archive = folder.Write("many.tgz", [.. Enumerable.Repeat(thousand, 1001).SelectMany(member => member)]);
        Assert.Contains("the limit of 1000000 entries", Refusal("cifar10", archive));
    }

    [Fact]
    public void A_zip_of_too_many_entries_is_refused_before_they_are_held_whatever_number_it_states()
    {
        byte[] entry = [.. "PK\u0001\u0002"u8, .. new byte[42]];
        byte[] end = [.. "PK\u0005\u0006"u8, 0, 0, 0, 0, 1, 0, 1, 0, 46, 0, 0, 0, 4, 0, 0, 0, 0, 0];
        string archive = folder.Write(
            "many.zip", [.. "PK\u0003\u0004"u8, .. Enumerable.Repeat(entry, 1_000_001).SelectMany(bytes => bytes), .. end]);

        Assert.Contains("the limit of 1000000 entries", CheapRefusal("cifar10", archive));
    }

    [Theory]
    [InlineData('}')]
    [InlineData(']')]
    [InlineData('(')]
    public void A_pickle_whose_every_byte_makes_an_object_is_stopped(char opcode)
    {
        folder.Write("bomb/data_batch_1", [0x80, 2, .. Enumerable.Repeat((byte)opcode, 20_000_000)]);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains("takes far more memory", Refusal("cifar10", folder["bomb"]));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 300 << 20);
    }

    [Fact]
    public void No_entry_of_an_archive_is_written_anywhere()
    {
        string[] batches = Directory.GetFiles(samples["cifar10/binary/cifar-10-batches-bin"]);
        var climbing = batches.Select(file => ($"../{Path.GetFileName(file)}", File.ReadAllBytes(file)));
        string archive = folder.Write(
            "inner/cifar10.tar", Archives.Tar([("../escaped", [1]), (folder["absolute"], [1]), .. climbing]));
        AssertLoads("cifar10", archive);
        Assert.Equal([archive], Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories));
    }

    public void Dispose() => folder.Dispose();

    private static string CheapRefusal(string name, string path)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Refusal(name, path);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
        return message;
    }

    /// <summary>Changes a few bytes, mostly near the ends, where the headers are, or removes or repeats a run of them.</summary>
    private static byte[] Mutate(byte[] original, RandomStream random)
    {
        List<byte> bytes = [.. original];
        for (int changes = 1 + random.Next(3); changes > 0 && bytes.Count > 0; changes--)
        {
            int near = random.Next(Math.Min(bytes.Count, 320));
            int at = random.Next(3) switch { 0 => near, 1 => bytes.Count - 1 - near, _ => random.Next(bytes.Count) };
            var run = bytes.GetRange(at, Math.Min(1 + random.Next(8), bytes.Count - at));
            switch (random.Next(6))
            {
                case 0: bytes.RemoveRange(at, run.Count); break;
                case 1: bytes.InsertRange(at, run); break;
                case 2: bytes[at] = new byte[] { 0, 0x7F, 0x80, 0xFF }[random.Next(4)]; break;
                default: bytes[at] = (byte)random.Next(256); break;
            }
        }

        return [.. bytes];
    }
}
