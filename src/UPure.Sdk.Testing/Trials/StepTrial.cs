using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk.Testing;

/// <summary>Runs poisoners, filters and guards.</summary>
internal static class StepTrial
{
    private const int PoolSize = 64;
    private const int LabeledSize = 16;
    private const int Target = 1;

    public static void Run(IPoisoner poisoner, Trial trial, Outcome outcome)
    {
        Run(poisoner, [5, 9, 17, 21, 33, 49], trial, outcome);

        // Stored values belong to one call, as they do to one stage.
        Run(poisoner, [], trial with { Stored = [] }, outcome);
    }

    public static void Run(IPoolFilter filter, Trial trial, Outcome outcome)
    {
        using var scope = NewDisposeScope();
        using var network = filter.NeedsModel ? Trained(trial) : null;
        var context = new FilterContext
        {
            Pool = Samples.Draw(trial.Shape, PoolSize, "pool").Images,
            Labeled = Samples.Draw(trial.Shape, LabeledSize, "labeled"),
            Classes = Samples.Classes,
            Network = network!,
            NewNetwork = network is null ? null! : _ => new TinyNetwork(trial.Shape),
            Encoder = Samples.Encoder(trial.Shape),
            Random = trial.Seeded("filter"),
            Host = new TrialHost(trial, outcome),
        };
        string inputs = Inputs();

        long live = Tensors.Live;
        var suspicion = filter.Score(context);
        Rule.Require(Tensors.Live <= live, filter, Rule.NoLeaks);
        Rule.Require(Inputs() == inputs, filter, Rule.Untouched);
        outcome.Add([.. Checked(filter, suspicion.Scores, PoolSize), suspicion.Threshold ?? 0]);

        string Inputs() => Outcome.DigestOf(digest => digest.Add(context.Pool).Add(context.Labeled));
    }

    public static void Run(IInputGuard guard, Trial trial, Outcome outcome)
    {
        using var scope = NewDisposeScope();
        using var network = Trained(trial);
        var context = new GuardContext
        {
            Network = network,
            Clean = Samples.Draw(trial.Shape, LabeledSize, "clean"),
            Encoder = Samples.Encoder(trial.Shape),
            Random = trial.Seeded("guard"),
            Host = new TrialHost(trial, outcome),
        };
        var images = ImageSet.CopyOf(Samples.Draw(trial.Shape, LabeledSize / 2, "test").Images);
        string inputs = Inputs();

        var fitted = guard.Fit(context);
        Rule.Require(fitted is not { Score: null, Edit: null }, guard, Rule.UsableGuard);
        long live = Tensors.Live;
        if (fitted.Score is { } score)
        {
            var random = Trial.Stream("score");
            double[] scores = Checked(guard, score(images, index => random.Fork(index)), images.Count);

            // The size of a batch changes torch's rounding.
            bool SameAlone(int index) =>
                Math.Abs(score(images.Subset([index]), _ => random.Fork(index)).First() - scores[index]) <= 1e-3 * (1 + Math.Abs(
                    scores[index]));
            Rule.Require(!trial.Backwards || Enumerable.Range(0, images.Count).Reverse().All(SameAlone), guard, Rule.AnyBatch);
            outcome.Add(scores);
        }

        Rule.Require(Inputs() == inputs, guard, Rule.Untouched);
        if (fitted.Edit is { } edit)
        {
            ImageTrial.Edit(images, edit, trial.Backwards);
        }

        Rule.Require(Tensors.Live <= live || trial.Threads > 1, guard, Rule.NoLeaks);
        outcome.Add(images);

        string Inputs() => Outcome.DigestOf(digest => digest.Add(images).Add(context.Clean).Add(network.state_dict().Values));
    }

    private static void Run(IPoisoner poisoner, int[] victims, Trial trial, Outcome outcome)
    {
        using var scope = NewDisposeScope();
        using var surrogate = poisoner.NeedsSurrogate ? Trained(trial) : null;
        var known = Samples.Draw(trial.Shape, PoolSize, "pool");
        var context = new PoisonerContext
        {
            Pool = known.Images,
            Known = known,
            Classes = Samples.Classes,
            Victims = victims,
            Candidates = [.. Trial.Stream("candidates").Permutation(PoolSize).Where(index => index >= Samples.Classes)],
            Target = Target,
            Goal = Samples.Draw(trial.Shape, 1, "goal"),
            Surrogate = surrogate!,
            Encoder = Samples.Encoder(trial.Shape),
            Random = trial.Seeded("poisoner"),
            Host = new TrialHost(trial, outcome),
        };
        string inputs = Inputs();

        long before = Tensors.Live;
        var poisoning = poisoner.Poison(context);
        long crafted = Tensors.Live, made = Tensors.Made;
        Rule.Require(poisoning.Fault(context) is null, poisoner, $"{poisoning.Fault(context)}.");
        var tests = ImageSet.CopyOf(Samples.Draw(trial.Shape, LabeledSize, "test").Images);
        if (poisoning.Trigger is { } trigger)
        {
            ImageTrial.Edit(tests, Purification.PerImage(trigger), trial.Backwards);
        }

        // A trigger that computes with tensors may hold on to some.
        Rule.Require(Tensors.Live <= (Tensors.Made > made ? crafted : before) || trial.Threads > 1, poisoner, Rule.NoLeaks);
        Rule.Require(Inputs() == inputs, poisoner, Rule.Untouched);
        outcome.Add(poisoning.Images).Add(tests).Add([.. (poisoning.Victims ?? []).Select(index => (double)index)]);

        string Inputs() => Outcome.DigestOf(digest => digest.Add(known).Add(context.Goal));
    }

    private static TinyNetwork Trained(Trial trial)
    {
        var network = new TinyNetwork(trial.Shape);
        network.eval();
        return network;
    }

    private static double[] Checked(object plugin, IEnumerable<double> scores, int images)
    {
        double[] all = [.. scores];
        Rule.Require(all.Length == images && all.All(double.IsFinite), plugin, Rule.UsableScores);
        return all;
    }
}
