using UPure.Experiments;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>The weights that a job's model starts from, and the normalisation that goes with them.</summary>
internal static class GivenWeights
{
    private const int ImageNetClasses = 1000;

    /// <summary>Null for the training split's own.</summary>
    public static Normalization? NormalizationOf(WeightsOptions options) =>
        Choose(options, options is { Weights: { } path, Normalization: null } ? WeightsFile.Open(path) : null).Normalization;

    /// <summary>Fits the file to the model, which throws where they differ, and says what comes of it.</summary>
    public static (List<string> Notes, List<string> Warnings) Examine(Job job, DataFacts data, IServiceProvider services)
    {
        var file = WeightsFile.Open(job.Weights.Weights!);
        TorchRuntime.Load();
        using var finalizers = new FinalizerHold();
        using var scope = TorchSharp.torch.NewDisposeScope();
        using var network = job.Model!.Create<IModel>(services).Create(data.Shape, data.Classes.Count);
        var match = new WeightsMatch(file, network);
        match.Copy();

        bool judged = job.Training!.Steps == 0;
        var (normalization, source) = Choose(job.Weights, file);
        string name = Path.GetFileName(file.Path);
        string within = match.Prefixes[0].Length > 0 ? $" under '{match.Prefixes[0].TrimEnd('.')}'" : "";
        string others = match.Prefixes is [_, var second, ..] ? $", not those under '{second.TrimEnd('.')}'" : "";
        List<string> notes =
            [$"{job.Model.Plugin.Name} takes the weights of {name}{within}{others}. Pixels are normalised {source}."];
        List<string> warnings = [];
        if (match.OtherHead is { } classes)
        {
            (judged ? warnings : notes).Add(
                $"The head of {name} has {classes} classes and the data has {data.Classes.Count}, so the head is made anew." +
                (judged ? " With 0 steps it stays random: train it, or use the data that the weights were made for." : ""));
        }
        else if (file.Card is { } card && !card.Classes.SequenceEqual(data.Classes))
        {
            warnings.Add(
                $"The classes of {name} are {Names.List(card.Classes)}, and the data's are {Names.List(data.Classes)}. " +
                "They are paired in this order.");
        }

        if (judged && normalization is null && job.Weights.Normalization is null)
        {
            warnings.Add(
                $"{name} does not say how its input was normalised, and another way than its own lowers its accuracy. " +
                "Set model.normalization to imagenet, none, data, or its means and deviations.");
        }

        if (judged && file.Card?.Shape is { } shape && shape != data.Shape)
        {
            warnings.Add(
                $"{name} was trained on {shape} images, and these are {data.Shape}. Set dataset.size={shape.ShorterSide}.");
        }

        return (notes, warnings);
    }

    private static (Normalization? Normalization, string Source) Choose(WeightsOptions options, WeightsFile? file)
    {
        static Normalization? Named(string? text) => WeightsOptions.Statistics(text) is var (mean, deviation)
            ? new([.. mean.Select(share => (float)(255 * share))], [.. deviation.Select(share => (float)(255 * share))])
            : null;

        return options.Normalization is { } asked ? (Named(asked), $"by '{asked}'")
            : file?.Normalization() is { } stored ? (stored, "as the file states")
            : file?.HasHeadOf(ImageNetClasses) == true
                ? (Named(WeightsOptions.ImageNet), "as for ImageNet, whose 1,000 classes it has")
            : (null, "by the training split's mean and deviation");
    }
}
