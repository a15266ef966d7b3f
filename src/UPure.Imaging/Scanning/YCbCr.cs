namespace UPure.Imaging;

/// <summary>Luma and chroma as JPEG defines them. A single plane is luma already, and stays as it is.</summary>
internal static class YCbCr
{
    private static readonly float[,] Forward =
    {
        { .299f, .587f, .114f }, { -.168736f, -.331264f, .5f }, { .5f, -.418688f, -.081312f },
    };

    private static readonly float[,] Inverse = { { 1, 0, 1.402f }, { 1, -.344136f, -.714136f }, { 1, 1.772f, 0 } };

    public static float[] FromRgb(float[] planes, int channels) => Mix(planes, channels, Forward, transposed: false);

    public static float[] ToRgb(float[] planes, int channels) => Mix(planes, channels, Inverse, transposed: false);

    /// <summary>The weights that take from RGB the sum that <paramref name="weights"/> take from luma and chroma.</summary>
    public static float[] WeightsOnRgb(float[] weights, int channels) => Mix(weights, channels, Forward, transposed: true);

    private static float[] Mix(float[] planes, int channels, float[,] matrix, bool transposed)
    {
        if (channels == 1)
        {
            return [.. planes];
        }

        int size = planes.Length / 3;
        float[] mixed = new float[planes.Length];
        for (int to = 0; to < 3; to++)
        {
            for (int from = 0; from < 3; from++)
            {
                float weight = transposed ? matrix[from, to] : matrix[to, from];
                mixed.AsSpan(to * size, size).AddScaled(planes.AsSpan(from * size, size), weight);
            }
        }

        return mixed;
    }
}
