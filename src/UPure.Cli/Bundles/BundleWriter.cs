using System.IO.Compression;
using System.Text.Json;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>Packs one experiment's finished jobs with all that is needed to run them again.</summary>
internal sealed class BundleWriter
{
    private static readonly EnumerationOptions EveryFile = new() { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
    private readonly Workspace workspace;
    private readonly IReadOnlyList<JobState> jobs;
    private readonly string folder;

    /// <summary>Each file or folder to pack, and its place as seen from the experiment file's.</summary>
    private readonly Dictionary<string, string> places = [];

    /// <summary>The folders that options name by an absolute path, numbered.</summary>
    private readonly List<string> outside = [];
    private readonly SortedSet<string> leftOut = new(StringComparer.Ordinal);
    private readonly List<string> plugins = [];
    private readonly List<BundledJob> bundled;

    public BundleWriter(Workspace workspace, IReadOnlyList<JobState> jobs, StaleJobs builds, bool withData)
    {
        (this.workspace, this.jobs) = (workspace, jobs);
        folder = Path.GetDirectoryName(jobs[^1].Record.Source.File)!;
        bundled = [.. jobs.Select(job => Add(job, withData))];
        var versions = jobs.SelectMany(job => job.Record.Versions!.Values).Distinct();
        versions.Select(builds.BuildOf).OfType<BuildRecord>().Select(build => build.File).Distinct().ToList().ForEach(AddPlugin);
        foreach (string file in jobs.Select(job => job.Record.Source.File).Where(File.Exists))
        {
            places.TryAdd(file, Path.GetFileName(file));
        }
    }

    /// <summary>The data that it does not hold, each as <c>key=value</c>.</summary>
    public IReadOnlyCollection<string> LeftOut => leftOut;

    public void Write(Stream stream, CancellationToken cancellation)
    {
        // Deep enough for the relative paths that lead out of the experiment's folder.
        int depth = places.Values.Select(place => place.Split('/').TakeWhile(name => name == "..").Count()).DefaultIfEmpty()
            .Max();
        string[] home = [.. Enumerable.Repeat("experiment", depth + 1)];
        string EntryOf(string place)
        {
            string[] names = place.Split('/');
            var above = home.SkipLast(names.Count(name => name == ".."));
            return string.Join('/', above.Concat(names.Where(name => name is not (".." or "."))));
        }

        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        var written = new HashSet<string>();
        void Put(string entry, byte[] content)
        {
            written.Add(entry);
            using var file = zip.CreateEntry(entry).Open();
            file.Write(content);
        }

        var manifest = new BundleManifest(
            BundleManifest.PresentFormat, jobs[0].Experiment, Provenance.Version, EntryOf("."), plugins, [.. leftOut], bundled);
        Put(BundleManifest.FileName, JsonSerializer.SerializeToUtf8Bytes(manifest, BundleManifest.Json));
        RunArtifacts.Renderers.Summary(workspace, jobs).ToList().ForEach(file => Put($"results/{file.Path}", file.Content));
        var files =
            from entry in places
            from file in File.Exists(entry.Key) ? [entry.Key] : Directory.GetFiles(entry.Key, "*", EveryFile)
            select (File: file, Entry: EntryOf($"{entry.Value}/{Path.GetRelativePath(entry.Key, file).Replace('\\', '/')}"));

        // A partial file may be this very bundle.
        var whole = files.ToList().Where(file => !file.File.EndsWith(".partial", StringComparison.Ordinal));
        foreach (var (file, entry) in whole.Where(file => written.Add(file.Entry)))
        {
            cancellation.ThrowIfCancellationRequested();
            zip.CreateEntryFromFile(file, entry);
        }
    }

    private BundledJob Add(JobState job, bool withData)
    {
        var (record, parameters) = (job.Record, job.Params.ToDictionary());
        string own = Path.GetDirectoryName(record.Source.File)!;
        var files = record.Versions!.Keys.Select(InputNames.PathIn).OfType<string>().Select(path => Path.GetFullPath(path, own))
            .ToList();
        var texts = job.Params.Where(param => param.Key.Contains('.') && param.Value.ValueKind == JsonValueKind.String)
            .Select(param => (param.Key, Text: param.Value.GetString()!));
        foreach (var (key, text) in texts.Where(param => param.Text.Length > 0))
        {
            string path = Path.GetFullPath(text, own);
            bool isData = key == "dataset.path" || (JobNames.SectionOf(key) == "dataset" && Path.Exists(path));
            if (isData && !withData)
            {
                leftOut.Add($"{key}={text}");
            }
            else if (isData || files.Contains(path))
            {
                parameters[key] = JsonSerializer.SerializeToElement(Place(path, isOutside: Path.IsPathRooted(text)));
            }
        }

        // Those that no option names alone, such as a command's script or the weights beside a graph.
        files.ForEach(path => Place(path, outside.Contains(Path.GetDirectoryName(path)!)));
        var training = job.Stage(StageKind.Train)?.Result!.Provenance;
        return new(
            job.Id, parameters, record.Data.Digest, record.Versions, job.Metrics,
            training?.GetValueOrDefault("threads"), training?.GetValueOrDefault("device"), record.Source.GitCommit,
            record.Source.GitTree);
    }

    private string Place(string path, bool isOutside)
    {
        if (!Path.Exists(path))
        {
            throw new InputException($"{path}, which the experiment names, is no longer there. Restore it.");
        }

        string parent = Path.GetDirectoryName(path) ?? path;
        if (isOutside && !outside.Contains(parent))
        {
            outside.Add(parent);
        }

        places.TryAdd(path, isOutside
            ? $"outside/{outside.IndexOf(parent) + 1}/{Path.GetFileName(path)}"
            : Path.GetRelativePath(folder, path).Replace('\\', '/'));
        return places[path];
    }

    private void AddPlugin(string path)
    {
        var assembly = (File.Exists(path) ? AssemblyFile.Read(path) : null)
            ?? throw new InputException($"The plugin {path} is no longer there. Build it, and run the experiment again.");
        string home = $"bundled-plugins/{plugins.Count + 1}";
        var needed = new PluginDependencies(assembly, new(path)).Collect().Append(Path.ChangeExtension(path, ".deps.json"));
        foreach (string file in needed.Where(File.Exists))
        {
            places[file] = $"{home}/{Path.GetRelativePath(Path.GetDirectoryName(path)!, file).Replace('\\', '/')}";
        }

        plugins.Add(places[path]);
    }
}
