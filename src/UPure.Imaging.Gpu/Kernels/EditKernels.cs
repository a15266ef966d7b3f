using ILGPU;
using ILGPU.Algorithms;

namespace UPure.Imaging.Gpu;

/// <summary>The steps of <see cref="RegionEdit"/>, each with one thread for every value that it writes.</summary>
internal static class EditKernels
{
    public static void ForwardDown(Index1D index, Spectra spectra, ArrayView<byte> donors, ArrayView<byte> pixels)
    {
        int x = index % spectra.Width, row = index / spectra.Width % spectra.Rows, plane = index / spectra.Width / spectra.Rows;
        float sum = 0;
        for (int y = 0; y < spectra.Height; y++)
        {
            int pixel = (plane * spectra.Height + y) * spectra.Width + x;
            sum += spectra.Down(row, y) * (donors[pixel] - pixels[pixel]);
        }

        spectra.Halfway[index] = sum;
    }

    public static void ForwardAcross(Index1D index, Spectra spectra)
    {
        int coefficient = index % spectra.Count, plane = index / spectra.Count, row = spectra.RowOf(coefficient);
        int frequency = spectra.FirstFrequencyOf(row) + coefficient - spectra.FirstCoefficientOf(row);
        float sum = 0;
        for (int x = 0; x < spectra.Width; x++)
        {
            sum += spectra.Across(frequency, x) * spectra.Halfway[(plane * spectra.Rows + row) * spectra.Width + x];
        }

        spectra.Change[index] = sum;
    }

    /// <summary>The numbers of <see cref="GaussianNoise"/>, one at a time.</summary>
    public static void AddNoise(Index1D index, Spectra spectra, ArrayView<ulong> keys, float sigma)
    {
        ulong key = keys[index / spectra.Count];
        int position = index % spectra.Count;
        uint high = (uint)(key >> 32), seed = Hash((uint)key + (uint)(position & ~GaussianNoise.Pairs));
        float uniform = ((int)(Hash(seed ^ high) >> 8) + 1) * GaussianNoise.Step;
        int bits = (int)Hash(~seed + high);
        float angle = (bits >> 8) * (XMath.PI * GaussianNoise.Step);
        float direction = (position & GaussianNoise.Pairs) == 0 ? XMath.Cos(angle) * (1 - 2 * (bits & 1)) : XMath.Sin(angle);
        spectra.Change[index] += sigma * XMath.Sqrt(XMath.Abs(2 * XMath.Log(uniform))) * direction;
    }

    public static void InverseAcross(Index1D index, Spectra spectra)
    {
        int x = index % spectra.Width, row = index / spectra.Width % spectra.Rows, plane = index / spectra.Width / spectra.Rows;
        int coefficient = plane * spectra.Count + spectra.FirstCoefficientOf(row);
        float sum = 0;
        for (int frequency = spectra.FirstFrequencyOf(row); frequency < spectra.Width; frequency++, coefficient++)
        {
            sum += spectra.Across(frequency, x) * spectra.Change[coefficient];
        }

        spectra.Halfway[index] = sum;
    }

    public static void AddInverseDown(Index1D index, Spectra spectra, ArrayView<byte> pixels, Quantizer quantizer)
    {
        int x = index % spectra.Width, y = index / spectra.Width % spectra.Height, plane = index / spectra.Width / spectra.Height;
        float change = 0;
        for (int row = 0; row < spectra.Rows; row++)
        {
            change += spectra.Down(row, y) * spectra.Halfway[(plane * spectra.Rows + row) * spectra.Width + x];
        }

        // Without the mask ILGPU merges the two casts into one from float to byte, which on a real device
        // clips instead of wrapping.
        float value = pixels[index] + change;
        pixels[index] = (byte)((int)(quantizer == Quantizer.Round ? XMath.Clamp(value, 0f, 255f) + 0.5f : value) & 0xFF);
    }

    private static uint Hash(uint value)
    {
        value = (value ^ (value >> 16)) * GaussianNoise.FirstMultiplier;
        value = (value ^ (value >> 15)) * GaussianNoise.SecondMultiplier;
        return value ^ (value >> 16);
    }
}
