using System.IO.Hashing;
using System.Text;
using UPure.Experiments;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>One of a job's stages: its kind, all that decides its output, and the stages whose output it reads.</summary>
internal sealed class JobStage
{
    /// <summary>Raise this when the host's own part of every stage gives other output.</summary>
    private static readonly Input Revision = Input.Of(null, 1);

    public JobStage(StageKind kind, params Input?[] inputs)
    {
        Inputs = Input.All([Input.Of(null, kind), Revision, .. inputs]);
        Id = new(kind, Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(Inputs.Text)).AsSpan(0, 10)));
    }

    public StageId Id { get; }

    public Input Inputs { get; }

    /// <summary>The defense step that it runs or, if it runs none, how many steps come before it.</summary>
    public required int Step { get; init; }

    /// <summary>Whether it computes with tensors.</summary>
    public bool UsesTorch { get; init; } = true;

    /// <summary>The stages that must be finished before it begins.</summary>
    public IReadOnlyList<StageId> Needs { get; init; } = [];

    /// <summary>The training or repair whose model it reads.</summary>
    public StageId? Model { get; init; }

    /// <summary>Its inputs as <c>inputs.json</c> holds them. A name that comes twice has both values.</summary>
    public Dictionary<string, string> Record() => Inputs.Named.GroupBy(input => input.Name!, input => input.Value)
        .ToDictionary(same => same.Key, same => string.Join("; ", same.Distinct()));
}

/// <summary>A job's stages, upstream first, and each by its role.</summary>
internal sealed class StagedJob
{
    public List<JobStage> Stages { get; } = [];

    /// <summary>The attacker's guesses for the images without labels.</summary>
    public StageId? Classifier { get; set; }

    /// <summary>The network that a poisoner crafts with.</summary>
    public StageId? Surrogate { get; set; }

    /// <summary>What a poisoner made.</summary>
    public StageId? Poison { get; set; }

    /// <summary>The stage of each defense step that has one of its own.</summary>
    public Dictionary<int, StageId> Steps { get; } = [];

    /// <summary>The version of the data set's plugin, and of each plugin and file that some stage depends on.</summary>
    public Dictionary<string, string> Versions(PluginChoice dataset) => Stages.SelectMany(stage => stage.Inputs.Named)
        .Where(input => input.IsVersion).DistinctBy(input => input.Name).Select(input => (input.Name!, input.Value))
        .Prepend((PluginInputs.NameOf(dataset.Plugin), PluginInputs.VersionOf(dataset.Plugin))).ToDictionary();
}
