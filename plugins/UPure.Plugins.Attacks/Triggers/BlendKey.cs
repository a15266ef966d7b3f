using UPure.Imaging;

namespace UPure.Plugins.Attacks;

/// <summary>The picture that the blending attacks mix into images.</summary>
internal static class BlendKey
{
    /// <summary>The file's picture, stretched to the shape; without a file, uniform noise.</summary>
    public static byte[] From(string? path, ImageShape shape, RandomStream random) => path is null
        ? [.. Enumerable.Range(0, shape.Size).Select(_ => (byte)random.Next(256))]
        : Resampler.Stretch(TriggerFile.Read(path).WithChannels(shape.Channels), shape.Height, shape.Width).Pixels;
}
