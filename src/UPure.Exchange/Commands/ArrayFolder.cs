using System.Text.Json;
using System.Text.Json.Nodes;
using UPure.Imaging;
using UPure.Onnx;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>The folder through which a command gets its arrays and gives its results. It lasts until it is disposed.</summary>
internal sealed class ArrayFolder(Command command, string kind, StepContext context) : IDisposable
{
    private const string MetricsFile = "metrics.json";
    private const long LongestMetrics = 1 << 20;

    private readonly string root = Directory.CreateTempSubdirectory("upure-command-").FullName;

    public string this[string name] => Path.Combine(root, name);

    public bool Has(string name) => File.Exists(this[name]);

    public void Put(string name, Action<Stream> write)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        using var file = File.Create(this[name]);
        write(file);
    }

    public void Put(string name, IReadOnlyImageSet images) => Put(name, file => NumpyArray.Write(file, images));

    public void Put(string name, IReadOnlyList<int> numbers) => Put(name, file => file.WriteIntegers(numbers));

    public void Put(LabeledImages labeled)
    {
        Put("labeled.npy", labeled.Images);
        Put("labels.npy", labeled.Labels);
    }

    public void Put(Network network, InputEncoder encoder, ImageShape shape) =>
        Put("model.onnx", file =>
            GraphWriter.Write(network, shape, new(context.Host.Job.Classes, encoder.Mean, encoder.Deviation), file));

    /// <param name="facts">Further entries of <c>job.json</c>.</param>
    /// <exception cref="InputException">It could not be started, or failed.</exception>
    public void Run(params (string Key, JsonNode? Value)[] facts)
    {
        var job = context.Host.Job;
        var description = new JsonObject
        {
            ["kind"] = kind,
            ["seed"] = job.Seed,
            ["classes"] = JsonSerializer.SerializeToNode(job.Classes),
            ["device"] = job.Device.StartsWith("cuda", StringComparison.Ordinal) ? "cuda:0" : "cpu",
            ["options"] = command.Options,
        };
        Array.ForEach(facts, fact => description[fact.Key] = fact.Value);
        File.WriteAllText(this["job.json"], description.ToJsonString());
        new CommandProcess(command, context.Host).Run(root);
        ReportMetrics();
    }

    public NumpyArray Take(string name) => Has(name) ? NumpyArray.Open(this[name], Location(name)) : throw Lacks(name);

    public double[] TakeScores(int count)
    {
        var scores = Take("scores.npy");
        return scores.Shape.SequenceEqual([count]) || scores.Shape.SequenceEqual([count, 1])
            ? scores.ReadNumbers()
            : throw new InputException(
                $"{scores.Location} has the shape {scores.ShapeText}, and must have ({count},): a score for each image.");
    }

    public string Location(string name) => $"{name} of '{command.Line}'";

    public InputException Lacks(string files) =>
        new($"'{command.Line}' left no {files}. A {kind} saves it in the folder that is its last argument.");

    public void Dispose()
    {
        // A stop may have removed it already.
        if (Directory.Exists(root))
        {
            Directory.Delete(root, recursive: true);
        }
    }

    private void ReportMetrics()
    {
        try
        {
            var metrics = !Has(MetricsFile) ? []
                : new FileInfo(this[MetricsFile]).Length > LongestMetrics ? throw new JsonException()
                : JsonSerializer.Deserialize<Dictionary<string, double>>(File.ReadAllText(this[MetricsFile])) ?? [];
            metrics.ToList().ForEach(metric => context.Host.Report(metric.Key, metric.Value));
        }
        catch (JsonException fault)
        {
            throw new InputException($"{Location(MetricsFile)} must be one JSON object of finite numbers, under 1 MiB.", fault);
        }
    }
}
