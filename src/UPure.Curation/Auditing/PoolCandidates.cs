using UPure.Detection;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Curation;

/// <summary>What a pool and saved patterns suggest as triggers. Each candidate's tensors are disposed before the next is made.</summary>
internal sealed class PoolCandidates(AuditContext context, Bench bench)
{
    private const int SmallestGroup = 10, MostOfAGroup = 100;

    /// <summary>Poison that works while it is faint is nearly all of its target class.</summary>
    private const double OneClassShare = 0.8;

    private int[] Predicted => field ??= context.Classify(context.Pool!);

    /// <summary>The patterns that a scan recovers from the pool, and the saved ones.</summary>
    public IEnumerable<Candidate> Patterns()
    {
        foreach (var (index, finding) in context.Known.Select(WithItsImages).Concat(Scan()).Index())
        {
            using var scope = NewDisposeScope();
            var random = context.Random.Fork("stamp").Fork(index);
            var grey = new Picture(finding.Picture.Shape, [.. finding.Picture.Pixels.Select(_ => (byte)128)]);
            var (label, count) = finding.Images.CountBy(image => Predicted[image]).OrderByDescending(tally => tally.Value).FirstOrDefault();
            yield return new(finding.IsKnown ? "known" : "scan", finding.Description, Change(finding, random))
            {
                Control = finding.Stamp.Blending == Blending.Paste ? Change(finding with { Stamp = finding.Stamp with { Picture = grey } }, random) : null,
                Class = finding.Images.Count >= SmallestGroup || !finding.IsKnown ? label : null,
                Images = finding.Images,
                MayBeFaint = count > 0 && count >= OneClassShare * finding.Images.Count && finding.Stamp.Blending is Blending.Add or Blending.Tile,
            };
        }
    }

    /// <summary>For each class, the texture that its outliers in the model's features have beyond its ordinary images.</summary>
    public IEnumerable<Candidate> Textures()
    {
        if (context.Pool is not { } pool)
        {
            yield break;
        }

        var suspicion = context.Outliers.Score(new()
        {
            Pool = pool,
            Labeled = context.Trusted,
            Classes = context.Classes.Count,
            Network = context.Network,
            Encoder = context.Encoder,
            Random = context.Random.Fork("outliers"),
            Progress = context.Progress,
            Cancellation = context.Cancellation,
        });
        var classes = Enumerable.Range(0, pool.Count).GroupBy(image => Predicted[image]).OrderBy(members => members.Key).ToList();
        foreach (var (done, members) in classes.Index())
        {
            context.Progress?.Report(new("Testing each class's outliers", done + 1, classes.Count));
            var isOutlier = members.OrderByDescending(image => suspicion.Scores[image]).ToLookup(image => suspicion.Scores[image] > suspicion.Threshold);
            int[] outliers = [.. isOutlier[true]], ordinary = [.. isOutlier[false]];
            if (outliers.Length >= SmallestGroup && ordinary.Length > 0)
            {
                using var scope = NewDisposeScope();
                var excess = Excess(Power(pool.Subset(outliers.Take(MostOfAGroup))), Power(pool.Subset(ordinary.Spread(MostOfAGroup))));
                var texture = Noise(excess, context.Random.Fork("texture").Fork(members.Key));
                yield return new("outliers", $"the texture of {outliers.Length:N0} outliers of the class", texture)
                {
                    Class = members.Key,
                    Images = outliers,
                    MayBeFaint = true,
                };
            }
        }
    }

    /// <summary>Outliers are often just richer in contrast, which raises all frequencies alike. What is left over is a texture.</summary>
    private static Tensor Excess(Tensor outliers, Tensor ordinary)
    {
        var contrast = (outliers / ordinary.clamp_min(1e-6)).flatten().quantile(tensor(0.25f)).clamp_min(1);
        var excess = (outliers - 2 * contrast * ordinary).clamp_min(0);
        excess[.., 0, 0] = tensor(0f);
        return excess;
    }

    /// <summary>Rows that turn red, green and blue into brightness and two colour differences, keeping lengths.</summary>
    private static Tensor Opponent(long channels) => channels == 3
        ? nn.functional.normalize(tensor(new float[,] { { 1, 1, 1 }, { 1, 0, -1 }, { 1, -2, 1 } }), dim: 1)
        : eye(channels);

    private static void Stamp(Finding finding, Span<byte> image, ImageShape shape, RandomStream random)
    {
        var picture = new Picture(shape, image.ToArray());
        var stamped = finding.Size is { } side && (side, side) != (shape.Height, shape.Width)
            ? Resampler.Stretch(finding.Stamp.Apply(Resampler.Stretch(picture, side, side), random), shape.Height, shape.Width)
            : finding.Stamp.Apply(picture, random);
        stamped.Pixels.CopyTo(image);
    }

    private Tensor Change(Finding finding, RandomStream random)
    {
        var stamped = ImageSet.CopyOf(bench.Images.Images);
        stamped.EditEach((image, own) => Stamp(finding, image, stamped.Shape, own), image => random.Fork(image));
        return context.Encoder.Pixels(stamped) - bench.Pixels;
    }

    /// <summary>The mean power at each frequency, on the CPU.</summary>
    private Tensor Power(IReadOnlyImageSet images)
    {
        var planes = einsum("kc,nchw->nkhw", Opponent(images.Shape.Channels), context.Encoder.Pixels(images).cpu());
        return fft.fft2(planes).abs().square().mean([0]);
    }

    /// <summary>
    /// Noise of this power for each image under test. Random phases keep a trigger's frequencies and lose the outliers' shapes,
    /// which would bring their class along honestly.
    /// </summary>
    private Tensor Noise(Tensor power, RandomStream random)
    {
        using var generator = new Generator((ulong)random.Next(int.MaxValue));
        var white = fft.fft2(randn(bench.Pixels.shape, generator: generator));
        var planes = fft.ifft2(white / white.abs().clamp_min(1e-12) * power.sqrt()).real;
        return einsum("kc,nkhw->nchw", Opponent(power.size(0)), planes).to(bench.Pixels.device);
    }

    private Finding WithItsImages(Finding known)
    {
        float[] margins = new float[context.Pool?.Count ?? 0];
        Workers.For(margins.Length, image => margins[image] = Finding.MarginsIn(new(context.Pool!.Shape, context.Pool[image].ToArray()), [known])[0]);
        return known.With(margins);
    }

    private IEnumerable<Finding> Scan()
    {
        if (context.Pool is not { } pool || pool.Shape.ShorterSide < Scanner.SmallestSide)
        {
            return [];
        }

        // A watermark can be a trigger too, and the experiment will tell.
        var scan = Scanner.ScanInMemory(pool, context.Trusted.Images, context.Progress, context.Cancellation);
        return [.. scan.Findings, .. scan.Benign.Where(finding => finding.Kind == FindingKind.Watermark)];
    }
}
