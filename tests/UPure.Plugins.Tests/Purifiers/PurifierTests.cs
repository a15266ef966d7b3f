using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Plugins.Defenses;
using UPure.Plugins.Strategies;
using UPure.Sdk;
using static UPure.Plugins.Tests.Purifiers.Samples;

namespace UPure.Plugins.Tests.Purifiers;

public sealed class PurifierTests
{
    private static readonly UPureOptions Zero = new(new TurnToZeroStrategy());

    [Theory]
    [InlineData("turn-to-zero-16")]
    [InlineData("turn-to-zero-7")]
    [InlineData("band-4")]
    [InlineData("gaussian-3-1")]
    [InlineData("median-5")]
    [InlineData("bilateral-3-75-75")]
    public void Agrees_with_SciPy_and_OpenCV(string operation)
    {
        IPurifier purifier = operation switch
        {
            "turn-to-zero-16" => new UPureDefense(Zero with { Tau = new(16) }),
            "turn-to-zero-7" => new UPureDefense(Zero with { Tau = new(7) }),
            "band-4" => new UPureDefense(Zero with { Tau = new(4), Region = RegionKind.Band }),
            "gaussian-3-1" => new GaussianFilterDefense(new()),
            "median-5" => new MedianFilterDefense(new()),
            _ => new BilateralFilterDefense(new()),
        };
        MatchesReference(operation, picture => purifier.Fit(Context(picture)).Applied(picture)[0].ToArray());
    }

    // SciPy's and scikit-image's figures. The wider tolerance is for strategies that draw random numbers.
    [Theory]
    [InlineData("zero", Quantizer.Round, 39.76, 0.9931, 0.02)]
    [InlineData("zero", Quantizer.Wrap, 33.00, 0.9625, 0.1)]
    [InlineData("replace", Quantizer.Round, 36.20, 0.9795, 0.3)]
    [InlineData("perturb", Quantizer.Round, 53.12, 0.9995, 0.1)]
    [InlineData("perturb", Quantizer.Wrap, 46.98, 0.9953, 0.3)]
    public void Gives_the_known_fidelity_on_CIFAR_10(string name, Quantizer quantizer, double psnr, double ssim, double tolerance)
    {
        var pool = new Cifar10Dataset(new(Repository.Shared("data/cifar10-5k"))).Load(new()).Train.Images;
        var strategy = name switch
        {
            "zero" => Zero.Strategy,
            "replace" => new ReplaceFromOtherStrategy(),
            _ => new AddPerturbationStrategy(new()),
        };
        var fidelity = CpuEngine.Instance.Compare(
            pool, new UPureDefense(new(strategy, Quantize: quantizer)).Fit(Context(pool)).Applied(pool));
        Assert.Equal(psnr, fidelity.Average(image => image.Psnr), tolerance);
        Assert.Equal(ssim, fidelity.Average(image => image.Ssim), tolerance / 100);
    }

    [Fact]
    public void An_unset_tau_is_half_the_shorter_side()
    {
        var pool = Noise(new(1, 28, 40), 2);
        Assert.Equal([("tau", 14)], new UPureDefense(Zero).Checked(pool.Shape).Defaults);
        Assert.Equal(
            new UPureDefense(Zero with { Tau = new(14) }).Fit(Context(pool)).Applied(pool)[1],
            new UPureDefense(Zero).Fit(Context(pool)).Applied(pool)[1]);
    }

    [Fact]
    public void What_does_not_fit_the_image_is_refused_when_checked_and_when_fitted()
    {
        (string, UPureOptions)[] cases =
            [("tau", Zero with { Tau = new(33) }), ("cutout", Zero with { Cutout = 33 }),
                ("tau", Zero with { Tau = new(null), Beta = 600 })];
        foreach (var (option, options) in cases)
        {
            var defense = new UPureDefense(options);
            Assert.Empty(defense.Checked(null).Failures);
            Assert.Equal(option, Assert.Single(defense.Checked(Colour).Failures).Option);
            Assert.Throws<InputException>(() => defense.Fit(Context(Noise(Colour, 1))));
        }

        Assert.Empty(new UPureDefense(Zero with { Tau = new(32), Cutout = 32 }).Checked(Colour).Failures);
    }

    [Fact]
    public void A_filter_refuses_an_even_window() => Assert.All<ICheckOptions>(
        [new GaussianFilterDefense(new(4)), new MedianFilterDefense(new(4)), new BilateralFilterDefense(new(4))],
        filter => Assert.Equal("size", Assert.Single(filter.Checked(null).Failures).Option));

    [Fact]
    public void Cutout_is_kept_apart_from_the_edit_whose_fidelity_is_measured()
    {
        var black = new ImageSet(Colour, 1);
        var purification = new UPureDefense(Zero with { Cutout = 5 }).Fit(Context(black));
        var result = purification.Applied(black);
        Assert.Equal(Colour.Size, result[0].Count((byte)0));
        purification.Occlusion!(result[0], new(3));
        Assert.Equal(Colour.Size - 3 * 25, result[0].Count((byte)0));
        Assert.Null(new UPureDefense(Zero).Fit(Context(black)).Occlusion);
    }

    [Fact]
    public void Auto_tau_takes_the_smallest_that_convinces_and_reports_its_cost()
    {
        // Each coefficient of the noise has a variance of 140, so τ costs 140 τ² / 1024, and a budget of 42 allows 17.
        var pool = Noise(Colour, 64);
        Dictionary<string, double> reports = [];
        var auto = new UPureDefense(
            Zero with { Tau = new(null), Q = 0.5, Beta = 5, Confidence = 0.9, MaxDistortion = 42, MaxPerception = 1000 });
        var purified = auto.Fit(Context(pool, reports: reports)).Applied(pool);

        Assert.Equal((4, 17), (reports["tau"], reports["tau_max"]));
        Assert.Equal(1 - (1 + 16 + 120 + 560 + 1820) / 65536.0, reports["tau_bound"], 10);
        Assert.Equal(140 * 16 / 1024.0, reports["tau_distortion"], 0.25);
        Assert.InRange(reports["tau_perception"], 1, reports["tau_distortion"]);
        Assert.Equal(new UPureDefense(Zero with { Tau = new(4) }).Fit(Context(pool)).Applied(pool)[9], purified[9]);
    }

    [Theory]
    [InlineData(6, 1000)]
    [InlineData(1000, 5.6)]
    public void Auto_tau_says_when_none_fits_the_budget(double distortion, double perception)
    {
        var auto = new UPureDefense(Zero with { Tau = new(null), MaxDistortion = distortion, MaxPerception = perception });
        Assert.Matches("No tau fits.* needs 13,.* at most 6", Assert.Throws<InputException>(() =>
            auto.Fit(Context(Noise(Colour, 64)))).Message);
    }
}
