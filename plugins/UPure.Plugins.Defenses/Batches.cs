using UPure.Imaging;

namespace UPure.Plugins.Defenses;

/// <summary>Batches for the defenses that train.</summary>
internal static class Batches
{
    /// <summary>A weak view of each image, as in the main training.</summary>
    public static ImageSet WeakViews(IReadOnlyImageSet images, RandomStream random)
    {
        var views = new ImageSet(images.Shape, images.Count);
        Workers.For(images.Count, index => Augment.Weak(images[index], views[index], images.Shape, random.Fork(index)));
        return views;
    }

    /// <summary>A random order of the indices, cut evenly so that no last batch of one or two upsets batch norm.</summary>
    public static IEnumerable<int[]> Shuffled(int count, int maxSize, RandomStream random)
    {
        int[] order = random.Permutation(count);
        long batches = CountOf(count, maxSize);
        for (long batch = 0; batch < batches; batch++)
        {
            yield return order[(int)(batch * count / batches)..(int)((batch + 1) * count / batches)];
        }
    }

    public static int CountOf(int count, int maxSize) => (count + maxSize - 1) / maxSize;
}
