using System.Runtime.CompilerServices;
using UPure.Imaging;

namespace UPure.Kernels;

/// <summary>
/// A convolution as 36 matrix products over 4×4 tiles, with a quarter of the multiplications. The input's gradient is the
/// convolution of the output's with the turned filter, and the filter's gradient shares that one's transformed tiles.
/// </summary>
internal sealed unsafe class WinogradKernel<T> : IConvolutionKernel
    where T : struct, ILanes<T>
{
    private const int Points = WinogradTransforms<T>.Points;
    private const int Tiles = 32;

    // Planes a multiple of 4 KB apart would all fall into a few sets of the cache.
    private const int Stagger = 16;
    private readonly ConvolutionSize size;
    private readonly int from;
    private readonly int to;
    private readonly float* filters;
    private readonly float* taps;

    public WinogradKernel(ConvolutionSize size, float* weight, bool backward, Func<int, nint> allocate)
    {
        this.size = size;
        (from, to) = backward ? (size.Outputs, size.Inputs) : (size.Inputs, size.Outputs);
        taps = (float*)allocate(12 * Plane);
        filters = (float*)allocate(Points * Plane);
        Arrange(weight, backward, toTaps: true);
        fixed (float* transform = WinogradTransforms<T>.OfFilter)
        {
            Product.Multiply(transform, 12, 1, Planes(taps), Planes(filters), Points, depth: 9, from * to, add: false);
        }
    }

    public int ScratchValues => Points * (Tiles * (from + to) + 2 * Stagger) + 2 * Math.Max(from, to);

    public int SumValues => Points * Plane;

    private int Plane => from * to + Stagger;

    public void Forward(float* input, float* output, int images, float* scratch) => Run(input, output, null, null, images, scratch);

    public void Backward(float* input, float* outputGradient, float* inputGradient, float* sums, int images, float* scratch) =>
        Run(outputGradient, inputGradient, input, sums, images, scratch);

    public void WeightGradient(float* sums, float* gradient)
    {
        fixed (float* transform = WinogradTransforms<T>.OfFilter)
        {
            Product.Multiply(transform, 1, 12, Planes(sums), Planes(taps), rows: 12, Points, from * to, add: false);
        }

        Arrange(gradient, turned: true, toTaps: false);
    }

    private Panels Planes(float* start) => new(start, Plane, Product.PanelWidth(from * to));

    /// <summary>Copies between torch's order and one packed matrix for each tap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrange(float* weight, bool turned, bool toTaps)
    {
        int width = Product.PanelWidth(to), inputs = size.Inputs;
        nint step = turned ? -Plane : Plane;
        float* packed = turned ? taps + 8 * Plane : taps;
        for (int panel = 0; panel < to; panel += width)
        {
            for (int row = 0; row < from; row++)
            {
                for (int column = panel; column < panel + width; column++, packed++)
                {
                    float* filter = weight + 9 * (turned ? row * inputs + column : column * inputs + row);
                    for (nint tap = 0; tap < 9; tap++)
                    {
                        _ = toTaps ? packed[tap * step] = filter[tap] : filter[tap] = packed[tap * step];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(float* source, float* target, float* partner, float* sums, int images, float* scratch)
    {
        nint sourcePlane = Tiles * from + Stagger, targetPlane = Tiles * to + Stagger;
        float* transformed = scratch, products = transformed + Points * sourcePlane;
        float* zeros = products + Points * targetPlane, nowhere = zeros + Math.Max(from, to);
        new Span<float>(zeros, Math.Max(from, to)).Clear();
        float** table = stackalloc float*[Points];
        int total = images * ((size.Height + 3) / 4) * ((size.Width + 3) / 4);
        for (int first = 0; first < total; first += Tiles)
        {
            int count = Math.Min(Tiles, total - first);
            for (int tile = 0; tile < count; tile++)
            {
                Locate(source, from, first + tile, margin: 1, zeros, table);
                WinogradTransforms<T>.Input(table, from, transformed + tile * from, sourcePlane);
            }

            if (target is not null)
            {
                // Up to three further rows of whatever is there are multiplied too, and never read.
                for (int point = 0; point < Points; point++)
                {
                    var (filter, product) =
                        (Panels.Packed(filters + point * Plane, from, to), Panels.Rows(products + point * targetPlane, to));
                    Product.Multiply(transformed + point * sourcePlane, from, 1, filter, product, count, from, to, add: false);
                }

                for (int tile = 0; tile < count; tile++)
                {
                    Locate(target, to, first + tile, margin: 0, nowhere, table);
                    WinogradTransforms<T>.Output(products + tile * to, targetPlane, to, table);
                }
            }

            if (sums is not null)
            {
                for (int tile = 0; tile < count; tile++)
                {
                    Locate(partner, to, first + tile, margin: 0, zeros, table);
                    WinogradTransforms<T>.Spread(table, to, products + tile * to, targetPlane);
                }

                for (int point = 0; point < Points; point++)
                {
                    var (spread, sum) =
                        (Panels.Rows(products + point * targetPlane, to), Panels.Packed(sums + point * Plane, from, to));
                    Product.Multiply(transformed + point * sourcePlane, 1, from, spread, sum, from, count, to, add: true);
                }
            }
        }
    }

    /// <summary>
    /// Fills the table with a tile's pixels and a margin, and with <paramref name="outside"/> where the image ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(float* images, int channels, int tile, int margin, float* outside, float** table)
    {
        int height = size.Height, width = size.Width, across = (width + 3) / 4, side = 4 + 2 * margin;
        var (image, place) = Math.DivRem(tile, across * ((height + 3) / 4));
        int top = place / across * 4 - margin, left = place % across * 4 - margin;
        float** entry = table;
        for (int row = top; row < top + side; row++)
        {
            float* pixel = images + (((nint)image * height + row) * width + left) * channels;
            uint columns = (uint)row < height ? (uint)width : 0;
            for (int column = left; column < left + side; column++, pixel += channels)
            {
                *entry++ = (uint)column < columns ? pixel : outside;
            }
        }
    }
}
