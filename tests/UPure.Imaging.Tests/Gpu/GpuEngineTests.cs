using CsCheck;
using ILGPU;
using ILGPU.Runtime.CPU;
using UPure.Imaging.Gpu;

namespace UPure.Imaging.Tests;

/// <summary>Runs the kernels on ILGPU's emulator, with so little memory that a few images take several batches.</summary>
public sealed class GpuEngineTests : IDisposable
{
    private readonly GpuEngine engine;

    public GpuEngineTests()
    {
        var device = new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1);
        engine = new(Context.Create(builder => builder.CPU(device).EnableAlgorithms()), device, budget: 40_000);
    }

    [Theory]
    [InlineData("zero")]
    [InlineData("replace")]
    [InlineData("perturb")]
    [InlineData("perturb zeroed, with redraws")]
    public void Each_strategy_agrees_with_the_vector_path(string strategy) =>
        Gen.Select(Images.Regions(32), Gen.Enum<Quantizer>()).ForAll(10, (drawn, random) =>
        {
            var (region, quantizer) = drawn;
            var images = Images.Noise(region.Shape, 7, random);
            var edit = strategy switch
            {
                "zero" => SpectralEdit.Zero(region),
                "replace" => SpectralEdit.Replace(region, Images.Noise(region.Shape, 3, random)),
                "perturb" => SpectralEdit.Perturb(region, 30, 0, zeroFirst: false),
                _ => SpectralEdit.Perturb(region, 30, 30 * Math.Sqrt(region.Count), zeroFirst: true),
            };
            var expected = CpuEngine.Instance.Edited(images, edit, quantizer);
            var actual = OnDevice(() => engine.Edited(images, edit, quantizer));
            for (int index = 0; index < images.Count; index++)
            {
                Images.AssertClose(expected[index], actual[index], levels: 1, wraps: quantizer == Quantizer.Wrap);
            }
        });

    [Fact]
    public void Psnr_and_ssim_agree_with_the_vector_path() => Images.Shapes(32).ForAll(12, (shape, random) =>
    {
        var images = Images.Noise(shape, 11, random);
        var changed = CpuEngine.Instance.Edited(images, SpectralEdit.Zero(new(shape, RegionKind.Corner, shape.ShorterSide)));
        var measured = OnDevice(() => engine.Compare(images, changed));
        var expected = CpuEngine.Instance.Compare(images, changed);
        Assert.Equal(expected, measured, (left, right) => left.Distortion == right.Distortion && Math.Abs(left.Ssim - right.Ssim) < 1e-6);
    });

    [Theory]
    [InlineData(8, 2, true)]
    [InlineData(200, 2, false)]
    [InlineData(8, 0, false)]
    public void Custom_edits_and_images_that_do_not_fit_go_to_the_CPU(int side, int count, bool isCustom)
    {
        var region = new SpectralRegion(new(3, side, side), RegionKind.Corner, 4);
        var images = Images.Noise(region.Shape, count, new(1));
        var edit = isCustom ? SpectralEdit.Custom(region, (coefficients, _, _) => coefficients.Clear()) : SpectralEdit.Zero(region);
        var differences = engine.Compare(CpuEngine.Instance.Edited(images, edit), engine.Edited(images, edit));
        Assert.Equal(new double[count], differences.Select(pair => pair.Distortion));
    }

    [Theory]
    [InlineData("cuda:99")]
    [InlineData("opencl:99")]
    [InlineData("cpu")]
    public void A_device_that_is_not_listed_gives_no_engine(string device)
    {
        Assert.DoesNotContain(device, GpuEngine.Devices().Select(found => found.Id));
        Assert.Null(GpuEngine.TryCreate(device));
    }

    public void Dispose() => engine.Dispose();

    /// <summary>Agreement would mean nothing if the work had gone to the CPU engine.</summary>
    private T OnDevice<T>(Func<T> work)
    {
        int before = engine.CallsServed;
        var result = work();
        Assert.True(engine.CallsServed > before, "The work went to the CPU.");
        return result;
    }
}
