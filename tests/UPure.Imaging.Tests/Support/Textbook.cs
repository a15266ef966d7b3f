namespace UPure.Imaging.Tests;

/// <summary>The definitions, written out slowly in double precision.</summary>
internal static class Textbook
{
    public static double[] Dct(double[] plane, int height, int width, bool inverse = false)
    {
        double[][] down = Basis(height, inverse), across = Basis(width, inverse);
        double[] halfway = Table(height, width, (row, column) => Sum(height, k => down[row][k] * plane[k * width + column]));
        return Table(height, width, (row, column) => Sum(width, k => across[column][k] * halfway[row * width + k]));
    }

    public static double[] Spectrum(IReadOnlyImageSet images, int index, int channel)
    {
        var shape = images.Shape;
        byte[] plane = images[index].Slice(channel * shape.PlaneSize, shape.PlaneSize).ToArray();
        return Dct([.. plane.Select(level => (double)level)], shape.Height, shape.Width);
    }

    /// <summary>Where the region's coefficients stand in the spectrum.</summary>
    public static int[] Positions(SpectralRegion region) =>
    [
        .. from row in Enumerable.Range(0, region.Shape.Height)
           from column in Enumerable.Range(0, region.Shape.Width)
           let isLow = row >= region.Shape.Height - region.Tau
           let isRight = column >= region.Shape.Width - region.Tau
           where region.Kind == RegionKind.Corner ? isLow && isRight : isLow || isRight
           select row * region.Shape.Width + column,
    ];

    /// <summary>Algorithm 1 on the first image; <paramref name="edit"/> gets a channel, a position and its coefficient.</summary>
    public static byte[] Edit(ImageSet image, SpectralRegion region, Quantizer quantizer, Func<int, int, double, double> edit) =>
    [
        .. Enumerable.Range(0, image.Shape.Channels).SelectMany(channel =>
        {
            double[] spectrum = Spectrum(image, 0, channel);
            foreach (int position in Positions(region))
            {
                spectrum[position] = edit(channel, position, spectrum[position]);
            }

            return Dct(spectrum, image.Shape.Height, image.Shape.Width, inverse: true)
                .Select(value => (byte)(int)(quantizer == Quantizer.Round ? Math.Clamp(Math.Round(value), 0, 255) : value));
        }),
    ];

    public static double Ssim(byte[] first, byte[] second, ImageShape shape, int side) => (
        from channel in Enumerable.Range(0, shape.Channels)
        from top in Enumerable.Range(0, shape.Height - side + 1)
        from left in Enumerable.Range(0, shape.Width - side + 1)
        let corner = (channel * shape.Height + top) * shape.Width + left
        select Ssim(
            Table(side, side, (row, column) => first[corner + row * shape.Width + column]),
            Table(side, side, (row, column) => second[corner + row * shape.Width + column]))).Average();

    private static double Ssim(double[] x, double[] y)
    {
        const double C1 = 0.01 * 255 * 0.01 * 255, C2 = 0.03 * 255 * 0.03 * 255;
        double meanX = x.Average(), meanY = y.Average(), freedom = Math.Max(1, x.Length - 1);
        double variances = Sum(x.Length, i => Math.Pow(x[i] - meanX, 2) + Math.Pow(y[i] - meanY, 2)) / freedom;
        double covariance = Sum(x.Length, i => (x[i] - meanX) * (y[i] - meanY)) / freedom;
        return (2 * meanX * meanY + C1) * (2 * covariance + C2) / ((meanX * meanX + meanY * meanY + C1) * (variances + C2));
    }

    private static double[][] Basis(int length, bool transposed)
    {
        return [.. Table(length, length, (row, column) => transposed ? Cosine(column, row) : Cosine(row, column)).Chunk(length)];

        double Cosine(int k, int n) => Math.Sqrt((k == 0 ? 1.0 : 2.0) / length) * Math.Cos(Math.PI * (2 * n + 1) * k / (2 * length));
    }

    private static double[] Table(int rows, int columns, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, rows * columns).Select(index => entry(index / columns, index % columns))];

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);
}
