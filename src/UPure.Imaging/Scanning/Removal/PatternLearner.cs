namespace UPure.Imaging;

/// <summary>Learns the pattern of each group of images that the vote has found.</summary>
internal sealed class PatternLearner(PictureSource source, bool sameShape)
{
    private const int NaturalImages = 256, CarrierImages = 192, CarrierPixels = 96 * 1024, LeastCarriers = 24;

    private readonly Lazy<NaturalSpectrum> natural = new(() =>
        new(source.Map("Measuring the spectrum", source.All.Spread(NaturalImages), picture => TilesOf(picture, 1))
            .SelectMany(tiles => tiles ?? [])));

    /// <summary>Whether only <see cref="CommonWaves"/> count. Not in experiments, whose stored stages must stay true.</summary>
    public bool Wary { get; init; }

    /// <returns>The pattern, and how it looks in a typical carrier.</returns>
    public (PatternModel Model, ImageShape Shape, float[] Example) Learn(int[] members)
    {
        var sampled = source.Map(
            "Learning the pattern", members.Spread(CarrierImages), picture => (picture.Shape, Tiles: TilesOf(picture, 2)));
        var commonest = sampled.SelectMany(image => image.Tiles ?? [])
            .GroupBy(tile => tile.Shape, tile => tile.Values)
            .MaxBy(same => same.Count())
            ?? throw new InputException("The images changed while they were being read. Run the command again.");
        var shape = commonest.Key;
        bool aligned = sameShape && sampled.All(image => image.Tiles is null || image.Shape == shape);

        // Clipping distorts a pattern, so the tiles with the least of it teach.
        var tiles = commonest.OrderBy(tile => tile.Count(value => value is 0 or 255))
            .Take(Math.Max(LeastCarriers, Math.Min(CarrierPixels / shape.PlaneSize, commonest.Count() * 3 / 4)))
            .ToList();
        var model = Fit(tiles);

        // With the clipped values restored by that first model, the second one is of the pattern as it was added.
        if (tiles.Sum(tile => tile.Count(value => value is 0 or 255)) > 0.002 * tiles.Count * shape.Size)
        {
            var first = model.FilterFor(shape);
            tiles.ForEach(tile => first.Estimate(tile));
            model = Fit(tiles);
        }

        var estimates = tiles.Select(model.FilterFor(shape).Estimate);
        var examples = estimates.OrderBy(pattern => pattern.Sum(value => value * value)).ToList();
        return (model, shape, examples[examples.Count / 2]);

        PatternModel Fit(List<float[]> values)
        {
            var carriers = new Carriers(shape, values, natural.Value, aligned);
            var waves = new WaveSearch(carriers).Run(source.Cancellation);
            return new(carriers, Wary && !aligned ? CommonWaves.Among(waves, carriers) : waves, natural.Value);
        }
    }

    private static (ImageShape Shape, float[] Values)[] TilesOf(Picture picture, int across) =>
        [.. Tile.Sample(picture.Shape, across).Select(tile => (tile.Shape, tile.Read(picture.Pixels, picture.Shape)))];
}
