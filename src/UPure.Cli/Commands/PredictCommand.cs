using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using TorchSharp;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Plugins.Datasets;
using UPure.Pools;
using UPure.Reporting;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PredictCommand
{
    private const int BatchBytes = 256 << 20;

    private static readonly Argument<string> Model = new("MODEL") { Description = "A file of 'upure export', or a job's id" };

    private static readonly Argument<string> Images = new("POOL")
    {
        Description = "An image, or a folder, archive, shard or table of them",
    };

    public static Command Create() => new Command("predict", "Classify new images with a trained model")
    {
        Model,
        Images,
        CommonOptions.Workspace,
        CommonOptions.Plugins,
        CommonOptions.Format,
        LaunchOptions.Devices,
        LaunchOptions.LibTorch,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        LaunchOptions.ChooseLibTorch(arguments);
        var (name, path) = (arguments.GetRequiredValue(Model), arguments.GetRequiredValue(Images));
        if (Path.GetExtension(path).ToLowerInvariant() is ".pt" or ".pth" or ".safetensors"
            || Directory.Exists(name) || ImageFolder.IsImageName(Path.GetFileName(name)))
        {
            throw new InputException("The model comes first, and then the images: upure predict model.pt new-photos");
        }

        var model = Find(name, invocation);
        var shape = model.Card.Shape ?? throw new InputException(
            "The size of this model's images is not known. Run its experiment again, which trains nothing, and export it anew.");
        string device = Devices.Resolve(arguments.GetRequiredValue(LaunchOptions.Devices), forTraining: true)[0];
        bool isImage = File.Exists(path) && ImageFolder.IsImageName(Path.GetFileName(path));
        using var pool = isImage ? null : Pool.Open(path, new() { Cancellation = invocation.Cancellation });

        TorchRuntime.Load();
        using var finalizers = new FinalizerHold();
        using var network = Load(model, shape, invocation.BuildHost()).to(new torch.Device(device));
        var encoder = model.File.Normalization()?.Encoder(shape.Channels, device)
            ?? throw new InputException($"{model.File.Path} has lost its input.mean and input.std. Export it again.");

        var rows = new List<(string Path, Prediction Guess)>();
        var batches = pool is null ? [[(path, Fit(ImageFile.Read(path)))]] : Batches(pool, Fit, shape, terminal);
        foreach (var batch in batches.Where(batch => batch.Count > 0))
        {
            var images = new ImageSet(shape, batch.Count);
            Workers.For(batch.Count, index => batch[index].Picture.Pixels.CopyTo(images[index]));
            rows.AddRange(batch.Select(image => image.Name).Zip(network.Predict(images, encoder, invocation.Cancellation)));
            finalizers.Drain();
        }

        Write(rows.Count > 0 ? rows : throw pool!.NothingUsable(), model.Card.Classes, invocation);
        var faults = pool?.Faults ?? [];
        faults.ToList().ForEach(fault => terminal.Error(fault.Message));
        return faults.Count > 0 ? ExitCode.Failed : ExitCode.Done;

        Picture Fit(Picture picture) => Fitting.Fit(picture, shape, model.Card.Background);
    }

    private static StoredModel Find(string model, Invocation invocation) => Path.Exists(model) || !model.All(char.IsAsciiHexDigit)
        ? StoredModel.OfExport(model)
        : StoredModel.OfJob(
            Workspace.Open(invocation.Arguments.GetRequiredValue(CommonOptions.Workspace)), model, invocation.Terminal);

    private static Network Load(StoredModel model, ImageShape shape, IServiceProvider services)
    {
        var (file, card) = model;
        var catalog = new PluginCatalog(services.GetServices<PluginDescriptor>());
        var plugin = catalog.Find(PluginKind.Model, card.Model)
            ?? throw new InputException($"The model {Names.Quote(card.Model)} is not built in. Name its plugin with --plugins.");
        var settings = card.Options.IntersectBy(plugin.Options.Select(option => option.Name), option => option.Key)
            .Select(option => $"{option.Key}='{option.Value.Replace("'", "''")}'");
        var network = PluginSettings.Resolve(catalog, PluginKind.Model, plugin.Name, [.. settings])
            .Create<IModel>(services).Create(shape, card.Classes.Count);
        file.CopyTo(network);
        return network;
    }

    /// <summary>The images that can be read, as many at a time as memory is sure to hold.</summary>
    private static IEnumerable<List<(string Name, Picture Picture)>> Batches(
        Pool pool, Func<Picture, Picture> fit, ImageShape shape, Terminal terminal)
    {
        const string Task = "Classifying";
        foreach (int[] indices in Enumerable.Range(0, pool.Entries.Count).Chunk(Math.Clamp(BatchBytes / shape.Size, 1, 8192)))
        {
            terminal.Report(new(Task, indices[0], pool.Entries.Count));
            var pictures = pool.Map(Task, image => fit(image.Decode()), indices);
            var read = indices.Zip(pictures).Where(image => image.Second is not null);
            yield return [.. read.Select(image => (pool.Entries[image.First].Name, image.Second!))];
        }

        terminal.Report(new(Task, 1, 1));
    }

    private static void Write(List<(string Path, Prediction Guess)> rows, IReadOnlyList<string> classes, Invocation invocation)
    {
        IReadOnlyList<Cell> Cells((string Path, Prediction Guess) row) =>
            [row.Path, classes[row.Guess.Class], Cell.Of(Math.Round(row.Guess.Confidence, 6), "0.000")];

        var table = new Table(["path", "class", "confidence"], [.. rows.Select(Cells)]);
        TableWriter.Write(table, invocation.Arguments.GetValue(CommonOptions.Format), invocation.Output);
    }
}
