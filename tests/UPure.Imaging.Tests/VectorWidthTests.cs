using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace UPure.Imaging.Tests;

/// <summary>Runs the other tests again in a process whose vectors are as wide as another processor's.</summary>
public sealed class VectorWidthTests
{
    private const string ExpectedWidth = "UPURE_TEST_VECTOR_BITS";

    [Theory]
    [InlineData("DOTNET_EnableAVX512", "0", 256)]
    [InlineData("DOTNET_EnableAVX2", "0", 128)]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512", 512)]
    public void The_kernels_pass_at_other_widths(string setting, string value, int bits)
    {
        int widest = WideLanes.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128;
        string[] leftOut = ["-method-", "*_at_other_widths", "-class-", "*GpuEngineTests", "-class-", "*KernelCompilationTests"];
        var environment = new Dictionary<string, string> { [setting] = value, [ExpectedWidth] = $"{Math.Min(bits, widest)}" };
        Tool.Run("dotnet", AppContext.BaseDirectory, [typeof(VectorWidthTests).Assembly.Location, .. leftOut], environment).Expect();
    }

    [Fact]
    public void The_kernels_use_the_width_that_was_asked_for()
    {
        string width = $"{32 * (WideLanes.IsSupported ? WideLanes.Count : PortableLanes.Count)}";
        Assert.True(Vector.IsHardwareAccelerated);
        Assert.Equal(Environment.GetEnvironmentVariable(ExpectedWidth) ?? width, width);
    }
}
