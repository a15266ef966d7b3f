using UPure.Imaging;
using UPure.Sdk;
using UPure.Theory;

namespace UPure.Plugins.Defenses;

/// <summary>
/// Chooses the smallest τ that Lemma 2 asks for, if its measured distortion and perception are within the budget.
/// </summary>
internal sealed class AutoTau(UPureOptions options, ImageShape shape)
{
    private const int SampleImages = 2048, BatchBytes = 32 << 20;

    public int? Needed =>
        TauSearch.Smallest(shape.ShorterSide, tau => Region(tau).Count, options.Q, options.Beta, options.Confidence);

    public int Choose(PurifierContext context)
    {
        int needed = Needed!.Value;
        int[] sample = [.. context.Random.Fork("tau-sample").Permutation(context.Pool.Count).Take(SampleImages)];
        var cost = Measure(needed, sample, context);
        if (!IsAffordable(cost))
        {
            int largest = LargestAffordable(0, needed - 1);
            throw new InputException(
                FormattableString.Invariant(
                    $"No tau fits: a confidence of {options.Confidence} needs {needed}, which costs a distortion of ") +
                FormattableString.Invariant(
                    $"{cost.Distortion:G3} and a perception of {cost.Perception:G3}, and the budget allows ") +
                $"{(largest == 0 ? "none" : $"at most {largest}")}. " +
                "Raise max_distortion and max_perception, or lower beta or confidence.");
        }

        context.Report("tau", needed);
        context.Report("tau_bound", TriggerFailure.Repetitive(Region(needed).Count, options.Q, options.Beta));
        context.Report("tau_distortion", cost.Distortion);
        context.Report("tau_perception", cost.Perception);
        context.Report("tau_max", LargestAffordable(needed, shape.ShorterSide));
        return needed;

        int LargestAffordable(int known, int limit) =>
            TauSearch.Largest(known, limit, tau => IsAffordable(Measure(tau, sample, context)));
    }

    private SpectralRegion Region(int tau) => new(shape, options.Region, tau);

    private bool IsAffordable(FidelitySummary cost) =>
        cost.Distortion <= options.MaxDistortion && cost.Perception <= options.MaxPerception;

    private FidelitySummary Measure(int tau, int[] sample, PurifierContext context)
    {
        // A trial reports nothing: only the strategy's final fit belongs in the job's metrics.
        var edit = options.Strategy.Fit(Region(tau), new()
        {
            Pool = context.Pool,
            Labeled = context.Labeled,
            Engine = context.Engine,
            Device = context.Device,
            Random = context.Random.Fork("tau-trial"),
            Cancellation = context.Cancellation,
        });
        var meter = new FidelityMeter(shape, context.Engine);
        var draws = context.Random.Fork("tau-draws");
        foreach (int[] batch in sample.Chunk(Math.Max(1, BatchBytes / shape.Size)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var before = context.Pool.Subset(batch);
            var after = ImageSet.CopyOf(before);
            context.Engine.Apply(edit, options.Quantize, after, index => draws.Fork(batch[index]));
            meter.Add(before, after);
        }

        return meter.Summary();
    }
}
