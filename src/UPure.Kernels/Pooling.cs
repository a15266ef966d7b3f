using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<float>;

namespace UPure.Kernels;

/// <summary>
/// 2×2 max-pooling. Each choice is the winner's corner, from 0 to 3; of equal values the first wins, as in torch.
/// </summary>
internal static unsafe class Pooling
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forward(float* map, float* pooled, float* choices, int images, ConvolutionSize size)
    {
        nint channels = size.Outputs, below = size.Width * channels;
        for (int line = 0; line < images * size.OutputHeight; line++)
        {
            float* cell = LineOf(map, line, size);
            for (float* end = cell + size.OutputWidth * 2 * channels; cell != end; cell += channels)
            {
                for (float* last = cell + channels; cell != last; cell += Lanes.Count, pooled += Lanes.Count, choices += Lanes.Count)
                {
                    Lanes first = Vector.Load(cell), second = Vector.Load(cell + channels);
                    Lanes third = Vector.Load(cell + below), fourth = Vector.Load(cell + below + channels);
                    Lanes upper = Vector.MaxNative(first, second), lower = Vector.MaxNative(third, fourth);
                    Vector.MaxNative(upper, lower).Store(pooled);
                    Vector.ConditionalSelect(
                            Vector.GreaterThan(lower, upper), new Vector<int>(2) - Vector.GreaterThan(fourth, third),
                            -Vector.GreaterThan(second, first))
                        .Store((int*)choices);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Backward(float* pooled, float* choices, float* map, int images, ConvolutionSize size)
    {
        nint channels = size.Outputs, below = size.Width * channels;

        // An odd side's last line is in no cell.
        new Span<float>(map, size.Height % 2 + size.Width % 2 == 0 ? 0 : images * size.Height * (int)below).Clear();
        for (int line = 0; line < images * size.OutputHeight; line++)
        {
            float* cell = LineOf(map, line, size);
            for (float* end = cell + size.OutputWidth * 2 * channels; cell != end; cell += channels)
            {
                for (float* last = cell + channels; cell != last; cell += Lanes.Count, pooled += Lanes.Count, choices += Lanes.Count)
                {
                    Vector<int> gradient = Vector.Load((int*)pooled), choice = Vector.Load((int*)choices);
                    (gradient & Vector.Equals(choice, Vector<int>.Zero)).Store((int*)cell);
                    (gradient & Vector.Equals(choice, Vector<int>.One)).Store((int*)(cell + channels));
                    (gradient & Vector.Equals(choice, new Vector<int>(2))).Store((int*)(cell + below));
                    (gradient & Vector.Equals(choice, new Vector<int>(3))).Store((int*)(cell + below + channels));
                }
            }
        }
    }

    private static float* LineOf(float* map, int line, ConvolutionSize size) =>
        map + ((nint)(line / size.OutputHeight) * size.Height + line % size.OutputHeight * 2) * size.Width * size.Outputs;
}
