using Microsoft.CodeAnalysis.Emit;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Runs;

/// <summary>A spy for each contract writes down the images that it is given, and the test looks for the poison among them.</summary>
public class ThreatModelTests
{
    private static readonly byte[] Spies = PluginCompiler.Parse("""
        using System.IO;

        [Attack("stamp")]
        public sealed class Stamp : IAttack
        {
            public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => (image, _) => image[..4].Fill(251);
        }

        [Defense("filter")]
        public sealed class Filter : IPoolFilter
        {
            public Suspicion Score(FilterContext context)
            {
                Notes.Write("pool", context.Pool);
                Notes.Write("filter", context.Labeled.Images);
                return new(new double[context.Pool.Count]) { Threshold = 1 };
            }
        }

        [Defense("purifier")]
        public sealed class Purifier : IPurifier
        {
            public Purification Fit(PurifierContext context)
            {
                Notes.Write("purifier", context.Labeled.Images);
                return Purification.PerImage((_, _) => { });
            }
        }

        [Defense("training")]
        public sealed class Training : ITrainingDefense
        {
            public IAlgorithm Wrap(IAlgorithm algorithm, TrainingDefenseContext context)
            {
                Notes.Write("training", context.Labeled.Images);
                return algorithm;
            }
        }

        [Defense("repair")]
        public sealed class Mend : IRepair
        {
            public void Repair(RepairContext context) => Notes.Write("repair", context.Clean.Images.Concat(context.HoldOut!(1000).Images));
        }

        [Defense("guard")]
        public sealed class Guard : IInputGuard
        {
            public Guarding Fit(GuardContext context)
            {
                Notes.Write("guard", context.Clean.Images);
                return new() { Score = (images, _) => new double[images.Count] };
            }
        }

        internal static class Notes
        {
            public static void Write(string name, IReadOnlyImageSet images) =>
                File.WriteAllLines($"{name}.seen", Enumerable.Range(0, images.Count).Select(index => Convert.ToHexString(images[index])));
        }
        """, "Spies").Emit(new EmitOptions(debugInformationFormat: DebugInformationFormat.Embedded));

    [Theory]
    [InlineData("all", "labeled", 10, 80, 0)]
    [InlineData("20", "labeled", 20, 20, 60)]
    [InlineData("20", "train", 20, 80, 60)]
    public void No_defense_can_tell_the_poison_from_its_clean_images(string labels, string source, int besideThePool, int guarded, int extra)
    {
        using var grid = new Grid("plugins: [Spies.dll]");
        grid.Write("Spies.dll", Spies);

        grid.Run(
            "attack={use: stamp, rate: 0.2, source: any}", "defense={use: chain, of: [filter, purifier, training, repair, guard]}",
            $"dataset.labels={labels}", $"defense.clean_source={source}").Expect();

        // An image is known by what the stamp leaves of it.
        string[] Seen(string spy) => [.. File.ReadLines(grid[$"{spy}.seen"]).Select(image => image[8..])];
        string[] poisoned = [.. File.ReadLines(grid["pool.seen"]).Where(image => image.StartsWith("FBFBFBFB", StringComparison.Ordinal)).Select(image => image[8..])];
        string[] spies = ["filter", "purifier", "training", "repair", "guard"];
        Assert.Equal(20, poisoned.Length);
        Assert.All(spies, spy => Assert.Empty(Seen(spy).Intersect(poisoned)));

        // Whoever sees the pool must lack most of its clean images too, or the rest would be the poison.
        Assert.Equal([besideThePool, besideThePool, besideThePool, 80, guarded], spies.Select(spy => Seen(spy).Intersect(Seen("pool")).Count()));
        Assert.Equal(extra, grid.Results().Single().GetProperty("metrics").GetProperty("extra_labels").GetInt32());
    }
}
