using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class VerifyCommand
{
    private static readonly Argument<string> Bundle = new("BUNDLE") { Description = "The file that 'upure bundle' wrote" };

    private static readonly Argument<string[]> DataPaths = new("key=value")
    {
        Description = "Where the data is that the bundle does not hold: dataset.path=DIR",
    };

    private static readonly Option<string?> Out = new("--out")
    {
        Description = "The folder to unpack it into and to run it in; by default, its name with -rerun",
        HelpName = "DIR",
    };

    private static readonly Option<double> Tolerance = new("--tolerance")
    {
        Description = "How far a figure may be off: by this much or, above 1, by this share of it",
        HelpName = "NUMBER",
        DefaultValueFactory = _ => 0.001,
    };

    private static readonly Option[] HandedOn =
        [LaunchOptions.Devices, LaunchOptions.Slots, LaunchOptions.Threads, LaunchOptions.LibTorch];

    public static Command Create()
    {
        var command =
            new Command("verify", "Run a bundle again, with its plugins and commands, and compare the results with its own")
        {
            Bundle, DataPaths, Out, Tolerance, CommonOptions.Format,
        };
        Array.ForEach(HandedOn, command.Add);
        return command.Does(Run);
    }

    private static async Task<ExitCode> Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        LaunchOptions.ChooseLibTorch(arguments);
        string path = arguments.GetRequiredValue(Bundle);
        string folder = Path.GetFullPath(arguments.GetValue(Out) ?? $"{Path.GetFileNameWithoutExtension(path)}-rerun");
        string[] paths = arguments.GetValue(DataPaths) ?? [];
        double tolerance = arguments.GetValue(Tolerance);
        if (!(tolerance >= 0 && double.IsFinite(tolerance)))
        {
            throw new InputException("--tolerance must be a number from 0 up, such as 0.01.");
        }

        var manifest = BundleReader.Unpack(path, folder);
        string home = Directory.CreateDirectory(Path.Join(folder, manifest.Folder)).FullName, root = Path.Join(folder, ".upure");
        CheckData(manifest, home, paths);

        // Jobs that an earlier attempt had, with other data, must not pass for this one's.
        var earlier = Workspace.TryOpen(root);
        earlier?.Forget(manifest.Name, earlier.Jobs().Select(job => job.Id).ToHashSet());

        // A training's rounding depends on its threads, so each job gets those that it had.
        var batches = manifest.Jobs.GroupBy(job => arguments.GetResult(LaunchOptions.Threads) is null ? job.Threads : null)
            .ToList();
        foreach (var (index, jobs) in batches.Index())
        {
            string file = Path.Join(home, $"bundled-jobs-{index + 1}.yaml");
            await File.WriteAllTextAsync(file, manifest.ExperimentOf([.. jobs]), invocation.Cancellation);
            string[] threads = jobs.Key is null ? [] : [LaunchOptions.Threads.Name, jobs.Key];
            if (await Rerun(invocation, [file, .. paths, "--workspace", root, .. threads]) is not ExitCode.Done and var outcome)
            {
                return outcome;
            }
        }

        var rerun = Workspace.Open(root).Jobs();
        return rerun.Count == manifest.Jobs.Count
            ? Compare(invocation, [.. batches.SelectMany(jobs => jobs).Zip(rerun)], tolerance)
            : throw new InputException(
                $"The bundle has {Words.Counted(manifest.Jobs.Count, "job")}, and these settings make {rerun.Count}. " +
                "Bundle several data sets with --data.");
    }

    /// <summary><c>upure run</c>, without its table and without MLflow.</summary>
    private static async Task<ExitCode> Rerun(Invocation invocation, string[] words)
    {
        var run = RunCommand.Create().Parse(
            [.. words, TrackingOptions.Uri.Name, "", .. invocation.Typed(HandedOn)], new() { ResponseFileTokenReplacer = null });
        var error = invocation.Arguments.InvocationConfiguration.Error;
        return (ExitCode)await run.InvokeAsync(
            new() { Output = TextWriter.Null, Error = error, ProcessTerminationTimeout = null });
    }

    private static void CheckData(BundleManifest manifest, string folder, string[] given)
    {
        static string KeyOf(string setting) => setting.Split('=')[0];
        if (given.FirstOrDefault(setting => JobNames.SectionOf(KeyOf(setting)) != "dataset") is { } other)
        {
            throw new InputException(
                $"'{other}' would make other jobs than the bundle's. Give only the data's place, as dataset.path=DIR.");
        }

        if (manifest.DataLeftOut.ExceptBy(given.Select(KeyOf), KeyOf)
            .FirstOrDefault(setting => !Path.Exists(Path.Combine(folder, setting.Split('=', 2)[^1]))) is { } missing)
        {
            throw new InputException(
                $"The bundle has only the digest of its data, {missing}. Say where that is here: {KeyOf(missing)}=DIR.");
        }
    }

    private static ExitCode Compare(Invocation invocation, List<(BundledJob Bundled, JobState Rerun)> pairs, double tolerance)
    {
        var varying = JobNames.VaryingKeys([.. pairs.Select(pair => pair.Bundled.Params)]);
        List<IReadOnlyList<Cell>> differences =
        [
            .. from pair in pairs
               from difference in Differences(pair.Bundled, pair.Rerun, tolerance)
               select (Cell[])[pair.Bundled.Id, JobNames.Name(pair.Bundled.Params, varying), .. difference],
        ];
        var format = invocation.Arguments.GetValue(CommonOptions.Format);
        if (differences.Count > 0 || format != TableFormat.Table)
        {
            TableWriter.Write(new(["job", "settings", "what", "bundle", "rerun"], differences), format, invocation.Output);
        }

        string jobs = Words.Counted(pairs.Count, "job");
        if (differences.Count > 0)
        {
            string devices = string.Join(", ", pairs.Select(pair => pair.Bundled.Device).OfType<string>().Distinct());
            string rounding = $" It was trained on {devices}. Other processors round differently, which --tolerance allows for.";
            invocation.Terminal.Error(
                $"{differences.DistinctBy(row => row[0].Text).Count()} of {jobs} differ from the bundle."
                    + (devices.Length > 0 ? rounding : ""));
            return ExitCode.CheckFailed;
        }

        bool identical = !pairs.Exists(pair => Differences(pair.Bundled, pair.Rerun, tolerance: 0).Any());
        string figures = Words.Counted(pairs.Sum(pair => pair.Bundled.Metrics.Count), "figure");
        invocation.Terminal.Info(
            $"Verified {jobs}: the same data, plugins and files, and {figures} " +
            (identical ? "exactly as in the bundle." : $"within {tolerance} of the bundle's."));
        return ExitCode.Done;
    }

    private static IEnumerable<Cell[]> Differences(BundledJob bundled, JobState rerun, double tolerance)
    {
        var versions = rerun.Record.Versions!;
        if (bundled.Data != rerun.Record.Data.Digest)
        {
            yield return ["data", bundled.Data, rerun.Record.Data.Digest];
        }

        // A file may have another place in the bundle than it had.
        foreach (var (name, version) in bundled.Versions.Where(version => InputNames.PathIn(version.Key) is null
            ? versions.GetValueOrDefault(version.Key) != version.Value
            : !versions.Values.Contains(version.Value)))
        {
            yield return [name, version, versions.GetValueOrDefault(name, "another")];
        }

        foreach (var (name, expected) in bundled.Metrics)
        {
            double? found = rerun.Metrics.TryGetValue(name, out double value) ? value : null;
            if (!(Math.Abs(expected - found ?? double.NaN) <= tolerance * Math.Max(1, Math.Abs(expected))))
            {
                yield return [name, Cell.Of(expected), Cell.Of(found)];
            }
        }
    }
}
