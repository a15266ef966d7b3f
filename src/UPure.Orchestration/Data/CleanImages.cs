using UPure.Experiments;
using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>The clean training images that a repair or a guard gets.</summary>
internal sealed class CleanImages
{
    private readonly JobData data;
    private readonly int[] given;

    public CleanImages(JobData data, CleanDataOptions options)
    {
        this.data = data;
        var source = options.CleanSource == CleanSource.Labeled
            ? data.LabeledIndices
            : [.. Enumerable.Range(0, data.Content.Train.Count)];
        int count = Math.Max(2, (int)Math.Round(options.CleanShare * source.Count));
        given = [.. data.Random.Fork("clean").Permutation(source.Count).Take(count).Order().Select(place => source[place])];
    }

    public LabeledImages Given => data.Content.Train.Subset(given);

    public LabeledImages HoldOut(int count) => data.Content.Train.Subset(
        [.. data.Random.Fork("held out").Permutation(data.Content.Train.Count).Except(data.LabeledIndices).Except(given)
            .Take(count)]);
}
