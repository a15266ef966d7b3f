using System.Collections.Concurrent;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Onnx;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>The weights that a job's model starts from, and the classes and the normalisation that go with them.</summary>
internal static class GivenWeights
{
    private const int ImageNetClasses = 1000;

    // Every job of a grid asks, and the file may be large.
    private static readonly ConcurrentDictionary<(string, DateTime), IReadOnlyList<string>?> ClassNames = [];

    /// <summary>Whether the model starts from a weights file, or is an imported one.</summary>
    public static bool Exist(Job job) => job.Weights.Weights is not null || job.Model?.GraphFile is not null;

    public static StartingWeights For(Job job, IReadOnlyList<string> classes) =>
        new(job.Weights.Weights, job.Weights.WeightsKey, ClassOrder(job, classes));

    /// <summary>
    /// For each of the data's classes, its logit. Null unless the weights name the same classes in another order.
    /// </summary>
    public static int[]? ClassOrder(Job job, IReadOnlyList<string> classes)
    {
        var (named, wanted) = (ClassesOf(job)?.Select(Names.Compose).ToList(), classes.Select(Names.Compose).ToList());
        return named?.Count == wanted.Count && !named.SequenceEqual(wanted) && wanted.Intersect(named).Count() == wanted.Count
            ? [.. wanted.Select(name => named.IndexOf(name))]
            : null;
    }

    /// <summary>Null for the training split's own.</summary>
    public static Normalization? NormalizationOf(Job job, ImageShape shape) => Choose(job, shape).Normalization;

    /// <summary>Fits the weights to the model, which throws where they differ, and says what comes of it.</summary>
    public static (List<string> Notes, List<string> Warnings) Examine(Job job, DataFacts data, IServiceProvider services)
    {
        TorchRuntime.Load();
        using var finalizers = new FinalizerHold();
        using var scope = TorchSharp.torch.NewDisposeScope();
        using var network = job.Model!.Create<IModel>(services).Create(data.Shape, data.Classes.Count);
        var (file, graph) = (job.Weights.Weights is { } path ? WeightsFile.Open(path) : null, GraphOf(job));
        var match = file is null ? null : new WeightsMatch(file, network, job.Weights.WeightsKey);
        match?.Copy();

        bool judged = job.Training!.Steps == 0;
        var (normalization, source) = Choose(job, data.Shape);
        string name = Path.GetFileName(file?.Path ?? graph!.Path);
        string within = match?.Prefixes[0] is { Length: > 0 } prefix ? $" under '{prefix.TrimEnd('.')}'" : "";
        string others = match?.Prefixes is [_, var second, ..]
            ? $", not those under '{second.TrimEnd('.')}', which model.weights_key would choose"
            : "";
        List<string> notes =
            [$"{job.Model.Plugin.Name} takes the weights of {name}{within}{others}. Pixels are normalised {source}."];
        List<string> warnings = [];
        if ((match is null ? graph!.ClassesFor(data.Shape) : match.OtherHead) is { } classes && classes != data.Classes.Count)
        {
            (judged ? warnings : notes).Add(
                $"The head of {name} has {classes} classes and the data has {data.Classes.Count}, so the head is made anew." +
                (judged ? " With 0 steps it stays random: train it, or use the data that the weights were made for." : ""));
        }
        else if (ClassOrder(job, data.Classes) is not null)
        {
            notes.Add($"{name} has the data's classes in another order. They are paired by name.");
        }
        else if (ClassesOf(job) is { } named && !named.SequenceEqual(data.Classes))
        {
            warnings.Add(
                $"The classes of {name} are {Names.List(named)}, and the data's are {Names.List(data.Classes)}. " +
                "They are paired in this order.");
        }

        if (judged && normalization is null && job.Weights.Normalization is null)
        {
            warnings.Add(
                $"{name} does not say how its input was normalised, and another way than its own lowers its accuracy. " +
                "Set model.normalization to imagenet, none, data, or its means and deviations.");
        }

        if (judged && (file?.Card?.Shape ?? graph?.Shape) is { } shape && shape != data.Shape)
        {
            warnings.Add(
                $"{name} was trained on {shape} images, and these are {data.Shape}. Set dataset.size={shape.ShorterSide}.");
        }

        return (notes, warnings);
    }

    /// <summary>Null for a text that gives no numbers.</summary>
    public static Normalization? Named(string? text) => WeightsOptions.Statistics(text) is var (mean, deviation)
        ? new([.. mean.Select(share => (float)(255 * share))], [.. deviation.Select(share => (float)(255 * share))])
        : null;

    private static OnnxFile? GraphOf(Job job) => job.Model?.GraphFile is { } path ? OnnxFile.Open(path) : null;

    private static IReadOnlyList<string>? ClassesOf(Job job)
    {
        try
        {
            return job.Weights.Weights is { } path
                ? ClassNames.GetOrAdd((path, File.GetLastWriteTimeUtc(path)), _ => WeightsFile.Open(path).Card?.Classes)
                : GraphOf(job)?.Notes.Classes;
        }
        catch (InputException)
        {
            // A plan needs no files. A run says what is wrong with them when it examines them.
            return null;
        }
    }

    private static (Normalization? Normalization, string Source) Choose(Job job, ImageShape shape)
    {
        if (job.Weights.Normalization is { } asked)
        {
            return (Named(asked), $"by '{asked}'");
        }

        var (file, graph) = (job.Weights.Weights is { } path ? WeightsFile.Open(path) : null, GraphOf(job));
        var stated = file?.Normalization()
            ?? (graph?.Notes is { Mean: { } means, Deviation: { } spreads } ? new(means, spreads) : null);
        return stated is not null ? (stated, "as the file states")
            : file?.HasHeadOf(ImageNetClasses) ?? graph?.ClassesFor(shape) == ImageNetClasses
                ? (Named(WeightsOptions.ImageNet), "as for ImageNet, whose 1,000 classes it has")
            : (null, "by the training split's mean and deviation");
    }
}
