namespace UPure.Benchmarks;

/// <summary><c>upure purify</c> on very many files and on one very large one, reading and writing PNG included.</summary>
internal sealed class Folders : IGroup
{
    public string Name => "folders";

    public IEnumerable<Figure> Run(Bench bench)
    {
        int files = bench.Scale(100_000, 100);
        Workers.For(files, index => WritePng(bench.Images, index % bench.Images.Count, bench.PathOf($"files/{index % 100}/{index}.png")));
        var many = bench.UPure("purify", "files", "files-purified");
        yield return new($"`upure purify`, {files:N0} files", Figure.Time(many.Seconds));
        yield return Figure.Under("Its peak memory", many.PeakMemory, 300e6, Figure.Memory);

        var photograph = Synthetic.Images(new(3, bench.Scale(4000, 800), bench.Scale(6000, 900)), 1);
        WritePng(photograph, 0, bench.PathOf("photograph/large.png"));
        var large = bench.UPure("purify", "photograph", "photograph-purified", "strategy=turn-to-zero", "--min-psnr", "0");
        yield return Figure.Under($"`upure purify`, one {photograph.Shape} photograph, `turn-to-zero`", large.Seconds, 10, Figure.Time);
        yield return new("Its peak memory", Figure.Memory(large.PeakMemory));
    }

    private static void WritePng(ImageSet images, int index, string path) =>
        File.WriteAllBytes(path, ImageFile.EncodePng(new Picture(images.Shape, images[index].ToArray())));
}
