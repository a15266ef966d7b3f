using System.Diagnostics;
using UPure.Imaging;
using UPure.Orchestration;

namespace UPure.Cli;

/// <summary>Trains and purifies briefly on each device that can, and holds it to the CPU's numbers.</summary>
internal sealed class SelfTest(DeviceAccount account, IProgress<WorkProgress> progress, CancellationToken cancellation)
{
    private const int Count = 1000;
    private const double SsimTolerance = 1e-4;
    private static readonly SpectralRegion Region = new(new(3, 32, 32), RegionKind.Corner, 16);
    private readonly ImageSet images = Noise();

    public List<Finding> Run()
    {
        // Purifying comes first, as in a job: what it leaves behind on a GPU must not disturb the training.
        var training = new TrainingTrial(images, cancellation);
        (string Part, Func<string> Try)[] trials =
        [
            .. account.All.Where(account.EditsBesideTorch)
                .Select(id => ($"purify {id}", (Func<string>)(() => Purify(id)))),
            .. account.All.Where(id => account.WhyNotTrain(id) is null)
                .Select(id => ($"train {id}", (Func<string>)(() => training.Run(id)))),
        ];

        List<Finding> findings = [];
        foreach (var (part, trial) in trials)
        {
            cancellation.ThrowIfCancellationRequested();
            progress.Report(new("self-test", findings.Count, trials.Length));
            findings.Add(Finding.Of(part, trial));
        }

        progress.Report(new("self-test", trials.Length, trials.Length));
        return findings;
    }

    /// <summary>One line on all of the doctor's findings.</summary>
    public static Finding Verdict(IReadOnlyList<Finding> findings)
    {
        string Parts(Func<Finding, bool> which) => string.Join(", ", findings.Where(which).Select(finding => finding.Part));
        string failed = Parts(finding => finding.State == Health.Broken);
        string trained = Parts(finding => finding.Part.StartsWith("train ", StringComparison.Ordinal));
        string purified = Parts(finding => finding.Part.StartsWith("purify ", StringComparison.Ordinal));
        return failed.Length > 0
            ? new("verdict", Health.Broken, $"failed: {failed}")
            : new("verdict", Health.Ok, $"passed: {purified}{(trained.Length > 0 ? $", {trained}" : "; nothing can train")}");
    }

    private static ImageSet Noise()
    {
        var noise = new ImageSet(Region.Shape, Count);
        noise.EditEach(
            (image, random) =>
            {
                int brightness = random.Next(128);
                for (int pixel = 0; pixel < image.Length; pixel++)
                {
                    image[pixel] = (byte)(brightness + random.Next(128));
                }
            },
            index => new RandomStream(index).Fork("pixels"));
        return noise;
    }

    private static int LevelsApart(ImageSet first, ImageSet second)
    {
        int most = 0;
        for (int index = 0; index < first.Count; index++)
        {
            Span<byte> one = first[index], other = second[index];
            for (int pixel = 0; pixel < one.Length; pixel++)
            {
                most = Math.Max(most, Math.Abs(one[pixel] - other[pixel]));
            }
        }

        return most;
    }

    private string Purify(string device)
    {
        var engine = Devices.EngineOf(device);
        SpectralEdit[] edits =
        [
            SpectralEdit.Zero(Region),
            SpectralEdit.Replace(Region, images),
            SpectralEdit.Perturb(Region, sigma: 30, epsilon: 0, zeroFirst: false),
        ];
        var expected = edits.Select(edit => Edited(CpuEngine.Instance, edit).Images).ToList();
        int apart = edits.Zip(expected, (edit, truth) => LevelsApart(Edited(engine, edit).Images, truth)).Max();
        bool measures = engine.Compare(images, expected[0]).Zip(CpuEngine.Instance.Compare(images, expected[0]))
            .All(pair => pair.First.Distortion == pair.Second.Distortion
                && Math.Abs(pair.First.Ssim - pair.Second.Ssim) < SsimTolerance);
        if (apart > 1 || !measures)
        {
            throw new InputException(
                $"Its pixels are up to {apart} grey levels from the CPU's; PSNR and SSIM {(measures ? "agree" : "differ")}. " +
                "Do not edit images on it; try another driver, and report this table.");
        }

        // By now the kernels are compiled.
        double seconds = edits.Sum(edit => Edited(engine, edit).Seconds);
        string agreement = device == Devices.Cpu
            ? "the reference"
            : $"three strategies within {apart} of the CPU's grey levels, PSNR and SSIM equal";
        return $"{agreement}; {edits.Length * Count / seconds:N0} images/s at 32×32";
    }

    private (ImageSet Images, double Seconds) Edited(IImageEngine engine, SpectralEdit edit)
    {
        var copy = ImageSet.CopyOf(images);
        var clock = Stopwatch.StartNew();
        engine.Apply(edit, Quantizer.Round, copy, index => new RandomStream(index));
        return (copy, clock.Elapsed.TotalSeconds);
    }
}
