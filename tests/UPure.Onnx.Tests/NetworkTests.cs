using UPure.Imaging;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Onnx.Tests;

public sealed class NetworkTests(Exported exported) : IClassFixture<Exported>
{
    private static readonly string[] Names =
    [
        "resnet", "vgg", "densenet", "mobilenet", "convnext", "convnext-of-one", "vit", "vit-of-one", "timm-swin",
        "timm-efficientnet", "like-keras",
    ];

    public static TheoryData<string> Families => [.. Names];

    [Theory]
    [MemberData(nameof(Families))]
    public void Gives_the_logits_of_ONNX_Runtime(string name)
    {
        using var scope = NewDisposeScope();
        using var network = Create(name);
        using var fast = network.FastPasses();
        var (ours, theirs) = (network.forward(exported.Images), exported.Read(name).view(-1, Exported.Classes));
        ours = name == "like-keras" ? ours.softmax(1) : ours;

        Assert.InRange(Distance(ours, theirs), 0, 1e-4);
        Assert.InRange(Distance(theirs[0], theirs[1]), 1e-3, 100);
        Assert.InRange(
            Distance(network.forward(exported.Images.narrow(0, 2, 1))[0], network.forward(exported.Images)[2]), 0, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Every_weight_trains(string name)
    {
        using var scope = NewDisposeScope();
        using var network = Create(name, classes: 3);
        using var fast = network.FastPasses();
        using var optimizer = optim.Adam(network.parameters(), 0.002);
        var (images, labels) = (exported.Images, tensor(new long[] { 0, 1, 2, 0, 1, 2 }));
        network.train();
        float[] losses = [.. Enumerable.Range(0, 12).Select(_ =>
        {
            optimizer.zero_grad();
            var loss = nn.functional.cross_entropy(network.forward(images), labels);
            loss.backward();
            optimizer.step();
            return loss.item<float>();
        })];

        Assert.True(losses[^1] < 0.95 * losses[0], string.Join(' ', losses));
        Assert.Empty(network.named_parameters().Where(weight => weight.parameter.grad is null).Select(weight => weight.name));
    }

    [Theory]
    [InlineData("resnet", "64×8×8 128×4×4 256×2×2 512×1×1")]
    [InlineData("densenet", "16×16×16 12×8×8 14×4×4 22×2×2")]
    [InlineData("convnext", "16×8×8 32×4×4 48×2×2 48×1×1")]
    [InlineData("vit", "16×17×1 16×17×1 16×17×1 16×1×1")]
    [InlineData("mobilenet", "16×16×16 32×8×8 144×4×4 32×1×1")]
    [InlineData("timm-swin", "8×256×1 32×8×8 16×64×1 16×8×8")]
    public void Offers_maps_from_all_its_depth(string name, string expected)
    {
        using var scope = NewDisposeScope();
        using var network = Create(name);
        Assert.Equal(
            expected, string.Join(' ', network.FeatureMaps(exported.Images).Select(map => string.Join('×', map.shape[1..]))));
    }

    [Fact]
    public void Keeps_the_names_of_the_state_dict_and_the_statistics_of_batch_norm()
    {
        using var scope = NewDisposeScope();
        using var network = Create("densenet");
        var state = network.state_dict();
        var before = state["features.norm5.running_mean"].clone();
        network.train();
        network.WithFrozenStatistics(() => network.forward(exported.Images + 1));
        Assert.Equal(0, Distance(before, state["features.norm5.running_mean"]));
        network.forward(exported.Images + 1);

        Assert.NotEqual(0, Distance(before, state["features.norm5.running_mean"]));
        Assert.Equal(network.Head.weight.Handle, state["classifier.weight"].Handle);
    }

    [Fact]
    public void A_pass_leaves_no_tensor_but_its_result()
    {
        using var scope = NewDisposeScope();
        using var network = Create("convnext");
        var images = exported.Images;
        network.forward(images);
        long before = Tensor.TotalCount;
        network.forward(images).Dispose();
        Assert.Equal(before, Tensor.TotalCount);
    }

    [Fact]
    public void Grey_images_are_repeated_and_another_size_is_named()
    {
        using var scope = NewDisposeScope();
        using var colour = Create("resnet");
        using var grey = exported.Open("resnet").Create(new(1, 32, 32), Exported.Classes);
        var images = exported.Images.narrow(1, 0, 1);
        grey.eval();

        Assert.InRange(Distance(grey.forward(images), colour.forward(images.repeat(1, 3, 1, 1))), 0, 1e-5);
        Assert.Contains(
            "Set dataset.size=32", Assert.Throws<InputException>(() => exported.Open("vit").Create(new(3, 48, 48), 5)).Message);
    }

    [Fact]
    public void Exports_give_our_logits_in_ONNX_Runtime_and_when_they_are_read_again()
    {
        using var scope = NewDisposeScope();
        using var folder = new TempFolder();
        var (mean, deviation) = (new[] { 120f, 110, 100 }, new[] { 60f, 50, 70 });
        var pixels = exported.Images * 50 + 128;
        File.WriteAllBytes(folder["x.bin"], pixels.bytes);
        var input = new InputEncoder(mean, deviation).Normalize(pixels);
        var networks = Names.ToDictionary(name => name, name => Create(name));
        networks["convnet"] = new ConvNetModel(new()).Create(Exported.Shape, Exported.Classes);
        networks["wrn"] = new WideResNetModel(new(16, 1, 0.5)).Create(Exported.Shape, Exported.Classes);
        networks["usb"] = new WideResNetModel(new(10, 2, 0.5, UsbShortcuts: true)).Create(Exported.Shape, Exported.Classes);
        networks["resnet18"] = new ResNet18Model(new()).Create(Exported.Shape, Exported.Classes);
        foreach (var (name, network) in networks)
        {
            // Weights and statistics that differ from the file's, as after a training.
            network.parameters().ToList().ForEach(weight => weight.detach().mul_(1.02));
            network.train();
            network.forward(input);
            network.eval();
            using var file = File.Create(folder[$"{name}.onnx"]);
            GraphWriter.Write(network, Exported.Shape, new(["a", "b", "c", "d", "é"], mean, deviation), file);
        }

        Python.RunOnnx(folder.Root, "tests/UPure.Onnx.Tests/run_exports.py");

        Assert.All(networks, each =>
        {
            using var network = each.Value;
            var file = OnnxFile.Open(folder[$"{each.Key}.onnx"]);
            using var again = file.Create(Exported.Shape, Exported.Classes);
            again.eval();
            var (ours, theirs) = (network.forward(input), zeros(6, Exported.Classes));
            File.ReadAllBytes(folder[$"{each.Key}.bin"]).CopyTo(theirs.bytes);

            Assert.InRange(Distance(ours, theirs), 0, 1e-4);
            Assert.InRange(Distance(ours, again.forward(input)), 0, 1e-4);
            Assert.Equal(mean, file.Notes.Mean);
            Assert.Equal("é", file.Notes.Classes![^1]);
        });
    }

    private static float Distance(Tensor first, Tensor second) => (first - second).abs().max().item<float>();

    private Network Create(string name, int classes = Exported.Classes)
    {
        var file = exported.Open(name);
        manual_seed(0);
        var network = file.Create(Exported.Shape, classes);
        network.eval();
        return network;
    }
}
