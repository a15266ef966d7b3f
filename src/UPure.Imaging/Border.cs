namespace UPure.Imaging;

/// <summary>Which pixel stands for a position outside an image.</summary>
internal static class Border
{
    /// <summary>Mirrors about the edge pixel, which is not repeated: … 2 1 | 0 1 2 …</summary>
    public static int Reflect(int position, int length)
    {
        if ((uint)position < (uint)length)
        {
            return position;
        }

        int period = Math.Max(1, 2 * (length - 1));
        position = Math.Abs(position) % period;
        return position < length ? position : period - position;
    }

    /// <summary>Repeats the edge pixel.</summary>
    public static int Repeat(int position, int length) => Math.Clamp(position, 0, length - 1);
}
