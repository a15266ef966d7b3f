using SkiaSharp;

namespace UPure.Benchmarks;

/// <summary>
/// A <c>folder</c> data set of very many JPEG files of mixed sizes: links to 200 generated ones, of 200 to 500 pixels.
/// </summary>
internal sealed class OwnData : IGroup
{
    private const int Originals = 200, Side = 64;

    public string Name => "own-data";

    public IEnumerable<Figure> Run(Bench bench)
    {
        int files = bench.Scale(100_000, 2_500), originals = bench.Scale(Originals, 5);
        var random = new RandomStream(0);
        for (int index = 0; index < originals; index++)
        {
            var image = Synthetic.Images(new(3, 200 + random.Next(300), 200 + random.Next(300)), 1);
            using var bitmap = SKBitmap.Decode(ImageFile.EncodePng(new(image.Shape, image[0].ToArray())));
            using var jpeg = bitmap.Encode(SKEncodedImageFormat.Jpeg, 85);
            File.WriteAllBytes(bench.PathOf($"originals/{index}.jpg"), jpeg.ToArray());
        }

        Workers.For(files, index => File.CreateSymbolicLink(
            bench.PathOf($"photos/{index % 10}/{index}.jpg"), bench.PathOf($"originals/{index % originals}.jpg")));
        Environment.SetEnvironmentVariable("UPURE_CACHE", bench.PathOf("cache"));
        string file = bench.Write("own-data.yaml", $$"""
            base:
              dataset: { use: folder, path: photos, size: {{Side}}, labels: all }
            """);

        var first = bench.UPure("run", file);
        yield return new($"Loading {files:N0} photographs at {Side}×{Side}", Figure.Time(first.Seconds));
        yield return new(
            $"Its peak memory, for {Figure.Memory(3.0 * Side * Side * files)} of pixels", Figure.Memory(first.PeakMemory));
        yield return Figure.Under("Loading them again", bench.UPure("run", file, "seed=1").Seconds, 5, Figure.Time);
    }
}
