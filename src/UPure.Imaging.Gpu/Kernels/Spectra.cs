using ILGPU;

namespace UPure.Imaging.Gpu;

/// <summary>What the edit kernels share: the region's layout, the two bases, and the stages of every plane of a batch.</summary>
internal readonly struct Spectra(
    SpectralRegion region, ArrayView<float> down, ArrayView<float> across, ArrayView<float> halfway, ArrayView<float> change)
{
    public readonly int Height = region.Shape.Height;
    public readonly int Width = region.Shape.Width;
    public readonly int Rows = region.Rows;
    public readonly int Count = region.Count;

    /// <summary>The region's rows of each plane, when only the columns are transformed.</summary>
    public readonly ArrayView<float> Halfway = halfway;

    /// <summary>What is added to each of the region's coefficients.</summary>
    public readonly ArrayView<float> Change = change;

    private readonly int tau = region.Tau;

    // The region's first rows have τ coefficients; in a band, the rest span the whole width.
    private readonly int narrowRows = region.Blocks()[0].Rows;
    private readonly ArrayView<float> down = down;
    private readonly ArrayView<float> across = across;

    public float Down(int row, int y) => down[(Height - Rows + row) * Height + y];

    public float Across(int frequency, int x) => across[frequency * Width + x];

    public int FirstFrequencyOf(int row) => row < narrowRows ? Width - tau : 0;

    public int FirstCoefficientOf(int row) => row < narrowRows ? row * tau : narrowRows * tau + (row - narrowRows) * Width;

    public int RowOf(int coefficient) =>
        coefficient < narrowRows * tau ? coefficient / tau : narrowRows + (coefficient - narrowRows * tau) / Width;
}
