using System.Text.Json;

namespace UPure.Workspaces;

/// <summary>Every job that has been run under one experiment name, in the order they were first planned.</summary>
public sealed record ExperimentRecord(string Name, DateTimeOffset Created, IReadOnlyList<JobRecord> Jobs)
{
    /// <summary>Absent in the records of releases that did not keep it.</summary>
    public RunRecord? LastRun { get; init; }
}

/// <summary>How an experiment was last run, and with what.</summary>
/// <param name="File">The experiment file, as it was typed.</param>
/// <param name="Flags">The words of <c>--workspace</c> and <c>--plugins</c>, as they were typed.</param>
/// <param name="Versions">The version of each plugin, file and data set that any run has used, as it was last seen.</param>
public sealed record RunRecord(string File, IReadOnlyList<string> Flags, IReadOnlyDictionary<string, string> Versions)
{
    /// <summary>What tables and figures call the plugins, in the order of their rows; null for the plugins' own names.</summary>
    public IReadOnlyList<DisplayName>? Display { get; init; }
}

/// <param name="Slot">Such as <c>defense</c>.</param>
/// <param name="Pattern">A plugin with some of its options, such as <c>upure tau=8</c>.</param>
/// <param name="Name">What people read in its place.</param>
public sealed record DisplayName(string Slot, string Pattern, string Name);

/// <summary>One cell of a grid. Its status and metrics are those of its stages.</summary>
/// <param name="Id">Depends on the job's meaning alone.</param>
/// <param name="Params">Dotted keys with defaults filled in; a plugin's name stands under its bare key.</param>
/// <param name="Stages">The stored stages that make up the job, upstream first.</param>
/// <param name="Data">The data it ran on.</param>
/// <param name="Source">Where it was declared.</param>
public sealed record JobRecord(
    string Id,
    IReadOnlyDictionary<string, JsonElement> Params,
    IReadOnlyList<StageId> Stages,
    DataRecord Data,
    SourceRecord Source)
{
    /// <summary>The version of each plugin and file that its stages depend on, by <see cref="InputNames"/>.</summary>
    public IReadOnlyDictionary<string, string>? Versions { get; init; }

    /// <summary>Those, and the digest of its data.</summary>
    public IEnumerable<KeyValuePair<string, string>> VersionsWithData() =>
        (Versions ?? Enumerable.Empty<KeyValuePair<string, string>>()).Append(new(InputNames.OfData(this), Data.Digest));
}

/// <summary>
/// A data set by its content, and what a job makes of it. Records of the first release have only the parameters.
/// </summary>
/// <param name="Name">The plugin's name.</param>
/// <param name="Digest">32 hexadecimal digits over all pixels and labels.</param>
/// <param name="Classes">The class names in label order.</param>
/// <param name="Train">Images in the training split.</param>
/// <param name="Unlabeled">Further images with no label.</param>
/// <param name="Test">Images in the test split.</param>
public sealed record DataRecord(string Name, string Digest, IReadOnlyList<string> Classes, int Train, int Unlabeled, int Test)
{
    /// <summary>Channels, height and width.</summary>
    public IReadOnlyList<int>? Shape { get; init; }

    /// <summary>The training images of each class.</summary>
    public IReadOnlyList<int>? TrainCounts { get; init; }

    /// <summary>How many of them keep their label in this job.</summary>
    public IReadOnlyList<int>? LabeledCounts { get; init; }

    /// <summary>The test images of each class.</summary>
    public IReadOnlyList<int>? TestCounts { get; init; }

    /// <summary>The name of the attack's target class.</summary>
    public string? Target { get; init; }

    /// <summary>Sentences on how the data and the weights were read: which part is the test set, and what was guessed.</summary>
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>Sentences on what was left out or may be a mistake.</summary>
    public IReadOnlyList<string>? Warnings { get; init; }
}

/// <summary>The experiment file, and the commit of the repository that holds it, if any.</summary>
public sealed record SourceRecord(string File, string? GitCommit = null)
{
    /// <summary><c>clean</c>, or <c>dirty</c> if the file or the repository's tracked files differed from that commit.</summary>
    public string? GitTree { get; init; }

    /// <summary>The <c>key=value</c> arguments of the run.</summary>
    public IReadOnlyList<string>? Overrides { get; init; }
}

/// <summary>The code of an outside plugin, which many builds can have.</summary>
/// <param name="Plugin">Its kind and name, by <see cref="InputNames"/>.</param>
/// <param name="Key">What stands for it in the keys of stages: the fingerprint of the first build that had this code.</param>
/// <param name="File">The assembly that last had it.</param>
/// <param name="Type">The full name of its class.</param>
public sealed record BuildRecord(string Plugin, string Key, string File, string Type);
