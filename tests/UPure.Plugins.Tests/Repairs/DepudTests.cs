using TorchSharp;
using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Repairs;

public sealed class DepudTests
{
    private static readonly IReadOnlyImageSet Pool = Draw(80, triggered: 40);

    [Fact]
    public void The_noise_lands_on_the_trigger()
    {
        double loss = 1;
        var purified = ImageSet.CopyOf(Pool);

        Fit(steps: 120, report: (_, value) => loss = value).Apply(purified, index => new(index));

        double Change(bool inPatch) => (
            from index in Enumerable.Range(0, 40)
            from pixel in Enumerable.Range(0, Pool.Shape.Size)
            where InPatch(pixel) == inPatch
            select Math.Abs(purified[index][pixel] - Pool[index][pixel])).Average();

        Assert.True(Change(inPatch: true) > 4 * Change(inPatch: false), $"{Change(true)} against {Change(false)}");
        Assert.InRange(loss, 0.3, 0.6);
    }

    [Fact]
    public void An_image_comes_out_the_same_in_any_batch_and_no_tensor_is_left()
    {
        long live = DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;
        var together = ImageSet.CopyOf(Pool);
        Fit(steps: 20).Apply(together, index => new(index));
        var again = Fit(steps: 20);

        foreach (int[] indices in new int[][] { [37], [79, 3, 12], [.. Enumerable.Range(5, 40).Reverse()] })
        {
            var part = ImageSet.CopyOf(Pool.Subset(indices));
            again.Apply(part, row => new(indices[row]));
            Assert.All(indices, (index, row) => Assert.Equal(together[index], part[row]));
        }

        Assert.False(together[37].SequenceEqual(Pool[37]));
        Assert.Equal(live, DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount);
    }

    [Fact]
    public void The_attention_is_grad_cam_as_autograd_gives_it()
    {
        using var scope = NewDisposeScope();
        manual_seed(2);
        var detector = new Detector(Detector.Initial(1, new(0)), CPU);
        detector.Parameters[^2].detach().normal_();
        var images = randn(8, 1, 14, 18);
        var map = detector.FeatureMap(images);
        var importance = autograd.grad([detector.Logits(map).sum()], [map])[0].mean([2, 3], keepdim: true);
        var coarse = (importance * map).sum(1, keepdim: true).relu();
        var cam = nn.functional.interpolate(coarse, [14, 18], mode: InterpolationMode.Bilinear, align_corners: false).flatten(1);

        float[] attention = detector.Attention(images);

        Assert.True((cam / cam.amax([1], keepdim: true)).nan_to_num().flatten().allclose(tensor(attention), atol: 1e-4));
        Assert.Equal(1, attention.Max());
    }

    [Fact]
    public void The_noise_is_laplace_scaled_by_the_attention()
    {
        byte[] image = [.. Enumerable.Repeat((byte)128, 90_000)];

        new Depud(new(Scale: 10)).AddNoise(image, [0, 0.5f, 1], new(0));

        double[] Noise(int pixel) => [.. image.Where((_, index) => index % 3 == pixel).Select(value => value - 128.0)];
        Assert.All(Noise(0), value => Assert.Equal(0, value));
        Assert.Equal(5, Noise(1).Average(Math.Abs), 0.1);
        Assert.Equal(0, Noise(2).Average(), 0.3);
        Assert.Equal(10, Noise(2).Average(Math.Abs), 0.2);
        Assert.Equal(200, Noise(2).Average(value => value * value), 10.0);
    }

    [Fact]
    public void No_labeled_images_is_an_input_fault() => Assert.Throws<InputException>(() => Fit(steps: 1, labeled: 0));

    private static bool InPatch(int pixel) => pixel / 32 is >= 3 and < 9 && pixel % 32 is >= 20 and < 26;

    private static ImageSet Draw(int count, int triggered)
    {
        var random = new RandomStream(count);
        var images = new ImageSet(new(1, 24, 32), count);
        for (int index = 0; index < count; index++)
        {
            for (int pixel = 0; pixel < images.Shape.Size; pixel++)
            {
                images[index][pixel] = (byte)(index < triggered && InPatch(pixel) ? 60 + pixel % 2 * 130 : 100 + random.Next(50));
            }
        }

        return images;
    }

    private static Purification Fit(int steps, int labeled = 60, Action<string, double>? report = null) =>
        new Depud(new(Steps: steps, Batch: 16)).Fit(new()
        {
            Pool = Pool,
            Labeled = new(Draw(labeled, triggered: 0), new int[labeled]),
            Engine = null!,
            Random = new(0),
            Report = report ?? ((_, _) => { }),
        });
}
