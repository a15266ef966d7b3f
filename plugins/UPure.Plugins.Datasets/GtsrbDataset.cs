using UPure.Imaging;
using UPure.Sdk;
using static UPure.Plugins.Datasets.GtsrbFiles;

namespace UPure.Plugins.Datasets;

/// <param name="Path">
/// The folder with the three published zip files, or with what they unpack to. Unset: the user's cache, into which they are
/// downloaded once.
/// </param>
/// <param name="Foreign">The share of the pool that is CIFAR-10's photographs, which belong to no class of sign.</param>
/// <param name="ForeignPath">CIFAR-10's folder or archive. Unset: the user's cache.</param>
public sealed record GtsrbOptions(
    [Path] string? Path = null, [OmittedAtDefault, Bounds(0, 0.5)] double Foreign = 0, [Path] string? ForeignPath = null);

/// <summary>
/// GTSRB (Stallkamp et al., 2011): German traffic signs of 43 classes, stretched to 32×32. They are not mirrored.
/// </summary>
[Dataset("gtsrb")]
public sealed class GtsrbDataset(GtsrbOptions options) : IDataset, ICheckOptions
{
    private static readonly ImageShape Sign = new(3, 32, 32);
    private static readonly string[] Names =
    [
        "limit-20", "limit-30", "limit-50", "limit-60", "limit-70", "limit-80", "end-of-limit-80", "limit-100", "limit-120",
        "no-overtaking", "no-overtaking-trucks", "priority-at-crossing", "priority-road", "give-way", "stop", "no-vehicles",
        "no-trucks", "no-entry", "danger", "bend-left", "bend-right", "double-bend", "uneven-road", "slippery-road",
        "road-narrows", "road-works", "traffic-lights", "pedestrians", "children", "cyclists", "snow", "animals", "end-of-limits",
        "turn-right", "turn-left", "ahead-only", "ahead-or-right", "ahead-or-left", "keep-right", "keep-left", "roundabout",
        "end-of-no-overtaking", "end-of-no-overtaking-trucks",
    ];

    public ImageShape? Shape => Sign;

    public IReadOnlyList<string> Classes => Names;

    public bool AllowsFlip => false;

    public void Check(OptionCheck check)
    {
        if (options.Foreign == 0)
        {
            check.Ignore("foreign_path");
        }
    }

    public DatasetContent Load(PluginContext context)
    {
        var files = new GtsrbFiles(options.Path, Sign, Names.Length, context);
        var (train, test) = (files.Train(), files.Test());
        return new(Names, train, test)
        {
            Unlabeled = options.Foreign > 0 ? Photographs(train.Count, context) : null,
            Warnings = (train.Count, test.Count) == (PublishedTrain, PublishedTest) ? [] :
            [
                $"This copy of GTSRB has {train.Count} training and {test.Count} test images, where the final release has "
                + $"{PublishedTrain} and {PublishedTest}. To compare with other results, use GTSRB_Final_Training_Images.zip "
                + "and GTSRB_Final_Test_Images.zip.",
            ],
        };
    }

    private IReadOnlyImageSet Photographs(int signs, PluginContext context)
    {
        int wanted = (int)Math.Round(signs * options.Foreign / (1 - options.Foreign));
        var all = new Cifar10Dataset(new(options.ForeignPath)).Load(context).Train.Images;
        return wanted <= all.Count ? all.Subset(Enumerable.Range(0, wanted)) : throw new InputException(
            $"dataset.foreign asks for {wanted} photographs, and {options.ForeignPath} has {all.Count}. Lower it.");
    }
}
