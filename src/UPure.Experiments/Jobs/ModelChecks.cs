namespace UPure.Experiments;

/// <summary>Checks a model's options against its training's.</summary>
internal static class ModelChecks
{
    // After 3/momentum steps, a twentieth of batch norm's first statistics is left.
    private const double SettlingTimes = 3;

    public static IEnumerable<Problem> Faults(Job job)
    {
        if (job.Model is null)
        {
            yield break;
        }

        if (job.Weights.Normalization is { } text && Names.Fold(text) != WeightsOptions.FromData
            && WeightsOptions.Statistics(text) is null)
        {
            yield return job.Sections[Slot.Model.Index].ProblemAt(
                "model.normalization",
                $"normalization cannot be {Names.Quote(text)}; write data, imagenet, none, bytes, " +
                "or means and deviations from 0 to 1 "
                + "without brackets, as in 0.49 0.48 0.45 / 0.25 0.24 0.26");
        }

        if (job.Weights is { WeightsKey: not null, Weights: null })
        {
            yield return job.Sections[Slot.Model.Index].ProblemAt(
                "model.weights_key", "weights_key chooses among the weights of a file, and there is none; set model.weights");
        }

        // An outside model may bring weights of its own.
        if (job.Training!.Steps == 0 && job.Weights.Weights is null && job.Model is { Plugin.Fingerprint: "", GraphFile: null })
        {
            yield return job.Sections[Slot.Training.Index].ProblemAt(
                "training.steps", "0 steps judge given weights, and there are none; set model.weights, or write at least 1");
        }
    }

    public static IEnumerable<Problem> Doubts(IEnumerable<Job> jobs) => (
        from job in jobs
        let momentum = job.Params.GetValueOrDefault("model.bn_momentum") as double? ?? 0
        where momentum is > 0 and < 0.1 && job.Training!.Steps > 0 && job.Training.Steps * momentum < SettlingTimes
        select job.Sections[Slot.Model.Index].ProblemAt(
            "model.bn_momentum",
            $"{job.Training!.Steps} steps are too few for a bn_momentum of {Numbers.Format(momentum)}: batch norm's statistics "
            + $"need about {Math.Round(SettlingTimes / momentum)}, and accuracy suffers until then; "
            + "set model.bn_momentum=0.1, or train for longer"))
        .Distinct();
}
