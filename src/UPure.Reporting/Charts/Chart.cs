namespace UPure.Reporting;

/// <summary>What a plot shows, apart from how it is drawn.</summary>
internal sealed record Chart(string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>More series than this cannot be told apart by colour.</summary>
    public const int MostSeries = 10;

    public string Caption { get; init; } = "";

    /// <summary>If there are any, they stand for the Y axis and the legend. The first is at 0, the next at −1.</summary>
    public IReadOnlyList<(string Name, string Note)> Rows { get; init; } = [];
}

/// <param name="Title">With its unit.</param>
/// <param name="Range">Null fits the data.</param>
/// <param name="Logarithmic">Values must then be positive; others are left out.</param>
/// <param name="Ticks">Null chooses round values.</param>
internal sealed record Axis(
    string Title, (double Least, double Most)? Range = null, bool Logarithmic = false, IReadOnlyList<double>? Ticks = null)
{
    /// <summary>An attack's rates are always drawn from 0 to 100%, so that a flat line looks flat.</summary>
    public static Axis Of(Metric metric) =>
        new(metric.Title, metric.IsAttackRate ? (0, 100) : null)
        {
            LeastSpan = metric.IsFraction ? 5 : 0,
        };

    /// <summary>Keeps noise between seeds from filling the plot.</summary>
    public double LeastSpan { get; private init; }

    public double Position(double value) => Logarithmic ? Math.Log10(value) : value;
}

/// <param name="Name">Its entry in the legend; series with one name share the entry.</param>
/// <param name="Colour">Its place in the palette, or <see cref="Black"/>.</param>
/// <param name="Points">In the order in which a line joins them.</param>
internal sealed record Series(string Name, int Colour, IReadOnlyList<ChartPoint> Points)
{
    public const int Black = -1;

    /// <summary>From 0 to 1, how far its colour is mixed with white. Skia cannot write dashes to SVG without complaint.</summary>
    public double Paleness { get; init; }

    /// <summary>Tells apart the series of one colour, by their markers' shapes and by growing paler.</summary>
    public int Variant { get; init; }

    public bool Line { get; init; } = true;

    public bool Markers { get; init; }

    /// <summary>Whether the area between its line and 0 is tinted.</summary>
    public bool Filled { get; init; }
}

/// <param name="X">In the axis's unit.</param>
/// <param name="Y">In the axis's unit.</param>
/// <param name="Error">Half the height of its error bar.</param>
/// <param name="Tip">Shown under the pointer.</param>
/// <param name="Hollow">Marks a value that misleads.</param>
internal readonly record struct ChartPoint(double X, double Y, double Error = 0, string? Tip = null, bool Hollow = false);
