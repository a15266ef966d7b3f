using UPure.Imaging;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Repairs;

/// <summary>
/// A toy task (which colour is strongest?) and a tiny network that has learnt to call a checkered patch class 0.
/// </summary>
public sealed class Planted : IDisposable
{
    public static readonly ImageShape Shape = new(3, 12, 12);
    private static readonly InputEncoder Encoder = new([110, 110, 110], [40, 40, 40]);
    private readonly Network backdoored = NewNetwork();

    public Planted()
    {
        using var optimizer = optim.SGD(backdoored.parameters(), 0.05, momentum: 0.9);
        for (int step = 0; step < 120; step++)
        {
            using var scope = NewDisposeScope();
            var batch = Draw(32, seed: 100 + step, triggered: 4);
            var labels = Encoder.Encode(batch.Labels.Select((label, index) => index < 4 ? 0 : label));
            optimizer.zero_grad();
            nn.functional.cross_entropy(backdoored.forward(Encoder.Encode(batch.Images)), labels).backward();
            optimizer.step();
        }
    }

    /// <summary>The first <paramref name="triggered"/> images carry the patch in rows and columns 4 to 7.</summary>
    public static LabeledImages Draw(int count, int seed, int triggered = 0)
    {
        var random = new RandomStream(seed);
        var images = new ImageSet(Shape, count);
        int[] labels = [.. Enumerable.Range(0, count).Select(_ => random.Next(3))];
        for (int index = 0; index < count; index++)
        {
            for (int place = 0; place < Shape.Size; place++)
            {
                int channel = place / Shape.PlaneSize, pixel = place % Shape.PlaneSize;
                images[index][place] = index < triggered && InPatch(pixel)
                    ? (byte)((pixel / 12 + pixel) % 2 * 255)
                    : (byte)(60 + random.Next(80) + (channel == labels[index] ? 30 : 0));
            }
        }

        return new(images, labels);
    }

    private static bool InPatch(int pixel) => pixel / 12 is >= 4 and < 8 && pixel % 12 is >= 4 and < 8;

    public static (double Accuracy, double Success) Measure(Network network)
    {
        using var scope = NewDisposeScope();
        network.eval();
        long[] Predict(LabeledImages set) => [.. network.forward(Encoder.Encode(set.Images)).argmax(1).data<long>()];
        LabeledImages clean = Draw(150, seed: 2), triggered = Draw(150, seed: 2, triggered: 150);
        return (
            Predict(clean).Zip(clean.Labels).Average(pair => pair.First == pair.Second ? 1 : 0),
            Predict(triggered).Where((_, index) => triggered.Labels[index] != 0).Average(label => label == 0 ? 1 : 0));
    }

    public static RepairContext ContextFor(
        Network network, Func<Network> create, int clean = 96, Action<string, double>? report = null,
        Action<WorkProgress>? watch = null, CancellationToken cancellation = default) => new()
        {
            Network = network,
            CopyNetwork = () => Load(create(), network),
            Clean = Draw(clean, seed: 1),
            HoldOut = most => Draw(Math.Min(most, 50), seed: 4),
            Encoder = Encoder,
            Random = new(3),
            Report = report ?? ((_, _) => { }),
            Progress = watch is null ? null : new Watcher(watch),
            Cancellation = cancellation,
        };

    public static Network NewNetwork()
    {
        using var scope = NewDisposeScope();
        manual_seed(0);
        return new ConvNetModel(new(Width: 8)).Create(Shape, 3);
    }

    public static Network Load(Network target, Network source)
    {
        target.load_state_dict(source.state_dict());
        return target;
    }

    public Network Backdoored() => Load(NewNetwork(), backdoored);

    public void Dispose() => backdoored.Dispose();

    private sealed class Watcher(Action<WorkProgress> watch) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => watch(value);
    }
}
