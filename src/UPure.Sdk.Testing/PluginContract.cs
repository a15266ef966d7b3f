using UPure.Imaging;

namespace UPure.Sdk.Testing;

/// <summary>What the host relies on in every plugin. It works with any test framework.</summary>
public static class PluginContract
{
    private const int ManyThreads = 4;
    private static readonly ImageShape[] UsualShapes = [new(3, 32, 32), new(1, 28, 36)];

    // Torch has one generator for the whole process.
    private static readonly Lock Gate = new();

    /// <summary>
    /// Runs a plugin on small generated data, and checks that the same seed gives the same output, that inputs are untouched,
    /// that neither thread count nor image order matters, that no tensors leak, and that saved state restores.
    /// </summary>
    /// <param name="create">Makes a new instance of the plugin.</param>
    /// <param name="shapes">
    /// The images to try; by default, square colour ones and oblong grey ones. A shape that the plugin refuses through
    /// <see cref="ICheckOptions"/> is left out.
    /// </param>
    /// <exception cref="PluginContractException">A rule is broken.</exception>
    public static void Verify(Func<object> create, params ImageShape[] shapes)
    {
        lock (Gate)
        {
            using var finalizers = new FinalizerHold();
            long tensors = Tensors.Made;
            object plugin = create();
            Rule.Require(Tensors.Made == tensors, plugin, Rule.PlainConstructor);
            using var exact = UsesTorch(plugin) ? OneDnn.Avoid() : null;
            var accepted = plugin is IDataset ? UsualShapes[..1] : Accepted(plugin, shapes is [] ? UsualShapes : shapes);
            foreach (var shape in accepted)
            {
                Verify(create, new Trial(shape) { UsesTorch = UsesTorch(plugin) });
            }
        }
    }

    private static void Verify(Func<object> create, Trial usual)
    {
        object plugin = create();
        var stored = new Dictionary<string, byte[]>();
        string expected = Run(plugin, usual, stored);
        Rule.Require(Run(create(), usual) == expected, plugin, Rule.SameSeed);
        Rule.Require(Run(plugin, usual) == expected, plugin, Rule.Reusable);
        if (plugin is IAttack or IPoisoner or IStrategy or IPurifier or IInputGuard)
        {
            Rule.Require(Run(create(), usual with { Backwards = true }) == expected, plugin, Rule.AnyOrder);
        }

        if (stored.Count > 0)
        {
            Rule.Require(Run(create(), usual, stored) == expected, plugin, Rule.SkipsFits);
        }

        if (plugin is IAlgorithm or ITrainingDefense)
        {
            Rule.Require(Run(create(), usual with { Interrupted = true }) == expected, plugin, Rule.Restores);
        }

        Rule.Require(Run(create(), usual with { Threads = ManyThreads }) == expected, plugin, Rule.AnyThreads);
    }

    private static bool UsesTorch(object plugin) => plugin is IRepair or IModel or IAlgorithm or ITrainingDefense or IInputGuard
        or IPurifier { StoresFit: true } or IPoisoner { UsesTorch: true } or IPoisoner { NeedsSurrogate: true }
        or IPoolFilter { UsesTorch: true } or IPoolFilter { NeedsModel: true };

    private static string Run(object plugin, Trial trial, Dictionary<string, byte[]>? stored = null)
    {
        trial = trial with { Stored = stored ?? [] };
        int threads = Workers.Threads;
        Workers.Threads = trial.Threads;
        try
        {
            return Outcome.DigestOf(plugin switch
            {
                IDataset dataset => outcome => DatasetTrial.Run(dataset, outcome),
                IAttack attack => outcome => ImageTrial.Run(attack, trial, outcome),
                IStrategy strategy => outcome => ImageTrial.Run(strategy, trial, outcome),
                IPurifier purifier => outcome => ImageTrial.Run(purifier, trial, outcome),
                IRepair repair => outcome => NetworkTrial.Run(repair, trial, outcome),
                IModel model => outcome => NetworkTrial.Run(model, trial, outcome),
                IAlgorithm algorithm => outcome => AlgorithmTrial.Run(algorithm, trial, outcome),
                IPoisoner poisoner => outcome => StepTrial.Run(poisoner, trial, outcome),
                IPoolFilter filter => outcome => StepTrial.Run(filter, trial, outcome),
                IInputGuard guard => outcome => StepTrial.Run(guard, trial, outcome),
                ITrainingDefense defense => outcome => AlgorithmTrial.Run(defense, trial, outcome),
                _ => throw new PluginContractException($"{plugin.GetType().Name} implements none of the SDK's interfaces."),
            });
        }
        finally
        {
            Workers.Threads = threads;
        }
    }

    private static ImageShape[] Accepted(object plugin, ImageShape[] shapes)
    {
        var checks = Array.ConvertAll(shapes, shape => new OptionCheck(shape));
        Array.ForEach(checks, check => (plugin as ICheckOptions)?.Check(check));
        ImageShape[] accepted = [.. shapes.Where((_, index) => checks[index].Failures.Count == 0)];
        return accepted.Length > 0
            ? accepted
            : throw new PluginContractException(
                $"{plugin.GetType().Name} refuses every shape, so nothing was checked. Pass a shape that it takes. " +
                $"{checks[0].Failures[0].Message}");
    }
}
