using System.IO.Hashing;
using System.Text;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>
/// The images of <c>dataset.validation</c>: training images that no stage learns from, and no attack or defense sees.
/// </summary>
internal static class Validation
{
    private const string TriggeredFile = "validation.bin";

    /// <summary>
    /// Takes a share of each class out of the training split. An image's lot is the hash of its pixels, so all seeds hold out the
    /// same images, and an image's copies go with it.
    /// </summary>
    public static (LoadedData Others, LabeledImages? HeldOut) HoldOut(LoadedData data, double share)
    {
        if (share == 0)
        {
            return (data, null);
        }

        var train = data.Content.Train;
        ulong[] lots = new ulong[train.Count];
        Workers.For(train.Count, index => lots[index] = XxHash3.HashToUInt64(train.Images[index]));
        var drawn = Enumerable.Range(0, train.Count).GroupBy(index => train.Labels[index], index => lots[index])
            .SelectMany(same => Draw([.. same.Order()], share)).ToHashSet();
        var isHeldOut = Enumerable.Range(0, train.Count).ToLookup(index => drawn.Contains(lots[index]));
        var (rest, heldOut) = (train.Subset([.. isHeldOut[false]]), train.Subset([.. isHeldOut[true]]));
        if (heldOut.Count == 0)
        {
            throw new InputException(
                "No class has two different training images, so none can be held out. Remove dataset.validation.");
        }

        var counts = rest.Labels.CountBy(label => label).ToDictionary();
        var record = data.Record with
        {
            Digest = DigestOf(data.Record.Digest, share),
            Train = rest.Count,
            TrainCounts = [.. data.Content.Classes.Select((_, label) => counts.GetValueOrDefault(label))],
            Notes = [.. data.Record.Notes ?? [],
                $"Held out of the training images for validation: {Words.Counted(heldOut.Count, "image")}."],
        };
        var facts = data.Facts with { TrainCounts = record.TrainCounts };
        return (data with { Content = data.Content with { Train = rest }, Record = record, Facts = facts }, heldOut);
    }

    public static string DigestOf(string whole, double share) =>
        share == 0 ? whole : Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(Identities.Join(whole, share))));

    /// <summary>A poisoner's trigger exists only in its stage, so the images that bear it are stored there.</summary>
    public static void Store(StageContext stage, ImageEdit? trigger, IReadOnlyImageSet? triggered = null)
    {
        if (stage.Validation is { } heldOut && (trigger is null ? triggered : Triggered(stage, heldOut, trigger)) is { } images)
        {
            AtomicFile.Write(
                stage.Lease.Output(TriggeredFile),
                file => Enumerable.Range(0, images.Count).ToList().ForEach(index => file.Write(images[index])));
        }
    }

    /// <summary>Clean, and with the trigger where there is one. Null without <c>dataset.validation</c>.</summary>
    public static TestImages? Images(StageContext stage) => stage.Validation is not { } heldOut ? null : new(
        heldOut.Labels,
        heldOut.Images,
        stage.Staged.Poison is { } poison ? Read(stage.Store.Output(poison, TriggeredFile), heldOut.Images)
        : stage.Job.Attack is null ? null
        : Triggered(stage, heldOut, stage.Attack.Trigger));

    /// <summary>Metrics under the names that they have on the validation set.</summary>
    public static IEnumerable<KeyValuePair<string, double>> Named(Dictionary<string, double> metrics) =>
        metrics.Where(metric => metric.Key != "hijack_class")
            .Select(metric => KeyValuePair.Create($"val.{metric.Key}", metric.Value));

    /// <summary>The lowest lots of a class, at least one, and never all.</summary>
    private static IEnumerable<ulong> Draw(ulong[] lots, double share) => lots
        .Take(Math.Max(1, (int)Math.Round((decimal)share * lots.Length, MidpointRounding.AwayFromZero)))
        .Where(lot => lot != lots[^1]);

    private static ImageSet Triggered(StageContext stage, LabeledImages heldOut, ImageEdit trigger)
    {
        var (copy, random) = (ImageSet.CopyOf(heldOut.Images), stage.Data.Random.Fork("trigger").Fork("validation"));
        copy.EditEach(trigger, index => random.Fork(index));
        return copy;
    }

    private static ImageSet? Read(string path, IReadOnlyImageSet clean)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var images = new ImageSet(clean.Shape, clean.Count);
        using var file = File.OpenRead(path);
        Enumerable.Range(0, images.Count).ToList().ForEach(index => file.ReadExactly(images[index]));
        return images;
    }
}
