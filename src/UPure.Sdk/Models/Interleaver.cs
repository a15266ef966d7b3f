namespace UPure.Sdk;

/// <summary>Planar bytes to normalised, interleaved floats.</summary>
internal static class Interleaver
{
    public static void Normalize(ReadOnlySpan<byte> image, IReadOnlyList<float> mean, IReadOnlyList<float> deviation, Span<float> values)
    {
        int channels = mean.Count;
        int planeSize = image.Length / channels;
        for (int channel = 0; channel < channels; channel++)
        {
            float scale = 1 / deviation[channel];
            float offset = -mean[channel] * scale;
            var plane = image.Slice(channel * planeSize, planeSize);
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                values[pixel * channels + channel] = plane[pixel] * scale + offset;
            }
        }
    }
}
