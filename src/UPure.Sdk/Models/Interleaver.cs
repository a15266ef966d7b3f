using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace UPure.Sdk;

/// <summary>Planar bytes to normalised, interleaved floats.</summary>
internal static class Interleaver
{
    private const int Lanes = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Normalize(
        ReadOnlySpan<byte> image, IReadOnlyList<float> mean, IReadOnlyList<float> deviation, Span<float> values)
    {
        int channels = mean.Count, planeSize = image.Length / channels;

        // Each channel's factor and offset, repeated as the channels are in three vectors of output.
        Span<float> scales = stackalloc float[Math.Max(channels, 3 * Lanes)], offsets = stackalloc float[scales.Length];
        for (int index = 0; index < scales.Length; index++)
        {
            scales[index] = index < channels ? 1 / deviation[index] : scales[index - channels];
            offsets[index] = index < channels ? -mean[index] * scales[index] : offsets[index - channels];
        }

        int done = channels switch
        {
            1 => Grey(image, scales, offsets, values),
            3 => Colour(image, scales, offsets, values),
            _ => 0,
        };

        for (int pixel = done; pixel < planeSize; pixel++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                values[pixel * channels + channel] = image[channel * planeSize + pixel] * scales[channel] + offsets[channel];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Grey(ReadOnlySpan<byte> image, ReadOnlySpan<float> scales, ReadOnlySpan<float> offsets, Span<float> values)
    {
        var fours = MemoryMarshal.Cast<byte, int>(image);
        var output = MemoryMarshal.Cast<float, Vector128<float>>(values);
        Vector128<float> scale = Vector128.Create(scales), offset = Vector128.Create(offsets);
        for (int index = 0; index < fours.Length; index++)
        {
            output[index] = Pick(Vector128.CreateScalar(fours[index]), Vector128.Create(0, 1, 2, 3)) * scale + offset;
        }

        return fours.Length * Lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Colour(
        ReadOnlySpan<byte> image, ReadOnlySpan<float> scales, ReadOnlySpan<float> offsets, Span<float> values)
    {
        int planeSize = image.Length / 3;
        var reds = MemoryMarshal.Cast<byte, int>(image[..planeSize]);
        var greens = MemoryMarshal.Cast<byte, int>(image[planeSize..]);
        var blues = MemoryMarshal.Cast<byte, int>(image[(2 * planeSize)..]);
        var output = MemoryMarshal.Cast<float, Vector128<float>>(values);
        var scale = MemoryMarshal.Cast<float, Vector128<float>>(scales);
        var offset = MemoryMarshal.Cast<float, Vector128<float>>(offsets);
        for (int index = 0; index < reds.Length; index++)
        {
            var levels = Vector128.Create(reds[index], greens[index], blues[index], 0);
            output[3 * index] = Pick(levels, Vector128.Create(0, 4, 8, 1)) * scale[0] + offset[0];
            output[3 * index + 1] = Pick(levels, Vector128.Create(5, 9, 2, 6)) * scale[1] + offset[1];
            output[3 * index + 2] = Pick(levels, Vector128.Create(10, 3, 7, 11)) * scale[2] + offset[2];
        }

        return reds.Length * Lanes;
    }

    /// <summary>The bytes at four positions, as floats. A shuffle gives zero for a position out of range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Pick(Vector128<int> bytes, Vector128<int> positions) =>
        Vector128.ConvertToSingle(Vector128.Shuffle(bytes.AsByte(), (positions | Vector128.Create(~0xFF)).AsByte()).AsInt32());
}
