using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Images that are known to be clean. What they share with a pool is no trigger.</summary>
public sealed class TrustedImages : IDisposable
{
    /// <summary>More add little, and each is tested for each pattern.</summary>
    public const int MostImages = 5000;

    private readonly ViewStore store;

    /// <param name="sizes">As the <see cref="Scanner"/> has them.</param>
    public TrustedImages(IReadOnlyList<int>? sizes) => store = new(sizes ?? Scanner.CommonSizes, enlarge: sizes is not null);

    /// <summary>The temporary space that they take.</summary>
    public long Bytes => store.Bytes;

    /// <summary>An even sample of images in memory, at their own size.</summary>
    public static TrustedImages Of(IReadOnlyImageSet images)
    {
        var trusted = new TrustedImages([]);
        foreach (int index in Enumerable.Range(0, images.Count).ToArray().Spread(MostImages))
        {
            trusted.Add(index, new(images.Shape, images[index].ToArray()));
        }

        return trusted;
    }

    /// <summary>Many threads may call it at once, each with an index of its own.</summary>
    public void Add(int index, Picture picture) => store.Add(index, new(picture));

    public void Dispose() => store.Dispose();

    /// <summary>Whether they have a pattern about as often as a pool, in which a share of the images has it.</summary>
    internal bool Share(Pattern pattern, double shareOfPool)
    {
        int[] indices = store.Indices;
        int matches = 0;
        Workers.For(indices.Length, at => Interlocked.Add(ref matches, pattern.MarginIn(store.Read(indices[at])) >= 1 ? 1 : 0));
        return matches >= Math.Max(1, Thresholds.TrustedShare * shareOfPool * indices.Length);
    }
}
