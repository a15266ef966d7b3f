using Microsoft.CodeAnalysis.Emit;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Runs;

/// <summary>
/// One plugin for each contract, so plain that its figures have a closed form. Each adds its name to the file <c>fits</c>
/// whenever it is fitted, and then waits for as long as there is a file <c>hold-NAME</c>.
/// </summary>
internal static class StepPlugins
{
    private static readonly byte[] Assembly = PluginCompiler.Parse("""
        using System.IO;
        using static TorchSharp.torch;

        public sealed record MarkOptions(bool Trigger = true);

        [Attack("mark")]
        public sealed class Mark(MarkOptions options) : IPoisoner
        {
            public bool NeedsSurrogate => true;

            public Poisoning Poison(PoisonerContext context)
            {
                Lab.Fit(context, "mark");
                context.Report("goal_class", context.Goal.Labels[0]);
                var images = ImageSet.CopyOf(context.Pool.Subset(context.Victims));
                ImageEdit trigger = (image, _) => Lab.Stamp.CopyTo(image);
                images.EditEach(trigger, slot => context.Random.Fork(slot));
                return new(images) { Trigger = options.Trigger ? trigger : null };
            }
        }

        [Defense("sieve")]
        public sealed class Sieve : IPoolFilter
        {
            public bool NeedsModel => true;

            public Suspicion Score(FilterContext context)
            {
                Lab.Fit(context, "sieve");
                double[] marks = Lab.Marks(context.Pool);
                double[] scores = [.. marks.Select((mark, index) => 2 * mark + index % 5)];
                context.SaveTable("scores", ("score", scores), ("=mark", marks));
                context.SavePicture("../first", context.Pool.Subset([0, 1, 2]));
                return new(scores) { Threshold = 4 };
            }
        }

        [Defense("shade")]
        public sealed class Shade : IPurifier
        {
            public bool StoresFit => true;

            public Purification Fit(PurifierContext context)
            {
                byte level = (byte)(255 * Lab.Fit(context, "shade"));
                context.Report("pool", context.Pool.Count);
                return Purification.PerImage((image, _) => image[^1] = level);
            }
        }

        [Defense("halve")]
        public sealed class Halve : ITrainingDefense
        {
            public IAlgorithm Wrap(IAlgorithm algorithm, TrainingDefenseContext context) => new Scaled(algorithm, Lab.Fit(context, "halve"));

            private sealed class Scaled(IAlgorithm inner, float factor) : IAlgorithm
            {
                public UnlabeledViews Views => inner.Views;

                public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
                {
                    var loss = inner.Start(context);
                    return step => loss(step) * factor;
                }
            }
        }

        [Defense("ones")]
        public sealed class Ones : IRepair
        {
            public void Repair(RepairContext context)
            {
                using var untracked = no_grad();
                context.Network.Head.weight.mul_(Lab.Fit(context, "ones") / 1000);
                context.Network.Head.bias![1] = 1000;
            }
        }

        [Defense("wipe")]
        public sealed class Wipe : IInputGuard
        {
            public Guarding Fit(GuardContext context)
            {
                Lab.Fit(context, "wipe");
                return new() { Score = (images, _) => Lab.Marks(images), Edit = Purification.PerImage((image, _) => image.Clear()) };
            }
        }

        internal static class Lab
        {
            public static ReadOnlySpan<byte> Stamp => [255, 0, 255, 0, 1, 254];

            public static double[] Marks(IReadOnlyImageSet images) =>
                [.. Enumerable.Range(0, images.Count).Select(index => images[index].StartsWith(Stamp) ? 1.0 : 0)];

            public static float Fit(StepContext context, string name)
            {
                float[] fitted = context.Once("fit", () =>
                {
                    File.AppendAllLines("fits", [name]);
                    return new[] { rand(1).item<float>() };
                });
                while (File.Exists($"hold-{name}"))
                {
                    File.WriteAllText("held", "");
                    System.Threading.Thread.Sleep(100);
                }

                return File.Exists($"fail-{name}") ? throw new InvalidOperationException("as asked") : fitted[0];
            }
        }
        """, "Steps").Emit(new EmitOptions(debugInformationFormat: DebugInformationFormat.Embedded));

    public static Grid Grid(string defense)
    {
        var grid = new Grid($"plugins: [Steps.dll]\nmatrix:\n  attack: [mark]\n  attack.rate: [0.1]\n  attack.source: [any]\n  defense: [{defense}]");
        grid.Write("Steps.dll", Assembly);
        return grid;
    }
}
