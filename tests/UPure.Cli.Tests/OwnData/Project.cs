using System.Text.Json;
using UPure.Imaging;

namespace UPure.Cli.Tests.OwnData;

/// <summary>A user's folder, with an experiment on the images under <c>set</c>.</summary>
internal sealed class Project : IDisposable
{
    public static readonly string[] Animals = ["ant", "bee", "cow"];
    private readonly TempFolder folder = new();
    private int drawn;

    public Project() => Write("x.yaml", """
        base:
          dataset: { use: folder, path: set }
          algorithm: supervised
          model: convnet
          training: { steps: 40, batch: 16, ema: 0 }
        """);

    public string Root => folder.Root;

    /// <summary>Noise, tinted by the class.</summary>
    public static Picture Tinted(int label, RandomStream random, int height = 16, int width = 16) => new(
        new(3, height, width),
        [.. Enumerable.Range(0, 3 * height * width)
            .Select(at => (byte)(random.Next(100) + (at / (height * width) == label % 3 ? 100 : 0)))]);

    public void Write(string name, string text) => folder.Write(name, text);

    public void Write(string name, Picture picture) => folder.Write(name, ImageFile.EncodePng(picture));

    /// <summary>Writes FOLDER/CLASS/N.png.</summary>
    public void Fill(string parent, string[] classes, Func<int, int> count, Func<int, RandomStream, Picture>? draw = null)
    {
        foreach (var (label, name) in classes.Index())
        {
            for (int number = 0; number < count(label); number++)
            {
                var random = new RandomStream(drawn++);
                Write($"{parent}/{name}/{number}.png", draw?.Invoke(label, random) ?? Tinted(label, random));
            }
        }
    }

    public ToolResult UPure(params string[] arguments) => Tool.RunUPure(Root, arguments);

    public ToolResult Run(params string[] settings) =>
        UPure(["run", "x.yaml", "--threads", "1", "--slots", "1", "--format", "json", .. settings]);

    public JsonElement Recorded() =>
        JsonElement.Parse(File.ReadAllText(Directory.GetFiles(folder[".upure/experiments"]).Single()))
            .GetProperty("jobs")[0].GetProperty("data");

    public void Dispose() => folder.Dispose();
}

internal static class Jobs
{
    public static double Metric(this JsonElement job, string name) => job.GetProperty("metrics").GetProperty(name).GetDouble();

    public static string Id(this JsonElement job) => job.GetProperty("id").GetString()!;
}
