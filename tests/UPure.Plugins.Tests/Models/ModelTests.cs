using UPure.Imaging;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Models;

public class ModelTests
{
    [Theory]
    [InlineData(2, 10, 32, 1_467_626)]
    [InlineData(2, 10, 96, 1_467_626)]
    [InlineData(8, 100, 32, 23_401_028)]
    [InlineData(8, 100, 96, 23_401_028)]
    public void Wide_resnets_have_the_published_parameter_counts(int width, int classes, int side, long parameters)
    {
        using var scope = NewDisposeScope();
        using var network = new WideResNetModel(new(Width: width)).Create(new ImageShape(3, side, side), classes);

        Assert.Equal(parameters, network.parameters().Sum(parameter => parameter.numel()));
        Assert.Equal([1, classes], network.forward(randn(1, 3, side, side)).shape);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 4)]
    public void Only_usbs_shortcuts_leave_parameters_unused(bool usb, int unused)
    {
        using var scope = NewDisposeScope();
        using var network = new WideResNetModel(new(Depth: 10, UsbShortcuts: usb)).Create(new ImageShape(1, 8, 8), 3);

        network.forward(randn(2, 1, 8, 8)).sum().backward();

        Assert.Equal(unused, network.parameters().Count(parameter => parameter.grad is null));
    }

    [Theory]
    [InlineData("convnet", 28)]
    [InlineData("convnet", 5)]
    [InlineData("wrn", 28)]
    public void Bfloat16_input_gives_nearly_the_same_float32_logits(string name, int side)
    {
        using var scope = NewDisposeScope();
        manual_seed(0);
        IModel model = name == "wrn" ? new WideResNetModel(new(Depth: 10)) : new ConvNetModel(new());
        using var network = model.Create(new ImageShape(1, side, side), 10);
        var images = randn(16, 1, side, side);

        var exact = network.forward(images);
        var rough = network.forward(images.to(ScalarType.BFloat16));

        Assert.Equal(ScalarType.Float32, rough.dtype);
        Assert.InRange((exact - rough).abs().max().item<float>(), 1e-6, 0.1);
    }
}
