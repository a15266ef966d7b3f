using System.Runtime.CompilerServices;
using UPure.Imaging;
using static UPure.Kernels.LanesInMemory;

namespace UPure.Kernels;

/// <summary>
/// 2×2 max-pooling. Each choice is the winner's corner, from 0 to 3; of equal values the first wins, as in torch.
/// </summary>
internal static unsafe class Pooling<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forward(float* map, float* pooled, float* choices, int images, ConvolutionSize size)
    {
        nint channels = size.Outputs, below = size.Width * channels;
        T one = T.Repeat(1), two = T.Repeat(2), three = T.Repeat(3);
        for (int line = 0; line < images * size.OutputHeight; line++)
        {
            float* cell = LineOf(map, line, size);
            for (float* end = cell + size.OutputWidth * 2 * channels; cell != end; cell += channels)
            {
                for (float* last = cell + channels; cell != last; cell += T.Count, pooled += T.Count, choices += T.Count)
                {
                    T first = Load<T>(cell), second = Load<T>(cell + channels);
                    T third = Load<T>(cell + below), fourth = Load<T>(cell + below + channels);
                    T upper = T.IfGreater(first, second, first, second), lower = T.IfGreater(third, fourth, third, fourth);
                    T.IfGreater(upper, lower, upper, lower).Store(pooled);
                    T.IfGreater(lower, upper, T.IfGreater(fourth, third, three, two), T.IfGreater(second, first, one, default))
                        .Store(choices);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Backward(float* pooled, float* choices, float* map, int images, ConvolutionSize size)
    {
        nint channels = size.Outputs, below = size.Width * channels;
        T one = T.Repeat(1), two = T.Repeat(2), three = T.Repeat(3);

        // An odd side's last line is in no cell.
        new Span<float>(map, size.Height % 2 + size.Width % 2 == 0 ? 0 : images * size.Height * (int)below).Clear();
        for (int line = 0; line < images * size.OutputHeight; line++)
        {
            float* cell = LineOf(map, line, size);
            for (float* end = cell + size.OutputWidth * 2 * channels; cell != end; cell += channels)
            {
                for (float* last = cell + channels; cell != last; cell += T.Count, pooled += T.Count, choices += T.Count)
                {
                    T gradient = Load<T>(pooled), choice = Load<T>(choices);
                    T upper = T.IfGreater(two, choice, gradient, default), lower = T.IfGreater(choice, one, gradient, default);
                    T.IfGreater(one, choice, upper, default).Store(cell);
                    T.IfGreater(choice, default, upper, default).Store(cell + channels);
                    T.IfGreater(three, choice, lower, default).Store(cell + below);
                    T.IfGreater(choice, two, lower, default).Store(cell + below + channels);
                }
            }
        }
    }

    private static float* LineOf(float* map, int line, ConvolutionSize size) =>
        map + ((nint)(line / size.OutputHeight) * size.Height + line % size.OutputHeight * 2) * size.Width * size.Outputs;
}
