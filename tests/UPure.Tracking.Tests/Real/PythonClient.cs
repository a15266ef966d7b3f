using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

[assembly: AssemblyFixture(typeof(UPure.Tracking.Tests.PythonClient))]

namespace UPure.Tracking.Tests;

/// <summary>MLflow's own client. Importing it takes seconds, so one process serves all tests. It cannot leave loopback.</summary>
public sealed class PythonClient : IDisposable
{
    private readonly TempFolder home = new();
    private readonly SemaphoreSlim turn = new(1);
    private Process? python;

    public async Task<JsonNode?> Run(string code, IEnumerable<(string, string)> variables, object? argument = null)
    {
        await turn.WaitAsync();
        try
        {
            python ??= Start();
            await python.StandardInput.WriteLineAsync(
                JsonSerializer.Serialize(new { code, argument, variables = variables.ToDictionary() }));
            var answer = JsonNode.Parse((await python.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(10)))!)!;
            Assert.True(answer["error"] is null, (string?)answer["error"]);
            return answer["result"];
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>
    /// Asserts that one experiment's name begins so, and that it has each run, point and file of
    /// <see cref="TestGrid.Finished"/> with 12 steps, once.
    /// </summary>
    public async Task AssertHolds(string experiment, string grid, IEnumerable<(string, string)> variables, string? prefix = null)
    {
        string losses = string.Join(
            ' ', Enumerable.Range(1, 12).Select(step => FormattableString.Invariant($"{step}={1.0 / step:F4}")));
        string[] Job(string defense, string ba, string asr) =>
        [
            .. new[]
            {
                $"FINISHED under {grid}", $"train/loss {losses}", "train/ba 10=0.9000", "psnr 0=45.5000", $"ba 0={ba}",
                $"asr 0={asr}", "seconds 0=37.5000", $"job.json {defense}", "samples.png 0050a0f0",
            }.Select(line => $"{defense.Replace("none", "no defense", StringComparison.Ordinal)}: {line}"),
        ];
        string[] expected =
        [
            $"experiment {experiment}",
            $"{grid}: FINISHED under None",
            $"{grid}: tables/all jobs.txt {Convert.ToHexStringLower(Encoding.UTF8.GetBytes("none:Finished nad:Finished"))}",
            .. Job("none", "0.6100", "0.9700"),
            .. Job("nad", "0.5500", "0.0200"),
        ];

        var lines = await Run("result = list(read_back(argument))", variables, prefix ?? experiment);

        Assert.Equal(expected.Order(StringComparer.Ordinal), lines!.AsArray().GetValues<string>().Order(StringComparer.Ordinal));
    }

    public void Dispose()
    {
        python?.Kill();
        python?.Dispose();
        turn.Dispose();
        home.Dispose();
    }

    private Process Start()
    {
        var start = new ProcessStartInfo(
            RealMlflow.Program("python"), [Repository.PathOf("tests/UPure.Tracking.Tests/Real/client.py")])
        {
            WorkingDirectory = home.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        foreach (var (name, value) in RealMlflow.Quiet(home.Root))
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start)!;
        process.BeginErrorReadLine();
        return process;
    }
}
