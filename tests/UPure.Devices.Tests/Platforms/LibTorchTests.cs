namespace UPure.Devices.Tests;

public class LibTorchTests
{
    private static readonly string Shipped = Path.Combine(Path.GetDirectoryName(Tool.UPure)!, "libtorch");

    /// <summary>To read its version, upure must first start again with the environment's newer libstdc++.</summary>
    [Fact]
    public void A_conda_environment_is_loaded_and_refused_for_its_PyTorchs_version()
    {
        using var grid = new Grid();
        string environment = Path.GetFullPath($"{Machine.Required("UPURE_TEST_PYTHON", "a Python with PyTorch 2.13")}/../..");

        Assert.Matches(@"is version 2\.13\.\d, and TorchSharp works only with 2\.10", grid.Run("--libtorch", environment).Expect(2).Error);
    }

    [Fact]
    public void A_virtual_environment_stands_for_its_PyTorch()
    {
        using var grid = new Grid();
        Directory.CreateDirectory(grid["venv/lib/python3.12/site-packages/torch"]);
        Directory.CreateSymbolicLink(grid["venv/lib/python3.12/site-packages/torch/lib"], Shipped);

        Assert.Matches("^ok: .*libtorch 2.10.0 for the CPU in .*site-packages",
            new Machine(grid).Doctor(0, "--libtorch", "venv")["libtorch"]);
    }

    [Fact]
    public void With_nowhere_to_write_the_message_names_both_places_and_the_variable()
    {
        using var grid = new Grid();
        string ordinary = new Machine(grid).Doctor(0)["libtorch"];
        Assert.SkipUnless(ordinary.Contains("patched", StringComparison.Ordinal), "This system's libstdc++ needs no patch.");

        // Not even root can make a folder in a file.
        var machine = new Machine(grid).With("UPURE_CACHE", "").With("XDG_CACHE_HOME", grid["grid.yaml/cache"])
            .With("TMPDIR", grid["grid.yaml/tmp"]);

        Assert.Matches("grid.yaml/cache/upure nor .*grid.yaml/tmp.*UPURE_CACHE", machine.Run().Expect(2).Error);
    }
}
