using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>An experiment file with the command line's overrides. It is read first, since it may name plugins to load.</summary>
public sealed class ExperimentFile
{
    private readonly Problems problems = new();
    private readonly string path;
    private readonly Place place;
    private readonly Header header;
    private readonly Mapping root;
    private readonly List<Argument> arguments;
    private readonly IReadOnlyList<string> overrides;
    private readonly Problem? encodingDoubt;

    private ExperimentFile(string given, IReadOnlyList<string> overrides)
    {
        (path, this.overrides) = (Path.GetFullPath(given), overrides);
        var origin = new Origin(given, Path.GetDirectoryName(path) ?? path);
        (string text, encodingDoubt) = SourceText.Read(path, new(origin));
        root = ReadRoot(text, origin);
        place = root.Find("base")?.Key.Place ?? root.Place;
        arguments = Argument.Parse(overrides, null, problems);
        header = new(root, arguments.FindAll(Header.Takes), Path.GetFileNameWithoutExtension(path), problems);
    }

    /// <summary>The absolute paths under <c>plugins</c>.</summary>
    public IReadOnlyList<string> PluginPaths => header.PluginPaths;

    /// <summary>
    /// Throws <see cref="InputException"/> if the file is no YAML. All other mistakes wait for <see cref="Expand"/>.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="overrides">Arguments of the form <c>key=value</c>.</param>
    public static ExperimentFile Load(string path, IReadOnlyList<string> overrides) =>
        string.IsNullOrWhiteSpace(path)
            ? throw new InputException("The experiment file's path is empty; name a YAML file.")
            : new(path, overrides);

    /// <summary>Lists and checks the jobs, reading no data. One <see cref="InputException"/> names every mistake.</summary>
    public Plan Expand(PluginCatalog catalog, IServiceProvider services)
    {
        var written = new Problems(problems.All);
        var sweeps = new HydraSweeps(catalog, written);
        var ofJobs = arguments.FindAll(argument => !Header.Takes(argument)).ConvertAll(sweeps.Read);
        var experiment = new Experiment(root, ofJobs, written);
        var found = new Problems(written.All.Select(problem => UnknownKeys.Placed(problem, catalog)));
        var slurm = PluginSettings.ReadOnce(catalog, Slot.Slurm, header.Slurm, place, found);
        var display = Display.Read(root.Find(Display.Key)?.Value, found);
        var planner = new Planner(experiment, new(catalog, place, services), found);
        var jobs = planner.ListJobs();
        found.ThrowIfAny();
        Problem?[] doubts = [encodingDoubt, .. sweeps.Doubts, .. ModelChecks.Doubts(jobs)];
        return new(header.Name, path, jobs, slurm.Bind(SlurmOptions.Bind))
        {
            Overrides = overrides,
            Display = display,
            Warnings = [.. doubts.OfType<Problem>().Select(doubt => doubt.ToString()), .. planner.Warnings,
                .. Display.Misspelt(display, catalog)],
        };
    }

    private Mapping ReadRoot(string text, Origin origin)
    {
        // JSON is YAML too, and there indentation means nothing.
        if (!text.AsSpan().TrimStart().StartsWith('{') && SyntaxFaults.FindStrayCharacter(text, origin) is { } stray)
        {
            throw stray.ToException();
        }

        var root = new YamlReader(text, origin, problems).Read();
        string cause = root is null ? "the file is empty" : "this is no experiment file";
        return root as Mapping
            ?? throw (root?.Place ?? new(origin, 1, 1)).Refuse(cause + "; begin with, for example, base: { dataset: shapes }");
    }
}
