using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace UPure.Kernels;

/// <summary>A network's first convolution, of too few channels for vectors: each pixel's patch becomes a row of a matrix.</summary>
internal sealed unsafe class PatchKernel : IConvolutionKernel
{
    public const int MostChannels = 4;
    private const int Pixels = 128;

    // A patch's lines are copied twelve values at a time, which may run past its end.
    private const int PatchStep = 40;
    private readonly ConvolutionSize size;
    private readonly float* filter;

    public PatchKernel(ConvolutionSize size, float* weight, Func<int, nint> allocate)
    {
        this.size = size;
        filter = (float*)allocate(Taps * size.Outputs);
        for (int index = 0; index < Taps * size.Outputs; index++)
        {
            filter[PlaceOf(index)] = weight[index];
        }
    }

    public int ScratchValues => Pixels * (PatchStep + size.Outputs) + (PaddedValues + 15) / 16 * 16;

    public int SumValues => (Taps + Product.RowBlock) * size.Outputs;

    private int Taps => 9 * size.Inputs;

    private int PaddedValues => (size.Height + 2) * (size.Width + 2) * size.Inputs + 12;

    public void Forward(float* input, float* output, int images, float* scratch) => Run(input, output, null, images, scratch);

    public void Backward(float* input, float* outputGradient, float* inputGradient, float* sums, int images, float* scratch) =>
        Run(input, outputGradient, sums, images, scratch);

    public void WeightGradient(float* sums, float* gradient)
    {
        for (int index = 0; index < Taps * size.Outputs; index++)
        {
            gradient[index] = sums[PlaceOf(index)];
        }
    }

    /// <summary>From torch's order to row, column, input channel, output channel.</summary>
    private int PlaceOf(int index) => (index % 9 * size.Inputs + index / 9 % size.Inputs) * size.Outputs + index / Taps;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(float* input, float* output, float* sums, int images, float* scratch)
    {
        var (_, height, width, inputs, outputs, _) = size;
        float* patches = scratch, spare = patches + Pixels * PatchStep, padded = spare + Pixels * outputs;
        int line = (width + 2) * inputs;
        new Span<float>(padded, PaddedValues).Clear();
        for (int image = 0; image < images; image++)
        {
            for (int row = 0; row < height; row++, input += width * inputs)
            {
                new Span<float>(input, width * inputs).CopyTo(new(padded + (row + 1) * line + inputs, width * inputs));
            }

            for (int first = 0, count; first < height * width; first += count, output += count * outputs)
            {
                count = Math.Min(Pixels, height * width - first);
                Gather(padded, first, count, patches);
                if (sums is not null)
                {
                    Product.Multiply(patches, 1, PatchStep, Panels.Rows(output, outputs), Panels.Rows(sums, outputs), Taps, count,
                        outputs, add: true);
                    continue;
                }

                // Rows come in fours, which must not run into another thread's image.
                bool fits = count % Product.RowBlock == 0;
                var target = Panels.Rows(fits ? output : spare, outputs);
                Product.Multiply(patches, PatchStep, 1, Panels.Rows(filter, outputs), target, count, Taps, outputs, add: false);
                new Span<float>(spare, fits ? 0 : count * outputs).CopyTo(new(output, count * outputs));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(float* padded, int first, int count, float* patch)
    {
        nint inputs = size.Inputs, width = size.Width, line = (width + 2) * inputs, column = first % width;
        float* corner = padded + first / width * line + column * inputs;
        for (int pixel = 0; pixel < count; pixel++, patch += PatchStep)
        {
            CopyTwelve(corner, patch);
            CopyTwelve(corner + line, patch + 3 * inputs);
            CopyTwelve(corner + 2 * line, patch + 6 * inputs);
            column = column + 1 == width ? 0 : column + 1;
            corner += column == 0 ? 3 * inputs : inputs;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTwelve(float* source, float* target)
    {
        Vector256.Load(source).Store(target);
        Vector128.Load(source + 8).Store(target + 8);
    }
}
