using UPure.Detection;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>
/// Drops the images that share a periodic pattern, an added pattern or a patch, until a scan of the rest is clean, as
/// <c>upure filter</c> does. What the labeled images share too is no trigger. Needs no model.
/// </summary>
[Defense("trigger-scan", Revision = 2)]
public sealed class TriggerScanFilter : IPoolFilter
{
    public bool UsesTorch => false;

    public Suspicion Score(FilterContext context)
    {
        var scan = Scanner.ScanInMemory(context.Pool, context.Labeled.Images, context.Progress, context.Cancellation);
        context.Report("findings", scan.Findings.Count);
        foreach (var (index, finding) in scan.Findings.Index())
        {
            context.SavePicture($"finding-{index + 1}", finding.Picture);
        }

        // A score is a multiple of a finding's threshold. With no finding, images are ranked by their highest peak, below 1.
        double[] scores = [.. scan.Scores.Select(score => scan.Suspicious ? score / scan.Threshold : score / (score + 1))];
        return new(scores) { Threshold = double.BitDecrement(1) };
    }
}
