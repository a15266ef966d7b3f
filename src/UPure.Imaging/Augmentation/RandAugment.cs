namespace UPure.Imaging;

/// <summary>
/// The fourteen operations of RandAugment (Cubuk et al., 2020), each with a uniformly drawn magnitude, as in FixMatch.
/// </summary>
internal static class RandAugment
{
    private static readonly Operation[] Operations =
    [
        new(0, 0, static (_, _, _) => { }),
        new(0, 0, static (image, shape, _) => Tones.AutoContrast(image, shape)),
        new(0, 0, static (image, shape, _) => Tones.Equalize(image, shape)),
        new(0.05, 0.95, static (image, _, factor) => Enhancements.Brightness(image, factor)),
        new(0.05, 0.95, Enhancements.Colour),
        new(0.05, 0.95, Enhancements.Contrast),
        new(0.05, 0.95, Enhancements.Sharpness),
        new(4, 8, static (image, _, bits) => Tones.Posterize(image, (int)bits)),
        new(0, 256, static (image, _, threshold) => Tones.Solarize(image, threshold)),
        new(-30, 30, Warps.Rotate),
        new(-0.3, 0.3, Warps.ShearX),
        new(-0.3, 0.3, Warps.ShearY),
        new(-0.3, 0.3, static (image, shape, share) => Warps.Translate(image, shape, share * shape.Width, 0)),
        new(-0.3, 0.3, static (image, shape, share) => Warps.Translate(image, shape, 0, share * shape.Height)),
    ];

    public static void ApplyOne(Span<byte> image, ImageShape shape, RandomStream random)
    {
        var operation = Operations[random.Next(Operations.Length)];
        operation.Apply(image, shape, random.NextDouble(operation.Least, operation.Most));
    }

    private sealed record Operation(double Least, double Most, Action<Span<byte>, ImageShape, double> Apply);
}
