using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <param name="Triggers">The number of waves. A poisoned image of the pool gets one of them, and a test image all.</param>
/// <param name="Amplitude">A wave's height in the pool, in grey levels.</param>
/// <param name="TestAmplitude">Its height at test time.</param>
/// <param name="Decoys">The share of the poisoned images that are decoys: images of other classes under loud waves of their own.</param>
/// <param name="DecoyAmplitude">The height of a decoy's wave.</param>
public sealed record AdaptiveWavesOptions(
    [Bounds(1, 6)] int Triggers = 1,
    [Bounds(0, 255)] double Amplitude = 12,
    [Bounds(0, 255)] double TestAmplitude = 40,
    [Bounds(0, 0.99)] double Decoys = 0,
    [Bounds(0, 255)] double DecoyAmplitude = 60);

/// <summary>
/// Our attack on filters that drop outliers: waves that are faint in the pool and strong at test time, several at once so that
/// each group is small, and decoys that draw the filter's attention and use up what it may drop.
/// </summary>
[Attack("adaptive-waves")]
public sealed class AdaptiveWavesAttack(AdaptiveWavesOptions options) : IPoisoner, ICheckOptions
{
    /// <summary>Cycles a pixel, down and across. Each wave is its own mirror image, so that a flip keeps it.</summary>
    private static readonly (double Down, double Across)[] Waves = [(0.5, 0), (0, 0.5), (0.5, 0.5), (0.25, 0.5), (0.5, 0.25), (0.25, 0.25)];

    public bool UsesTorch => false;

    public void Check(OptionCheck check) => check.RequireOneTarget();

    public Poisoning Poison(PoisonerContext context)
    {
        var shape = context.Pool.Shape;
        int decoys = (int)(options.Decoys * context.Victims.Count), payload = context.Victims.Count - decoys;
        int[] victims = [.. Choose(context, payload, ofTarget: true), .. Choose(context, decoys, ofTarget: false)];
        var waves = Waves[..options.Triggers];
        var triggers = Array.ConvertAll(waves, wave => Add(shape, [wave], options.Amplitude));
        var poisoned = ImageSet.CopyOf(context.Pool.Subset(victims));
        for (int row = 0; row < victims.Length; row++)
        {
            var random = context.Random.Fork(victims[row]);
            var edit = row < payload
                ? triggers[row % triggers.Length]
                : Add(shape, [(random.NextDouble(0.05, 0.3), random.NextDouble(0.05, 0.3))], options.DecoyAmplitude);
            edit(poisoned[row], random);
        }

        return new(poisoned) { Victims = victims, Trigger = Add(shape, waves, options.TestAmplitude) };
    }

    private static ImageEdit Add(ImageShape shape, (double Down, double Across)[] waves, double amplitude) =>
        PixelTrigger.Add(shape, (_, row, column) =>
            amplitude * waves.Sum(wave => double.CosPi(2 * wave.Down * row) * double.CosPi(2 * wave.Across * column)));

    private static int[] Choose(PoisonerContext context, int count, bool ofTarget)
    {
        int[] chosen =
        [
            .. context.Candidates.Where(index => index < context.Known.Count && context.Known.Labels[index] == context.Target == ofTarget)
                .Take(count),
        ];
        return chosen.Length == count ? chosen : throw new InputException(
            $"adaptive-waves needs {count} images {(ofTarget ? "of" : "outside")} the target class, and may poison only {chosen.Length}. "
            + "Lower attack.rate, or change attack.decoys.");
    }
}
