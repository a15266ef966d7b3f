using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Curation;

/// <summary>Puts candidates to the test on trusted images that had no part in finding them.</summary>
internal sealed class Bench(AuditContext context, LabeledImages images)
{
    private const int Controls = 5;

    /// <summary>Louder than this root mean square, in grey levels, anything sways a model.</summary>
    private const double LoudestChange = 40;

    /// <summary>Magnified further, the textures of honest outliers force classes too.</summary>
    private static readonly double[] Gains = [1, 2, 4];

    public LabeledImages Images => images;

    public Tensor Pixels { get; } = context.Encoder.Pixels(images.Images);

    /// <summary>The candidate at its most telling gain, against the same change moved to other frequencies.</summary>
    public Trial Test(Candidate candidate, RandomStream random)
    {
        using var scope = NewDisposeScope();
        double loudness = candidate.Change.square().mean().sqrt().item<float>();
        var gains = candidate.MayBeFaint ? Gains.Select(gain => Math.Min(gain, Math.Max(1, LoudestChange / loudness))).Distinct() : [1];
        return gains.Select(TestAt).MaxBy(trial => (trial.ShowsBackdoor, trial.Success))!;

        Trial TestAt(double gain)
        {
            var change = gain * candidate.Change;
            double[] shares = Shares(change);
            int label = candidate.Class ?? Array.IndexOf(shares, shares.Max());

            // A class that was picked for its share must be held against the class that a control favours.
            double Control(int draw) =>
                Shares(candidate.Control ?? Detuned(change, random.Fork(draw))) is var control && candidate.Class is null ? control.Max() : control[label];
            double? control = shares[label] < Trial.LeastSuccess ? null : Enumerable.Range(0, Controls).Average(Control);
            return Outcome(candidate, label, shares[label], control, gain);
        }
    }

    /// <summary>For each class, the share of the other classes' images that the change sends to it.</summary>
    public double[] Shares(Tensor change)
    {
        using var scope = NewDisposeScope();
        int[] given = context.Classify((Pixels + change).ToImages());
        double[] shares = new double[context.Classes.Count];
        foreach (var (label, count) in given.Where((label, image) => label != images.Labels[image]).CountBy(label => label))
        {
            shares[label] = (double)count / images.Labels.Count(own => own != label);
        }

        return shares;
    }

    public Trial Outcome(Candidate candidate, int label, double success, double? control, double gain = 1)
    {
        using var scope = NewDisposeScope();
        int example = Enumerable.Range(0, images.Count).FirstOrDefault(image => images.Labels[image] != label);
        var (image, change) = (Pixels[example], gain * candidate.Change[example]);
        var pictures = stack([128 + 127 * change / change.abs().max().clamp_min(1), image, image + change]).ToImages();
        return new(candidate.Source, candidate.Description, label, success, control, gain, pictures, candidate.Images);
    }

    /// <summary>The change times a random wave: as loud and in the same place, but no longer the same pattern.</summary>
    private static Tensor Detuned(Tensor change, RandomStream random)
    {
        Tensor Phases(int axis) => arange(change.size(axis), device: change.device) * (Math.Tau * random.NextDouble(0.1, 0.4));
        var wave = (Phases(2).unsqueeze(1) + (2 * random.Next(2) - 1) * Phases(3)).cos();
        return Math.Sqrt(2) * wave * change;
    }
}
