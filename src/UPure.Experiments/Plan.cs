namespace UPure.Experiments;

/// <summary>An experiment file, expanded and checked.</summary>
/// <param name="Name">The experiment's name.</param>
/// <param name="File">The file's absolute path.</param>
/// <param name="Jobs">Distinct jobs, in the file's order.</param>
/// <param name="Slurm">What a stage asks of a cluster.</param>
public sealed record Plan(string Name, string File, IReadOnlyList<Job> Jobs, SlurmOptions Slurm);
