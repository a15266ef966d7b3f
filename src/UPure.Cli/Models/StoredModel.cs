using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Onnx;
using UPure.Orchestration;
using UPure.Plugins.Datasets;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A trained model with all that is needed to use it: a job's, an exported one, or anybody's ONNX file.</summary>
internal sealed class StoredModel
{
    private const int ImageNetClasses = 1000;

    private OnnxFile? graph;
    private Normalization? asked;

    public static Argument<string> Argument { get; } = new("MODEL") { Description = "An ONNX file, a file of 'upure export', or a job's id" };

    /// <summary>For an ONNX file from elsewhere.</summary>
    public static Option<string?> NormalizationOption { get; } = new("--normalization")
    {
        Description = "How the model's pixels are scaled, if its file does not say: imagenet, none, bytes, or as in '0.5 / 0.25'",
        HelpName = "HOW",
    };

    public required ModelCard Card { get; init; }

    /// <summary>Null for an ONNX file.</summary>
    public WeightsFile? Weights { get; private init; }

    /// <summary>Null for a file.</summary>
    public StoredJob? Job { get; private init; }

    public ImageShape Shape => Card.Shape ?? throw new InputException(
        "The size of this model's images is not known. Run its experiment again, which trains nothing, and export it anew.");

    /// <summary>It needs libtorch.</summary>
    public Normalization Normalization => asked ?? Weights?.Normalization()
        ?? (graph?.Notes is { Mean: { } mean, Deviation: { } deviation } ? new Normalization(mean, deviation) : null)
        ?? (graph is not null && Card.Classes.Count == ImageNetClasses ? GivenWeights.Named(WeightsOptions.ImageNet) : null)
        ?? throw new InputException(graph is null
            ? $"{Weights!.Path} has lost its input.mean and input.std. Export it again."
            : $"{graph.Path} does not say how its input is scaled. Give --normalization: none for 0 to 1, bytes for 0 to 255, " +
                "imagenet, or its means and deviations, as in '0.49 0.48 0.45 / 0.25 0.24 0.26'.");

    /// <summary>By a file's path, or by a job's id. An ONNX file from elsewhere may need libtorch.</summary>
    public static StoredModel Find(string name, Invocation invocation)
    {
        bool isJob = !Path.Exists(name) && name.All(char.IsAsciiHexDigit);
        var model = isJob ? Of(StoredJob.Find(name, invocation), invocation.Terminal)
            : OnnxFile.IsNamedSo(name) ? Of(OnnxFile.Open(name))
            : OfExport(name);
        model.asked = invocation.Arguments.GetValue(NormalizationOption) is not { } text ? null : GivenWeights.Named(text)
            ?? throw new InputException(
                $"--normalization cannot be {Names.Quote(text)}. " +
                "Write imagenet, none, bytes, or means / deviations from 0 to 1.");
        return model;
    }

    public static StoredModel Of(StoredJob job, Terminal terminal)
    {
        var (workspace, record) = job;
        var stage = record.Model() ?? throw new InputException($"Job {record.Id} has no algorithm, so it has no model.");
        if (!workspace.Stages.IsFinished(stage))
        {
            throw new InputException($"The model of job {record.Id} is not finished. Run its experiment first.");
        }

        if (record.Data.Shape is null)
        {
            terminal.Warn(
                $"The record of job {record.Id} lacks its images' size. Run its experiment again: that trains nothing.");
        }

        var weights = ModelFile.Open(workspace.Stages.Output(stage, ModelFile.Name));
        return new() { Card = CardOf(record), Weights = weights, Job = job };
    }

    /// <summary>The network, on the CPU.</summary>
    public Network Load(IServiceProvider services)
    {
        if (graph is not null)
        {
            return graph.Create(Shape, Card.Classes.Count);
        }

        var catalog = services.GetRequiredService<PluginCatalog>();
        var plugin = catalog.Find(PluginKind.Model, Card.Model)
            ?? throw new InputException($"The model {Names.Quote(Card.Model)} is not built in. Name its plugin with --plugins.");
        var settings = Card.Options.IntersectBy(plugin.Options.Select(option => option.Name), option => option.Key)
            .Select(option => $"{option.Key}='{option.Value.Replace("'", "''")}'");
        var network = PluginSettings.Resolve(catalog, PluginKind.Model, plugin.Name, [.. settings])
            .Create<IModel>(services).Create(Shape, Card.Classes.Count);
        Weights!.CopyTo(network);
        return network;
    }

    /// <summary>A picture as the model's training would have taken it.</summary>
    public Picture Fit(Picture picture) =>
        Fitting.Fit(picture, Shape, Card.Background, Enum.TryParse(Card.Fit, ignoreCase: true, out Fit fit) ? fit : default);

    private static StoredModel OfExport(string path)
    {
        var file = WeightsFile.Open(path, "Export it again, or give a job's id.");
        return new()
        {
            Weights = file,
            Card = file.Card ?? throw new InputException(
                $"{path} does not name its model and classes, as the files of 'upure export' do. Export the job again. " +
                "For a model from elsewhere, give its ONNX file, " +
                "or first run a job with model.weights and training.steps=0 on its data."),
        };
    }

    private static StoredModel Of(OnnxFile file)
    {
        var shape = file.Shape ?? throw new InputException(
            $"{file.Path} does not fix the size of its images. Export it with only its first axis free.");
        TorchRuntime.Load();
        int count = file.ClassesFor(shape);
        var classes = file.Notes.Classes?.Count == count
            ? file.Notes.Classes
            : [.. Enumerable.Range(0, count).Select(label => $"{label}")];
        var card = new ModelCard("onnx", new Dictionary<string, string>(), classes, shape, file.Notes.Background, file.Notes.Fit);
        return new() { Card = card, graph = file };
    }

    private static ModelCard CardOf(JobRecord job)
    {
        const string Prefix = "model.";
        string? Value(string key) => job.Params.TryGetValue(key, out var value) ? value.ToString() : null;
        var options = job.Params.Keys.Where(key => key.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(key => key[Prefix.Length..], key => Value(key)!);
        if (Value("model") == "onnx" && options.TryGetValue("file", out string? graph))
        {
            options["file"] = Path.GetFullPath(graph, Path.GetDirectoryName(job.Source.File)!);
        }

        return new(
            Value("model")!,
            options,
            job.Data.Classes,
            job.Data.Shape is [var channels, var height, var width] ? new(channels, height, width) : null,
            Enum.TryParse(Value("dataset.background"), ignoreCase: true, out Background background)
                ? Fitting.LevelOf(background)
                : null,
            Value("dataset.fit"));
    }
}
