using System.CommandLine;
using TorchSharp;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Pools;
using UPure.Reporting;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PredictCommand
{
    private const int BatchBytes = 256 << 20;

    private static readonly Argument<string> Images = new("POOL")
    {
        Description = "An image, or a folder, archive, shard or table of them",
    };

    private static readonly Option<bool> Probabilities =
        new("--probabilities") { Description = "Add a column with the probability of each class" };

    private static readonly Option<bool> NoGuards =
        new("--no-guards") { Description = "Leave out a job's guards, which need its data" };

    public static Command Create() => new Command("predict", "Classify new images with a trained model, behind its job's guards")
    {
        StoredModel.Argument, Images, Probabilities, NoGuards, StoredModel.NormalizationOption, CommonOptions.Workspace, CommonOptions.Plugins,
        CommonOptions.Format, LaunchOptions.Devices, LaunchOptions.LibTorch,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        LaunchOptions.ChooseLibTorch(arguments);
        var (name, path) = (arguments.GetRequiredValue(StoredModel.Argument), arguments.GetRequiredValue(Images));
        if (Path.GetExtension(path).ToLowerInvariant() is ".pt" or ".pth" or ".safetensors" or ".onnx"
            || Directory.Exists(name) || ImageFolder.IsImageName(Path.GetFileName(name)))
        {
            throw new InputException("The model comes first, and then the images: upure predict model.pt new-photos");
        }

        using var finalizers = new FinalizerHold();
        var model = StoredModel.Find(name, invocation);
        var shape = model.Shape;
        string device = Devices.Resolve(arguments.GetRequiredValue(LaunchOptions.Devices), forTraining: true)[0];
        bool isImage = File.Exists(path) && ImageFolder.IsImageName(Path.GetFileName(path));
        using var pool = isImage ? null : Pool.Open(path, new() { Cancellation = invocation.Cancellation });

        TorchRuntime.Load();
        var services = invocation.BuildHost();
        using var network = model.Load(services).to(new torch.Device(device));
        var encoder = model.Normalization.Encoder(shape.Channels, device);
        var guarded = model.Job is { } job && job.Record.Find(StageKind.Guard) is not null && !arguments.GetValue(NoGuards)
            ? job.Open(job.Record.Stages[^1], device, invocation, services)
            : null;

        var rows = new List<IReadOnlyList<Cell>>();
        IReadOnlyList<string> classes = model.Card.Classes, shown = arguments.GetValue(Probabilities) ? classes : [], scored = [];
        var batches = pool is null ? [[(path, model.Fit(ImageFile.Read(path)))]] : Batches(pool, model.Fit, shape, terminal);
        foreach (var batch in batches.Where(batch => batch.Count > 0))
        {
            var images = new ImageSet(shape, batch.Count);
            Workers.For(batch.Count, index => batch[index].Picture.Pixels.CopyTo(images[index]));
            var (edited, scores) = guarded is null
                ? (images, [])
                : FittedGuard.ApplyAll(guarded, network, images, [.. Enumerable.Range(0, images.Count)]);
            scored = [.. scores.Keys.Select(step => ImageTable.ScoreName(guarded!, step))];
            var probabilities = network.Probabilities(edited, encoder, invocation.Cancellation);
            rows.AddRange(probabilities.Select(IReadOnlyList<Cell> (shares, index) =>
            [
                batch[index].Name, classes[Prediction.Of(shares).Class], Number(shares.Max()),
                .. scores.Values.Select(step => Cell.Of(step[index], "0.000")), .. shares.Take(shown.Count).Select(Number),
            ]));
            finalizers.Drain();
        }

        var table = new Table(
            ["path", "class", "confidence", .. scored, .. shown.Select(label => $"p.{label}")],
            rows.Count > 0 ? rows : throw pool!.NothingUsable());
        TableWriter.Write(table, arguments.GetValue(CommonOptions.Format), invocation.Output);
        var faults = pool?.Faults ?? [];
        faults.ToList().ForEach(fault => terminal.Error(fault.Message));
        return faults.Count > 0 ? ExitCode.Failed : ExitCode.Done;
    }

    private static Cell Number(float share) => Cell.Of(Math.Round(share, 6), "0.000");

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
}
