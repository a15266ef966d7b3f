namespace UPure.Devices.Tests;

public class ImageDeviceTests
{
    private const string Untrained = "algorithm=none";

    [Fact]
    public void Each_strategy_measures_on_a_real_OpenCL_driver_as_on_the_CPU()
    {
        using var grid = new Grid("""
            matrix:
              defense: [{ use: upure, tau: 5, strategy: [turn-to-zero, replace-from-other, add-perturbation] }]
            """);
        var machine = new Machine(grid).WithOpenCL();

        machine.Run("--devices", "opencl:0", Untrained, "dataset.size=13").Expect();
        grid.Run("--workspace", "cpu", Untrained, "dataset.size=13").Expect();

        Assert.All(machine.Provenance("measure"), facts => Assert.Equal("opencl:0", facts["device"]));
        Assert.NotEmpty(Directory.GetFiles(grid["pocl"], "*.so", SearchOption.AllDirectories));
        Assert.Equal(Figures("cpu"), Figures(".upure"), (left, right) => Math.Abs(left - right) < 0.005);

        double[] Figures(string workspace) =>
        [
            .. grid.Results(workspace).Select(job => job.GetProperty("metrics"))
                .SelectMany(metrics => new[] { metrics.GetProperty("psnr").GetDouble(), metrics.GetProperty("ssim").GetDouble() }),
        ];
    }

    [Fact]
    public void The_self_test_passes_the_devices_that_compute_and_fails_a_driver_that_runs_no_kernel()
    {
        using var grid = new Grid();

        var findings = new Machine(grid).WithCudaLibTorch().WithDriver().WithOpenCL().Doctor(1, "--self-test");

        Assert.Matches("^ok: three strategies within [01] of the CPU's grey levels, PSNR and SSIM equal; .* images/s",
            findings["purify opencl:0"]);
        Assert.Matches("^ok: loss within .* weights' change within .* images/s", findings["train cuda:1"]);
        Assert.Contains("Cannot train", findings["opencl:0"]);
        Assert.Equal("broken: failed: purify cuda:0", findings["verdict"]);
    }

    [Fact]
    public void With_a_driver_and_the_CPUs_libtorch_a_grid_that_trains_nothing_runs_its_networks_on_the_CPU()
    {
        using var grid = new Grid("matrix: { defense: [{ use: depud, steps: 2 }] }");
        var machine = new Machine(grid).WithDriver();

        Assert.Contains("cuda:0 (Mock) edits the images, and networks run on the CPU", machine.Run(Untrained).Expect().Error);
        Assert.Equal("cpu", machine.Provenance("fit").Single()["torch_device"]);
    }

    [Theory]
    [InlineData("driver", true)]
    [InlineData("driver-so1", false)]
    public void The_driver_is_found_under_WSL_and_by_its_numbered_name(string driver, bool wsl)
    {
        using var grid = new Grid();
        var machine = new Machine(grid).WithDriver(driver);

        (wsl ? machine.WithHost("AS_WSL", Machine.StandIns) : machine)
            .Run("--devices", "cuda:0", Untrained, "defense=upure", "defense.tau=4").Expect();

        Assert.Contains("launch", machine.DriverCalls);
    }

    [Fact]
    public void Plan_and_run_name_a_GPU_that_goes_unused_and_refuse_one_that_cannot_train()
    {
        using var grid = new Grid();
        var machine = new Machine(grid).WithDriver();

        Assert.Matches(@"cuda:0 \(Mock\) cannot train.*--libtorch", machine.UPure("plan", "grid.yaml", "--devices", "cuda").Expect(2).Error);
        Assert.Matches(@"cuda:0 \(Mock\) goes unused.*--libtorch", machine.UPure("plan", "grid.yaml").Expect().Error);
        Assert.Matches(@"cuda:0 \(Mock\) goes unused.*--libtorch", machine.Run("training.steps=1").Expect().Error);
    }
}
