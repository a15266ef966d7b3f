using UPure.Detection;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>
/// Drops the images that share a periodic pattern, an added pattern or a patch, until a scan of the rest is clean, as
/// <c>upure filter</c> does. Needs no model.
/// </summary>
[Defense("trigger-scan")]
public sealed class TriggerScanFilter : IPoolFilter
{
    public bool UsesTorch => false;

    public Suspicion Score(FilterContext context)
    {
        // The pool has the size of training already.
        using var scanner = new Scanner(context.Pool.Count, sizes: [])
        {
            Progress = context.Progress,
            Cancellation = context.Cancellation,
        };
        scanner.Add(context.Pool);
        var rounds = scanner.ScanUntilClean();
        var findings = rounds.SelectMany(round => round.Findings).ToList();
        context.Report("findings", findings.Count);
        foreach (var (index, finding) in findings.Index())
        {
            context.SavePicture($"finding-{index + 1}", finding.Picture);
        }

        // A score is a multiple of a finding's threshold. With no finding, images are ranked by their highest peak, below 1.
        double ScoreOf(int image) => findings.Count == 0
            ? rounds[0].Scores[image] / (rounds[0].Scores[image] + 1)
            : rounds.Max(round => round.Scores[image] / round.Threshold);
        return new([.. Enumerable.Range(0, context.Pool.Count).Select(ScoreOf)]) { Threshold = double.BitDecrement(1) };
    }
}
