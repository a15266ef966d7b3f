using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

internal sealed record LoadedData(DatasetContent Content, DataRecord Record, DataFacts Facts);

/// <summary>Loads data sets, and keeps the last one for the next stage.</summary>
public sealed class DataLoader(IServiceProvider services)
{
    private (string Key, LoadedData Data)? last;

    /// <summary>Gives the memory back.</summary>
    public void Forget() => last = null;

    internal static string KeyOf(PluginChoice dataset) => Identities.Of(dataset, path => path);

    internal LoadedData Load(PluginChoice dataset, PluginContext context)
    {
        string key = KeyOf(dataset);
        if (last?.Key != key)
        {
            Forget();
            last = (key, Describe(dataset.Plugin.Name, dataset.Create<IDataset>(services).Load(context)));
        }

        return last.Value.Data;
    }

    private static LoadedData Describe(string name, DatasetContent content)
    {
        var (classes, train, test) = content;
        var shape = train.Images.Shape;
        if (train.Count == 0 || test.Count == 0 || test.Images.Shape != shape || (content.Unlabeled?.Shape ?? shape) != shape
            || train.Labels.Concat(test.Labels).Any(label => label < 0 || label >= classes.Count))
        {
            throw new InputException(
                $"The data set '{name}' must have training and test images, all of one shape, " +
                $"with labels from 0 to {classes.Count - 1}.");
        }

        var record = new DataRecord(name, Digest(content), classes, train.Count, content.Unlabeled?.Count ?? 0, test.Count)
        {
            Shape = [shape.Channels, shape.Height, shape.Width],
            TrainCounts = CountsOf(train),
            TestCounts = CountsOf(test),
            Notes = content.Notes,
            Warnings = content.Warnings,
        };
        return new(content, record, new DataFacts(shape, classes, record.TrainCounts, record.Unlabeled));

        int[] CountsOf(LabeledImages split)
        {
            var counts = split.Labels.CountBy(label => label).ToDictionary();
            return [.. classes.Select((_, label) => counts.GetValueOrDefault(label))];
        }
    }

    // Of pixels and labels alone, so that the same images share their stages in whichever files they come.
    private static string Digest(DatasetContent content)
    {
        var (classes, train, test) = content;
        var (channels, height, width) = train.Images.Shape;
        var hash = new XxHash128();
        hash.Append(Encoding.UTF8.GetBytes($"{channels} {height} {width} {classes.Count} {train.Count} {test.Count}"));
        hash.Append(MemoryMarshal.AsBytes<int>([.. train.Labels, .. test.Labels]));
        foreach (var images in new[] { train.Images, test.Images, content.Unlabeled }.OfType<IReadOnlyImageSet>())
        {
            for (int index = 0; index < images.Count; index++)
            {
                hash.Append(images[index]);
            }
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
