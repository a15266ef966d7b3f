using TorchSharp.PyBridge;
using UPure.Imaging;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training.Tests;

public sealed class WeightsTests(WeightsTests.Files files) : IClassFixture<WeightsTests.Files>
{
    [Theory]
    [InlineData("plain.pth", "colour")]
    [InlineData("plain.pth", "grey")]
    [InlineData("plain.safetensors", "odd")]
    [InlineData("old.pth", "odd")]
    [InlineData("double.pt", "odd")]
    [InlineData("checkpoint.pth.tar", "odd")]
    [InlineData("module.pt", "odd")]
    [InlineData("lightning.ckpt", "odd")]
    [InlineData("list.pt", "odd")]
    [InlineData("tar.pth", "odd")]
    public void Torchvisions_resnet18_gives_ours_the_same_logits(string file, string images)
    {
        using var scope = NewDisposeScope();
        var truth = Safetensors.LoadStateDict(files["truth.safetensors"]);
        using var network = Start(file, channels: (int)truth[images].size(1));
        network.eval();

        float difference = (network.forward(truth[images]) - truth[$"{images}.logits"]).abs().max().item<float>();

        TestContext.Current.TestOutputHelper!.WriteLine($"{file}, {images}: {difference}");
        Assert.InRange(difference, 0, 1e-4);
        Assert.InRange(truth[$"{images}.logits"].std().item<float>(), 0.1, 10);
    }

    [Fact]
    public void A_head_of_another_size_is_made_anew()
    {
        using var scope = NewDisposeScope();
        using Network same = Start("plain.pth"), other = Start("plain.pth", classes: 3), fresh = Start(null, classes: 3);

        Assert.Equal(7, new WeightsMatch(WeightsFile.Open(files["plain.pth"]), fresh).OtherHead);
        Assert.All(other.state_dict(), entry => Assert.True(
            entry.Value.Equals((entry.Key.StartsWith("fc.", StringComparison.Ordinal) ? fresh : same).state_dict()[entry.Key])));
    }

    [Theory]
    [InlineData("eight-bits.pt")]
    [InlineData("eight-bits.safetensors")]
    public void Every_float_of_eight_bits_is_read_as_torch_reads_it(string name)
    {
        using var scope = NewDisposeScope();
        var file = WeightsFile.Open(files[name]);
        Tensor Read(string key) => file.Load(file.Content.Tensors[key]);
        Assert.All(["e4m3fn", "e5m2"], type => Assert.True(Read(type).allclose(Read($"{type}.wide"), 0, 0, equal_nan: true)));
    }

    [Fact]
    public void The_key_chooses_among_sets_of_weights_and_the_head_follows_the_order_of_classes()
    {
        using var scope = NewDisposeScope();
        using var network = Start(null);
        float[] Bias(string? key, int[]? order = null)
        {
            new StartingWeights(files["both.pth"], key, order).CopyTo(network);
            return [.. network.Head.bias!.data<float>()];
        }

        Assert.Equal(new float[7], Bias(null));
        Assert.Equal([0, 1, 2, 3, 4, 5, 6], Bias("ema_model"));
        Assert.Equal([1, 2, 0, 3, 4, 5, 6], Bias("ema_model", [1, 2, 0, 3, 4, 5, 6]));
        Assert.Contains("to model or ema_model.module", Assert.Throws<InputException>(() => Bias("ema")).Message);
    }

    [Fact]
    public void Any_other_mismatch_lists_the_tensors() => Assert.Equal(
        [
            "  missing from the file (1): layer4.1.bn2.bias",
            "  not in the model (1): layer1.2.conv1.weight",
            "  of another shape (1): bn1.bias is [32] for [64]",
        ],
        Assert.Throws<InputException>(() => Start("other.pth")).Message.Split('\n')[1..]);

    [Fact]
    public void A_file_that_would_call_a_function_is_refused()
    {
        Assert.Contains(
            "asks to call posix.mkdir", Assert.Throws<InputException>(() => WeightsFile.Open(files["calls.pth"])).Message);
        Assert.False(Path.Exists("was-run") || Path.Exists(files["was-run"]));
    }

    [Theory]
    [InlineData("small.pth")]
    [InlineData("small-old.pth")]
    [InlineData("small.safetensors")]
    public void A_damaged_file_gives_tensors_or_a_message_that_names_it(string name)
    {
        byte[] original = File.ReadAllBytes(files[name]);
        int refused = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var random = new RandomStream(seed);
            byte[] bytes = original[..(seed % 4 == 0 ? random.Next(original.Length) + 1 : original.Length)];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(files["damaged"], bytes);
            var fault = Record.Exception(() =>
            {
                var file = WeightsFile.Open(files["damaged"]);
                file.Content.Tensors.Values.ToList().ForEach(stored => file.Load(stored).Dispose());
            });
            Assert.True(
                fault is null || (fault is InputException && fault.Message.Contains(files["damaged"])), $"Seed {seed}: {fault}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 150, 600);
    }

    private Network Start(string? file, int channels = 3, int classes = 7) =>
        new Networks(new ResNet18Model(new()), new(channels, 32, 32), classes, "cpu")
        {
            Start = file is null ? null : new(files[file]),
        }.Create(new RandomStream(0));

    /// <summary>What write_weights.py saves with the real PyTorch.</summary>
    public sealed class Files : IDisposable
    {
        private readonly TempFolder folder = new();
        private string? written;

        public string this[string name]
        {
            get
            {
                written ??= Python.RunCurrent(
                    folder.Root, File.ReadAllText(Repository.PathOf("tests/UPure.Training.Tests/write_weights.py")));
                return folder[name];
            }
        }

        public void Dispose() => folder.Dispose();
    }
}
