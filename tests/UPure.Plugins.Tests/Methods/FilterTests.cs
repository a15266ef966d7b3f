using System.Text.Json;
using UPure.Imaging;
using UPure.Plugins.Attacks;
using UPure.Plugins.Defenses;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

public sealed class FilterTests
{
    private const int Poisoned = 20;

    [Fact]
    public void Spectral_signatures_and_activation_clustering_agree_with_numpy_and_scikit_learn()
    {
        var pool = TwoClasses();
        using var network = ByFirstTwoPixels();
        using var folder = new TempFolder();
        folder.Write("pool.bin", [.. Enumerable.Range(0, pool.Count).SelectMany(index => pool[index].ToArray())]);
        var expected = JsonSerializer.Deserialize<Dictionary<string, double[]>>(Python.RunCurrent(folder.Root, """
            import json, numpy as np
            from sklearn.cluster import KMeans
            from sklearn.decomposition import PCA, FastICA
            from sklearn.metrics import silhouette_score
            x = np.fromfile('pool.bin', np.uint8).reshape(-1, 12).astype(float)
            scores = {name: np.zeros(len(x)) for name in ('spectral', 'pca', 'ica')}
            for label in (0, 1):
                rows = np.flatnonzero(x[:, :2].argmax(1) == label)
                centred = x[rows] - x[rows].mean(0)
                outlying = (centred @ np.linalg.svd(centred)[2][0]) ** 2
                scores['spectral'][rows] = (outlying.argsort().argsort() + 0.5) / len(rows)
                for name, reduction in (('pca', PCA(2)), ('ica', FastICA(2, random_state=0))):
                    points = reduction.fit_transform(x[rows])
                    clusters = KMeans(2, n_init=10, random_state=0).fit_predict(points)
                    smaller = clusters == np.bincount(clusters).argmin()
                    if smaller.mean() < 0.35:
                        scores[name][rows[smaller]] = silhouette_score(points, clusters)
            print(json.dumps({name: list(values) for name, values in scores.items()}))
            """))!;

        void Agrees(string name, IPoolFilter filter) => Assert.Equal(
            expected[name], filter.Score(Context(pool, network)).Scores, (one, other) => Math.Abs(one - other) < 1e-6);
        Agrees("spectral", new SpectralSignatures());
        Agrees("pca", new ActivationClustering(new(Components: 2)));
        Agrees("ica", new ActivationClustering(new(Components: 2, Reduction.Ica)));
    }

    [Fact]
    public void Both_find_a_planted_cluster_and_no_other_image()
    {
        var pool = TwoClasses();
        using var network = ByFirstTwoPixels();

        var clustered = new ActivationClustering(new()).Score(Context(pool, network));
        var ranks = new SpectralSignatures().Score(Context(pool, network)).Scores;

        var all = Enumerable.Range(0, pool.Count);
        Assert.Equal(all.Take(Poisoned), all.Where(index => clustered.Scores[index] > clustered.Threshold));
        Assert.Equal(all.Take(Poisoned), all.Where(index => index < 120 && ranks[index] > 1 - Poisoned / 120.0));
    }

    [Fact]
    public void A_patch_that_leaves_each_channels_mean_as_it_was_is_found()
    {
        var random = new RandomStream(5);
        var pool = Toys.Paint(new(1, 4, 16), 60, (index, pixel) =>
            100 + 4 * random.NextGaussian() + (index < 10 && pixel < 2 ? 80 - 160 * pixel : 0));
        using var network = new OneChannel();

        var ranks = new SpectralSignatures().Score(Context(pool, network)).Scores;

        Assert.Equal(Enumerable.Range(0, 10), Enumerable.Range(0, 60).Where(index => ranks[index] > 5 / 6.0));
    }

    [Fact]
    public void A_class_of_one_image_or_of_copies_has_no_cluster()
    {
        var pool = Toys.Paint(new(1, 1, 12), 9, (index, pixel) => pixel == (index == 0 ? 1 : 0) ? 200 : 7);
        using var network = ByFirstTwoPixels();

        Assert.Equal(new double[9], new ActivationClustering(new(Reduce: Reduction.Ica)).Score(Context(pool, network)).Scores);
        Assert.All(new SpectralSignatures().Score(Context(pool, network)).Scores, score => Assert.InRange(score, 0, 1));
    }

    [Fact]
    public void The_frequency_detector_finds_a_lattice_that_it_has_never_seen()
    {
        manual_seed(0).Dispose();
        var pool = Smooth(120, seed: 1);
        var trigger = new GridAttack(new()).CreateTrigger(pool.Shape, new(0));
        Enumerable.Range(0, Poisoned).ToList().ForEach(index => trigger(pool[index], new(0)));
        var detector = new FrequencyDetector(new(Steps: 80, Batch: 8, Width: 8));

        var scores = detector.Score(Context(pool, labeled: Smooth(60, seed: 2))).Scores;

        Assert.InRange(Toys.Auroc(scores.Take(Poisoned), scores.Skip(Poisoned)), 0.95, 1);
    }

    [Fact]
    public void Its_input_is_the_dct_over_the_clean_images_root_mean_square()
    {
        using var scope = NewDisposeScope();
        var images = Purifiers.Samples.Noise(new(3, 6, 10), 4);
        double Coefficient(int index) => Purifiers.Samples.Coefficient(images.Shape, at => images[index][2 * 60 + at], 4, 7);

        var spectra = new Spectra(images, CPU).Of(images);

        double usual = Math.Sqrt(Enumerable.Range(0, 4).Average(index => Math.Pow(Coefficient(index), 2)));
        Assert.Equal(Coefficient(1) / usual, spectra[1, 2, 4, 7].item<float>(), 1e-3);
    }

    /// <summary>120 images of class 0, the first shifted in three features, and 80 of class 1 in two even groups.</summary>
    private static ImageSet TwoClasses()
    {
        var random = new RandomStream(5);
        return Toys.Paint(new(1, 1, 12), 200, (index, pixel) => 60 + 4 * random.NextGaussian()
            + (pixel == (index < 120 ? 0 : 1) ? 100 : 0)
            + ((index < Poisoned || index >= 160) && pixel is >= 4 and < 7 ? 50 : 0));
    }

    private static Flat ByFirstTwoPixels() => new(12, 2, (label, pixel) => label == pixel ? 1 : 0);

    private static ImageSet Smooth(int count, int seed) => Toys.Paint(new(1, 16, 16), count, (index, pixel) =>
    {
        var random = new RandomStream(seed).Fork(index);
        return random.NextDouble(70, 170) + random.Fork(pixel).NextGaussian()
            + 40 * Math.Sin(random.NextDouble(-0.4, 0.4) * (pixel / 16) + random.NextDouble(-0.4, 0.4) * (pixel % 16));
    });

    private static FilterContext Context(ImageSet pool, Network? network = null, ImageSet? labeled = null) => new()
    {
        Pool = pool,
        Labeled = new(labeled ?? pool, new int[(labeled ?? pool).Count]),
        Classes = 2,
        Encoder = Toys.Raw,
        Network = network!,
        Random = new(0),
    };

    private sealed class OneChannel() : Network("one channel")
    {
        public override TorchSharp.Modules.Linear Head { get; } = nn.Linear(1, 1);

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) => [images];
    }
}
