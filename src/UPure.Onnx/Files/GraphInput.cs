using UPure.Imaging;

namespace UPure.Onnx;

/// <summary>The images that a graph declares. A size is null where it is free.</summary>
internal sealed record GraphInput(string Name, int? Batch, int? Channels, int? Height, int? Width, bool ChannelsLast)
{
    public ImageShape? Shape =>
        (Channels, Height, Width) is ({ } channels, { } height, { } width) ? new(channels, height, width) : null;

    public static GraphInput Of(ValueInfoProto value) => SizesOf(value) switch
    {
        [] => new(value.Name, null, null, null, null, ChannelsLast: false),
        [var batch, var height and not (1 or 3), var width, var channels and (1 or 3)] =>
            new(value.Name, batch, channels, height, width, ChannelsLast: true),
        [var batch, var channels, var height, var width] => new(value.Name, batch, channels, height, width, ChannelsLast: false),
        var sizes => throw new InvalidDataException($"its input has {sizes.Length} axes, where a batch of images has 4"),
    };

    public static int?[] SizesOf(ValueInfoProto value) =>
        [.. value.Type?.TensorType?.Shape?.Dim.Select(axis => axis.DimValue is > 0 and <= 1 << 20 ? (int?)axis.DimValue : null)
            ?? []];
}
