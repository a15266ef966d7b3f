namespace UPure.Experiments;

/// <summary>An experiment file, expanded and checked.</summary>
/// <param name="Name">The experiment's name.</param>
/// <param name="File">The file's absolute path.</param>
/// <param name="Jobs">Distinct jobs, in the file's order.</param>
/// <param name="Slurm">What a stage asks of a cluster.</param>
public sealed record Plan(string Name, string File, IReadOnlyList<Job> Jobs, SlurmOptions Slurm)
{
    /// <summary>The <c>key=value</c> arguments that it was expanded with.</summary>
    public IReadOnlyList<string> Overrides { get; init; } = [];

    /// <summary>What tables and figures call the plugins, in the order of their rows.</summary>
    public IReadOnlyList<(string Slot, string Pattern, string Name)> Display { get; init; } = [];

    /// <summary>What the user should know but need not mend, each as <c>file:line:column: text</c>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// Runs the checks that need the data. One <see cref="Imaging.InputException"/> names every mistake with its line.
    /// </summary>
    public void Check(Func<Job, DataFacts> factsOf, IServiceProvider services)
    {
        var problems = new Problems();
        var splits = new HashSet<(Section Dataset, Section Attack)>();
        var plugins = new HashSet<Section>();
        foreach (var job in Jobs)
        {
            var facts = factsOf(job);
            if (splits.Add((job.Sections[Slot.Dataset.Index], job.Sections[Slot.Attack.Index])))
            {
                problems.AddRange(DataChecks.Run(job, facts));
            }

            problems.AddRange([.. DataChecks.TooFewHeldOut(job, facts), .. DataChecks.CannotAudit(job, facts)]);

            // A plugin's section is never shared between data sets.
            foreach (var section in job.Sections.Where(plugins.Add))
            {
                int trusted = DataChecks.Trusted(job, facts);
                problems.AddRange([.. PluginChecks.Run(section, facts.Shape, trusted, services), .. DataChecks.MissingFiles(section)]);
            }
        }

        problems.ThrowIfAny();
    }
}
