using System.IO.Hashing;
using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>Finds images that are the same picture at the training size, if perhaps saved again or scaled on the way.</summary>
internal static class Copies
{
    // Two images are one picture if their squared difference is below this share of the variance: 20 dB under the contrast.
    private const double Noise = 0.01;

    // Copies are as bright as each other, so each image meets only its next few by brightness.
    private const int Neighbours = 64, FewestPixels = 64;
    private const double Brightness = 1.5;

    /// <summary>For each image, a number that its copies share.</summary>
    public static int[] Originals(IReadOnlyImageSet images)
    {
        var facts = new (ulong Hash, double Mean, double Variance)[images.Count];
        Workers.For(images.Count, index => facts[index] = Facts(images[index]));
        var firsts = new Dictionary<ulong, int>();
        int[] exact = [.. facts.Select((image, index) => firsts.TryAdd(image.Hash, index) ? index : firsts[image.Hash])];
        int[] order = [.. firsts.Values.Where(_ => images.Shape.PlaneSize >= FewestPixels).OrderBy(index => facts[index].Mean)];
        int[] near = [.. exact];
        Workers.For(order.Length, place =>
        {
            var (index, image) = (order[place], facts[order[place]]);
            near[index] = order.Skip(place + 1).Take(Neighbours).TakeWhile(other => facts[other].Mean - image.Mean < Brightness)
                .FirstOrDefault(other => IsWithin(images[index], images[other], Noise * image.Variance * images.Shape.Size),
                    index);
        });
        for (int place = order.Length - 1; place >= 0; place--)
        {
            near[order[place]] = near[near[order[place]]];
        }

        // From a fixed camera all images are nearly one picture, and their small differences are the point.
        int[] originals = [.. exact.Select(index => near[index])];
        return 4 * order.CountBy(index => near[index]).Select(group => group.Value).DefaultIfEmpty().Max() > order.Length + 20
            ? exact : originals;
    }

    private static (ulong, double, double) Facts(ReadOnlySpan<byte> image)
    {
        long sum = 0, squares = 0;
        foreach (int level in image)
        {
            (sum, squares) = (sum + level, squares + level * level);
        }

        double mean = (double)sum / image.Length;
        return (XxHash3.HashToUInt64(image), mean, (double)squares / image.Length - mean * mean);
    }

    private static bool IsWithin(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other, double limit)
    {
        long sum = 0;
        for (int at = 0; at < one.Length && sum < limit; at++)
        {
            sum += (one[at] - other[at]) * (one[at] - other[at]);
        }

        return sum < limit;
    }
}
