using System.Runtime.InteropServices;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>The clean training images that a defense gets, with their labels. The original of a poisoned image is never one.</summary>
internal sealed class CleanImages
{
    private const string FileName = "extra-labels.bin";
    private readonly StageContext stage;
    private readonly LabeledImages train;
    private readonly int[] given;
    private readonly SortedSet<int> taken;

    /// <summary>Those of a repair or a guard.</summary>
    public CleanImages(StageContext stage, CleanDataOptions options)
    {
        (this.stage, train) = (stage, stage.Data.Content.Train);
        var source = options.CleanSource == CleanSource.Labeled ? stage.Data.LabeledIndices : [.. Enumerable.Range(0, train.Count)];
        int count = Math.Max(2, (int)Math.Round(options.CleanShare * source.Count));
        given = [.. stage.Data.Random.Fork("clean").Permutation(source.Count).Select(place => source[place])
            .Except(stage.Attack.VictimIndices).Take(count).Order()];
        taken = [.. given];
    }

    public LabeledImages Given => train.Subset(given);

    /// <summary>Those of a filter, a purifier or a training defense.</summary>
    public static LabeledImages BesideThePool(StageContext stage)
    {
        var (data, train) = (stage.Data, stage.Data.Content.Train);
        var trusted = stage.Job.Split.Trusted(data.Content.Unlabeled?.Count ?? 0);
        if (trusted == stage.Job.Split)
        {
            return data.Labeled;
        }

        int[] wanted = trusted.PerClass([.. data.Content.Classes.Select((_, label) => train.Labels.Count(label.Equals))]);
        return train.Subset([.. data.Random.Fork("trusted").Permutation(train.Count).Except(stage.Attack.VictimIndices)
            .Where(index => wanted[train.Labels[index]]-- > 0).Order()]);
    }

    /// <summary>The true labels that a job's repairs and guards used beyond the training's; null if one did not record them.</summary>
    public static int? ExtraLabels(StageContext stage)
    {
        string[] files = [.. stage.Job.Defenses.Index().Where(step => step.Item.CleanData is not null)
            .Select(step => stage.Store.Output(stage.StageOf(step.Index)!.Value, FileName))];
        return files.Length > 0 && files.All(File.Exists)
            ? files.SelectMany(file => MemoryMarshal.Cast<byte, int>(File.ReadAllBytes(file).AsSpan()).ToArray()).Distinct().Count()
            : null;
    }

    public LabeledImages HoldOut(int count)
    {
        int[] heldOut = [.. stage.Data.Random.Fork("held out").Permutation(train.Count)
            .Except([.. stage.Data.LabeledIndices, .. given, .. stage.Attack.VictimIndices]).Take(count)];
        taken.UnionWith(heldOut);
        return train.Subset(heldOut);
    }

    /// <summary>Stores which of the images that were taken had no label in training.</summary>
    public void Record() => AtomicFile.Write(
        stage.Lease.Output(FileName), file => file.Write(MemoryMarshal.AsBytes<int>([.. taken.Except(stage.Data.LabeledIndices)])));
}
