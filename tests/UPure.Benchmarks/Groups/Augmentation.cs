namespace UPure.Benchmarks;

/// <summary>A weak and a strong view of each image, from bytes to bytes, on one core.</summary>
internal sealed class Augmentation : IGroup
{
    private const int Operations = 3;

    public string Name => "augment";

    public IEnumerable<Figure> Run(Bench bench)
    {
        var images = bench.Images;
        int count = images.Count / 5;
        byte[] weak = new byte[images.Shape.Size], strong = new byte[images.Shape.Size];
        var random = new RandomStream(0);
        double ours = bench.Best(runs: 9, work: () =>
        {
            for (int index = 0; index < count; index++)
            {
                Augment.Weak(images[index], weak, images.Shape, random);
                Augment.Strong(images[index], strong, images.Shape, Operations, random);
            }
        });

        double peer = bench.Peer("augment", bench.ImagesFile, count, Operations)["seconds"];
        yield return Figure.Versus("A weak and a strong view of one image, one core", ours / count, "Pillow", peer / count, target: 8);
    }
}
