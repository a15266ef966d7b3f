using UPure.Imaging;

namespace UPure.Sdk.Testing;

/// <summary>Runs the plugins that edit images.</summary>
internal static class ImageTrial
{
    private const int PoolSize = 64;
    private const int LabeledSize = 16;

    public static void Run(IAttack attack, Trial trial, Outcome outcome) =>
        Run(attack, trial, outcome, context => Purification.PerImage(attack.CreateTrigger(trial.Shape, context.Random)));

    public static void Run(IStrategy strategy, Trial trial, Outcome outcome) => Run(strategy, trial, outcome, context =>
    {
        var edit = strategy.Fit(new(trial.Shape, RegionKind.Corner, Math.Max(1, trial.Shape.ShorterSide / 2)), context);
        return new Purification((images, randomOf) => context.Engine.Apply(edit, Quantizer.Round, images, randomOf));
    });

    public static void Run(IPurifier purifier, Trial trial, Outcome outcome) => Run(purifier, trial, outcome, purifier.Fit);

    private static void Run(object plugin, Trial trial, Outcome outcome, Func<PurifierContext, Purification> fit)
    {
        var context = new PurifierContext
        {
            Pool = Samples.Draw(trial.Shape, PoolSize, "pool").Images,
            Labeled = Samples.Draw(trial.Shape, LabeledSize, "labeled"),
            Engine = CpuEngine.Instance,
            Random = Trial.Stream("fit"),
            Host = new TrialHost(trial, outcome),
        };
        string inputs = Inputs();
        var images = ImageSet.CopyOf(context.Pool);

        long before = Tensors.Live;
        var purification = fit(context);
        long fitted = Tensors.Live, made = Tensors.Made;
        Edit(images, purification, trial.Backwards);

        // A fitted defense may hold on to tensors, such as a network's weights, if its edits compute with tensors.
        Rule.Require(Tensors.Live <= (Tensors.Made > made ? fitted : before) || trial.Threads > 1, plugin, Rule.NoLeaks);
        Rule.Require(Inputs() == inputs, plugin, Rule.Untouched);
        outcome.Add(images);

        string Inputs() => Outcome.DigestOf(digest => digest.Add(context.Pool).Add(context.Labeled));
    }

    public static void Edit(ImageSet images, Purification purification, bool backwards)
    {
        if (!backwards)
        {
            Edit(images, first: 0, purification);
            return;
        }

        for (int index = images.Count - 1; index >= 0; index--)
        {
            var alone = ImageSet.CopyOf(images.Subset([index]));
            Edit(alone, index, purification);
            alone[0].CopyTo(images[index]);
        }
    }

    private static void Edit(ImageSet batch, int first, Purification purification)
    {
        purification.Apply(batch, index => Trial.Stream("edit").Fork(first + index));
        if (purification.Occlusion is { } occlusion)
        {
            batch.EditEach(occlusion, index => Trial.Stream("occlusion").Fork(first + index));
        }
    }
}
