using TorchSharp;
using UPure.Kernels;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Tests.Models;

/// <summary>Our own layers against libtorch's in double precision.</summary>
public sealed class KernelTests
{
    private const double Rounding = 1e-5;

    [Theory]
    [InlineData(5, 3, 16, 32, 32, true, 1)]
    [InlineData(3, 1, 32, 7, 9, false, 5)]
    [InlineData(3, 4, 16, 13, 11, true, 7)]
    [InlineData(5, 16, 32, 16, 16, true, 5)]
    [InlineData(2, 32, 16, 32, 28, false, 1)]
    [InlineData(37, 64, 64, 4, 4, false, 5)]
    [InlineData(7, 48, 80, 7, 5, true, 7)]
    [InlineData(1, 16, 16, 3, 3, false, 5)]
    public void A_convolution_and_its_gradients_agree(
        int images, int inputs, int outputs, int height, int width, bool pool, int threads)
    {
        using var scope = NewDisposeScope();
        manual_seed(images);
        Tensor[] tensors =
            [randn(images, inputs, height, width).requires_grad_(inputs > 4), randn(outputs, inputs, 3, 3).requires_grad_()];
        OnThreads(threads, () => AssertAgree(
            tensors,
            own => Layers.Convolve(own[0], own[1], null, stride: 1, pool, training: true),
            exact => max_pool2d(conv2d(exact[0], exact[1], padding: [1, 1]), pool ? 2 : 1)));
    }

    [Theory]
    [InlineData(9, 16, 5, 0, 1)]
    [InlineData(3, 48, 13, 0.1, 7)]
    public void Batch_norm_its_statistics_and_its_gradients_agree(int images, int channels, int side, double slope, int threads)
    {
        using var scope = NewDisposeScope();
        manual_seed(images);
        using var norm = nn.BatchNorm2d(channels, eps: 1e-3, momentum: 0.3);
        nn.init.normal_(norm.weight!);
        nn.init.normal_(norm.bias!);
        var (mean, variance) = (zeros(channels, float64), ones(channels, float64));

        // A mean far above the deviation is what a careless variance gets wrong.
        Tensor[] tensors = [(randn(images, channels, side, side) + 20).requires_grad_(), norm.weight!, norm.bias!];
        OnThreads(threads, () => AssertAgree(
            tensors,
            own => Layers.NormalizeAndActivate(norm, own[0], slope),
            exact => leaky_relu(batch_norm(exact[0], mean, variance, exact[1], exact[2], training: true, 0.3, 1e-3), slope)));
        AssertClose(mean, norm.running_mean!);
        AssertClose(variance, norm.running_var!);
        Assert.Equal(1, norm.num_batches_tracked!.item<long>());
    }

    [Fact]
    public void Second_derivatives_agree()
    {
        using var scope = NewDisposeScope();
        manual_seed(1);
        using var norm = nn.BatchNorm2d(16);
        static Tensor Slope(Tensor output, Tensor input) =>
            autograd.grad([output.sin().sum()], [input], retain_graph: true, create_graph: true)[0];
        AssertAgree(
            [randn(2, 16, 6, 6).requires_grad_(), randn(16, 16, 3, 3).requires_grad_()],
            own => Slope(Layers.NormalizeAndActivate(norm, Layers.Convolve(own[0], own[1], null, 1, pool: true, training: true),
                0.1), own[0]),
            exact => Slope(leaky_relu(batch_norm(max_pool2d(conv2d(exact[0], exact[1], padding: [1, 1]), 2), null!, null!,
                training: true), 0.1), exact[0]));
    }

    [Fact]
    public void A_pass_leaves_no_tensor_behind()
    {
        long live = DisposeScopeManager.Statistics.ThreadTotalLiveCount;
        using (NewDisposeScope())
        {
            Layers.Convolve(ones(1, 16, 4, 4, requires_grad: true), ones(16, 16, 3, 3, requires_grad: true), null, 1, false,
                true).sum().backward();
        }

        Assert.Equal(live, DisposeScopeManager.Statistics.ThreadTotalLiveCount);
    }

    [Fact]
    public void Of_equal_values_pooling_passes_the_gradient_to_the_first()
    {
        using var scope = NewDisposeScope();
        manual_seed(2);
        Tensor blank = zeros(2, 16, 6, 6, requires_grad: true), same = zeros_like(blank, requires_grad: true);
        var weight = randn(16, 16, 3, 3);

        Layers.Convolve(blank, weight, null, stride: 1, pool: true, training: true).sum().backward();
        max_pool2d(conv2d(same, weight, padding: [1, 1]), 2).sum().backward();

        AssertClose(same.grad!.to(float64), blank.grad!);
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    public void They_agree_with_narrower_vectors(string instructions)
    {
        var tests = typeof(KernelTests);
        string[] arguments = [tests.Assembly.Location, "-class", tests.FullName!, "-method-", "*_with_narrower_vectors"];
        var run = Tool.Run("dotnet", AppContext.BaseDirectory, arguments, new() { [instructions] = "0" }).Expect();
        Assert.Matches(@"Total: [1-9]", run.Output);
    }

    private static void OnThreads(int threads, Action action)
    {
        set_num_threads(threads);
        try
        {
            action();
        }
        finally
        {
            set_num_threads(1);
        }
    }

    private static void AssertAgree(Tensor[] tensors, Func<Tensor[], Tensor> own, Func<Tensor[], Tensor> exact)
    {
        var doubles = Array.ConvertAll(tensors, tensor => tensor.detach().to(float64).requires_grad_(tensor.requires_grad));
        var (actual, expected) = (own(tensors), exact(doubles));
        AssertClose(expected, actual);

        var pull = randn(expected.shape);
        (actual * pull).sum().backward();
        (expected * pull).sum().backward();
        Assert.All(tensors.Zip(doubles).Where(pair => pair.First.requires_grad), pair => AssertClose(
            pair.Second.grad!, pair.First.grad!));
    }

    private static void AssertClose(Tensor expected, Tensor actual)
    {
        Assert.Equal(expected.shape, actual.shape);
        Assert.InRange(((actual - expected).abs().max() / expected.abs().max()).item<double>(), 0, Rounding);
    }
}
