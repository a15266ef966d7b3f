using System.Text.Json;
using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

/// <summary>An image is one pixel of 48 channels, which no view can shift or mirror. The first five channels tell its class.</summary>
public sealed class TrustedOutliersTests
{
    private const int Channels = 48, Classes = 5;
    private static readonly ImageShape Shape = new(Channels, 1, 1);

    [Fact]
    public void It_agrees_with_numpy_and_scikit_learn()
    {
        var (pool, labeled) = (Draw(1000, seed: 1, (image, channel) => image % 25 == 0 && channel == 9 ? 20 + image / 20 : 0), Draw(100, seed: 2));
        using var folder = new TempFolder();
        folder.Write("images.bin", [.. Enumerable.Range(0, 1100).SelectMany(index => pool.Concat(labeled)[index].ToArray())]);
        double[] expected = JsonSerializer.Deserialize<double[]>(Python.RunCurrent(folder.Root, """
            import json, numpy as np
            from scipy.linalg import expm, sqrtm
            from sklearn.covariance import LedoitWolf
            pixels = np.fromfile('images.bin', np.uint8).reshape(-1, 48).astype(float)
            sizes = np.hstack([np.abs(pixels[:, 5:35] - 250), pixels])
            features = np.log(sizes + np.repeat([0.05 * sizes[1000:, :30].mean(), 0.05 * sizes[1000:, 30:].mean()], [30, 48]))
            label = pixels[:, :5].argmax(1)
            moment = lambda rows: rows.T @ rows / len(rows)
            whiten = lambda rows, covariance: rows @ np.linalg.inv(sqrtm(covariance))

            def que(z, s):
                q = expm(4 * (s - np.eye(len(s))) / (np.linalg.norm(s, 2) - 1))
                return np.einsum('ni,ij,nj->n', z, q, z) / np.trace(q)

            def view(width):
                trusted = features[1000:, :width]
                standard = (features[:, :width] - trusted.mean(0)) / np.maximum(trusted.std(0), 0.01)
                return whiten(standard, LedoitWolf().fit(np.tile(standard[1000:], (5, 1))).covariance_)

            score = np.zeros(1000)
            for z in (view(30)[:1000], view(78)[:1000]):
                rest = score <= 4
                raw = que(z, moment(z[rest]))
                score = np.maximum(score, raw / np.median(raw[rest]))

            pool, trusted = np.split(view(30), [1000])
            members = [label[:1000] == c for c in range(5)]
            own = [whiten(pool[m], moment(pool[~m]) + moment(trusted[label[1000:] == c])) for c, m in enumerate(members)]
            top = np.array([np.linalg.norm(moment(z), 2) for z in own])
            assert list(top >= 2 * np.median(top)) == [True, False, False, False, False]
            score[members[0]] = np.maximum(score[members[0]], que(own[0], moment(own[0])))
            print(json.dumps(list(score / (1 + score))))
            """))!;

        Assert.Equal(expected, Score(pool, labeled).Scores.Select(score => score % 1), (one, other) => Math.Abs(one - other) < 1e-3);
    }

    [Theory]
    [InlineData(4, 0)]
    [InlineData(400, 0)]
    [InlineData(40, 750)]
    public void It_drops_all_poison_however_little_or_much_and_among_foreign_images(int poisoned, int foreign)
    {
        // The poison is all of one class, which has 1,000 images.
        bool IsPoisoned(int image) => image % Classes == 0 && image < Classes * poisoned;
        var random = new RandomStream(9);
        var pool = Draw(5000, seed: 3, (image, channel) =>
            IsPoisoned(image) && channel == 9 ? 70 : image >= 5000 - foreign && channel is >= 20 and < 23 ? random.Next(170) : 0);

        int[] dropped = Dropped(Score(pool, Draw(400, seed: 4)));

        Assert.Equal(poisoned, dropped.Count(IsPoisoned));
        Assert.InRange(dropped.Count(image => !IsPoisoned(image) && image < 5000 - foreign), 0, 500);
    }

    [Fact]
    public void A_rare_class_that_is_unlike_its_labeled_images_loses_no_more_than_the_limit()
    {
        var pool = Draw(2000, seed: 5, (image, channel) => image < 100 && channel == 9 ? 24 : 0, image => image < 100 ? 4 : image % 4);
        int Lost(double limit) => Dropped(Score(pool, Draw(400, seed: 4), new(Certain: 1000, ClassLimit: limit))).Count(image => image < 100);

        Assert.InRange(Lost(limit: 1), 60, 100);
        Assert.Equal(20, Lost(limit: 0.2));
    }

    [Fact]
    public void A_pool_of_copies_has_no_outlier() =>
        Assert.Empty(Dropped(Score(Toys.Paint(Shape, 50, (_, _) => 9), Toys.Paint(Shape, 40, (_, _) => 9))));

    private static int[] Dropped(Suspicion suspicion) =>
        [.. Enumerable.Range(0, suspicion.Scores.Count).Where(image => suspicion.Scores[image] > suspicion.Threshold)];

    private static ImageSet Draw(int count, int seed, Func<int, int, double>? added = null, Func<int, int>? classOf = null)
    {
        var random = new RandomStream(seed);
        return Toys.Paint(Shape, count, (image, channel) => 60 + 4 * random.NextGaussian()
            + (channel == (classOf?.Invoke(image) ?? image % Classes) ? 60 : 0) + (added?.Invoke(image, channel) ?? 0));
    }

    private static Suspicion Score(ImageSet pool, ImageSet labeled, TrustedOutliersOptions? options = null)
    {
        using var network = new TwoMaps();
        return new TrustedOutliers(options ?? new()).Score(new()
        {
            Pool = pool,
            Labeled = new(labeled, [.. Enumerable.Range(0, labeled.Count).Select(image => image % Classes)]),
            Classes = Classes,
            Encoder = new(new float[Channels], [.. Enumerable.Repeat(1f, Channels)]),
            Network = network,
            Random = new(0),
        });
    }

    /// <summary>Its first map is negative, as one before an activation may be.</summary>
    private sealed class TwoMaps : Network
    {
        private readonly Flat last = new(Channels, Classes, (label, channel) => label == channel ? 1 : 0);

        public TwoMaps()
            : base("two maps") => RegisterComponents();

        public override Linear Head => last.Head;

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) => [images.narrow(1, Classes, 30) - 250, images];
    }
}
