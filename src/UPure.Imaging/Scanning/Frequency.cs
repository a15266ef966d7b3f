namespace UPure.Imaging;

/// <summary>A plane wave in cycles a pixel, so that it means the same in images of any size.</summary>
internal readonly record struct Frequency(double Vertical, double Horizontal)
{
    /// <summary>The same wave with <see cref="Horizontal"/> in [0, ½] and <see cref="Vertical"/> in (−½, ½].</summary>
    public Frequency Folded()
    {
        double sign = Wrap(Horizontal) < 0 ? -1 : 1;
        double vertical = Wrap(sign * Vertical), horizontal = Math.Abs(Wrap(Horizontal));
        return new(horizontal is 0 or 0.5 ? Math.Abs(vertical) : vertical, horizontal);
    }

    public double Radius => double.Hypot(Wrap(Vertical), Wrap(Horizontal));

    /// <summary>
    /// The larger of the two distances, to <paramref name="other"/> or to its mirror image, which is the same wave.
    /// </summary>
    public double DistanceTo(Frequency other) => Math.Min(
        Math.Max(Math.Abs(Wrap(Vertical - other.Vertical)), Math.Abs(Wrap(Horizontal - other.Horizontal))),
        Math.Max(Math.Abs(Wrap(Vertical + other.Vertical)), Math.Abs(Wrap(Horizontal + other.Horizontal))));

    private static double Wrap(double cycles) => cycles - Math.Ceiling(cycles - 0.5);
}
