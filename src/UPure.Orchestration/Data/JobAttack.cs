using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A job's attack. A trigger is cheaper to make again than to store; a poisoner's work is read from its stage.</summary>
internal sealed class JobAttack(StageContext stage)
{
    private readonly JobData data = stage.Data;
    private readonly StageId? poisonStage = stage.Staged.Poison;

    /// <summary>The pool's indices that are poisoned.</summary>
    public IReadOnlyList<int> VictimIndices =>
        field ??= stage.Job.Poison is not { Rate: > 0 } ? [] : Crafted?.Victims ?? Victims.Choose(stage);

    public bool HasTrigger => stage.Job.Attack is not null && Crafted is not { Triggered: null };

    /// <summary>Whether it aims at one test image.</summary>
    public bool HasGoal => Crafted is { Triggered: null };

    private CraftedPoison? Crafted =>
        field ??= poisonStage is { } id ? CraftedPoison.Read(stage.Store.Output(id, CraftedPoison.FileName), data) : null;

    public ImageEdit Trigger => field ??= stage.Job.Attack!.Create<IAttack>(stage.Services)
        .CreateTrigger(data.Pool.Shape, data.Random.Fork("trigger").Fork("shared"));

    /// <summary>The class wanted for a triggered image of this class; null if such images are not attacked.</summary>
    public int? TargetOf(int label) =>
        (Crafted is { } crafted ? crafted.Targets[label] : data.TargetOf(label)) is { } target && target != label ? target : null;

    public IReadOnlyImageSet PoisonedPool()
    {
        if (VictimIndices.Count == 0)
        {
            return data.Pool;
        }

        var slots = VictimIndices.Index().ToDictionary(victim => victim.Item, victim => data.Pool.Count + victim.Index);
        return data.Pool.Concat(Crafted?.Images ?? data.TriggeredPool(Trigger, VictimIndices))
            .Subset(Enumerable.Range(0, data.Pool.Count).Select(index => slots.GetValueOrDefault(index, index)));
    }

    public IReadOnlyImageSet TriggeredTest(IReadOnlyList<int> indices) =>
        Crafted?.Triggered!.Subset(indices) ?? data.TriggeredTest(Trigger, indices);
}
