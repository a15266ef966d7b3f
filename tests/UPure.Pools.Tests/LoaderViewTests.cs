namespace UPure.Pools.Tests;

public sealed class LoaderViewTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Images_of_any_shape_come_out_as_from_torchvision()
    {
        Python.RunCurrent(folder.Root, """
            import os, numpy as np
            from PIL import Image
            from torchvision import transforms
            random = np.random.default_rng(0)
            os.mkdir('in')
            shapes = [(32, 32), (32, 35), (37, 32), (96, 101), (5, 9), (1, 1), (375, 500), (500, 333), (20, 900), *random.integers(8, 400, (30, 2))]
            for index, shape in enumerate(shapes):
                image = Image.fromarray(random.choice(np.uint8([0, 255, 255, 90]), (*shape, 3)))
                image = image.convert('L') if index % 3 == 2 else image
                image.save(f'in/{index}.png', compress_level=0)
                for size in (12, 32, 45, 96, 224):
                    seen = transforms.CenterCrop(size)(transforms.Resize(size)(image))
                    np.atleast_3d(seen).transpose(2, 0, 1).copy().tofile(f'{index}.png.{size}')
            """);
        using var pool = Pool.Open(folder["in"]);

        bool[] same = pool.Map("", image => new[] { 12, 32, 45, 96, 224 }.All(
            size => image.Decode(size).Pixels.SequenceEqual(File.ReadAllBytes(folder[$"{image.Entry.Name}.{size}"]))));

        Assert.Equal(Enumerable.Repeat(true, 39), same);
    }
}
