using System.Globalization;
using UPure.Imaging;

namespace UPure.Training.Tests;

public class MetricTests
{
    [Fact]
    public void A_backdoor_on_another_class_shows_in_hijack_and_not_in_asr()
    {
        int[] labels = [0, 0, 1, 1, 1, 2, 2, 2];
        int[] clean = [0, 1, 1, 1, 1, 2, 2, 0];
        int[] triggered = [2, 2, 2, 2, 1, 2, 2, 0];

        var metrics = BackdoorMetrics.Of(labels, clean, triggered, _ => 0);

        Assert.Equal(new Dictionary<string, double> { ["ba"] = 6 / 8.0, ["balanced_accuracy"] = (0.5 + 1 + 2 / 3.0) / 3, ["asr"] = 1 / 6.0, ["ra"] = 3 / 6.0, ["hijack"] = 4 / 5.0, ["hijack_class"] = 2 }, metrics);
    }

    [Fact]
    public void With_no_test_image_outside_the_target_class_asr_is_absent() =>
        Assert.Equal(["ba"], BackdoorMetrics.Of([1, 1], [1, 0], [1, 1], _ => 1).Keys);

    [Fact]
    public void Fid_agrees_with_SciPy_on_a_TorchScript_network()
    {
        using var folder = new TempFolder();
        double expected = double.Parse(Python.Run(folder.Root, """
            import numpy as np, scipy.linalg, torch
            rng = np.random.default_rng(0)
            before = rng.integers(0, 256, (150, 3, 8, 8), dtype=np.uint8)
            after = (before // 2 + rng.integers(0, 90, before.shape)).astype(np.uint8)
            before.tofile("before"); after.tofile("after")
            torch.manual_seed(0)
            network = torch.nn.Sequential(torch.nn.Conv2d(3, 3, 4, stride=4), torch.nn.ReLU(), torch.nn.Flatten())
            torch.jit.script(network).save("features.pt")
            a, b = (network(torch.tensor(x) / 255).double().detach().numpy() for x in (before, after))
            ca, cb = np.cov(a.T), np.cov(b.T)
            print(((a.mean(0) - b.mean(0)) ** 2).sum() + np.trace(ca + cb - 2 * scipy.linalg.sqrtm(ca @ cb).real))
            """), CultureInfo.InvariantCulture);

        using var meter = new FrechetMeter(folder["features.pt"], new(3, 8, 8), "cpu");
        meter.Add(Read(folder["before"]), Read(folder["after"]));

        Assert.InRange(expected, 1e-3, 10);
        Assert.Equal(expected, meter.Distance(), expected * 1e-4);
    }

    [Fact]
    public void A_file_that_is_no_network_is_named()
    {
        using var folder = new TempFolder();
        string path = folder.Write("features.pt", "not a network");

        Assert.Contains($"{path} does not work as metrics.fid", Assert.Throws<InputException>(() => new FrechetMeter(path, new(3, 8, 8), "cpu")).Message);
    }

    private static ImageSet Read(string path)
    {
        var images = new ImageSet(new(3, 8, 8), 150);
        foreach (var (index, pixels) in File.ReadAllBytes(path).Chunk(images.Shape.Size).Index())
        {
            pixels.CopyTo(images[index]);
        }

        return images;
    }
}
