using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Runs;

/// <summary>
/// The model <c>held</c>. While there is a file named <c>hold</c>, a training that began in this process crawls once it is
/// under way, so a test cannot come too late to disturb it, however fast or busy the machine. A resumed one runs freely.
/// </summary>
internal static class HeldModel
{
    private static readonly byte[] Assembly = PluginCompiler.Parse("""
        using TorchSharp.Modules;
        using static TorchSharp.torch;

        [Model("held")]
        public sealed class Held : IModel
        {
            public Network Create(ImageShape shape, int classes) => new HeldNetwork(classes);
        }

        internal sealed class HeldNetwork : Network
        {
            private readonly Sequential body = nn.Sequential(nn.Conv2d(3, 16, 3), nn.BatchNorm2d(16), nn.ReLU(), nn.Dropout(0.1));
            private readonly Linear head;
            private readonly Tensor passes = zeros(1).DetachFromDisposeScope();
            private int passesHere;

            public HeldNetwork(int classes) : base("held")
            {
                head = nn.Linear(16, classes);
                RegisterComponents();
            }

            public override Linear Head => head;

            public override System.Collections.Generic.IReadOnlyList<Tensor> FeatureMaps(Tensor images)
            {
                if (training && passes.add_(1).item<float>() == ++passesHere && passesHere > 40 && System.IO.File.Exists("hold"))
                {
                    System.IO.File.WriteAllText("held", "");
                    System.Threading.Thread.Sleep(1000);
                }

                return [body.forward(images)];
            }
        }
        """, "Held").Emit();

    /// <summary>Adds the plugin's file, <c>Held.dll</c>, and begins to hold trainings.</summary>
    public static void Hold(this Grid grid)
    {
        grid.Write("Held.dll", Assembly);
        grid.Write("hold", "");
    }

    public static void Release(this Grid grid) => File.Delete(grid["hold"]);

    /// <summary>Starts a run with a checkpoint at every step, and kills it once its training is held.</summary>
    public static void KillHeld(this Grid grid, params string[] arguments)
    {
        using var run = grid.Start([.. arguments, "--checkpoint-every", "0"]);
        Grid.WaitUntil(() => File.Exists(grid["held"]));
        Grid.Kill(run);
        File.Delete(grid["held"]);
    }
}
