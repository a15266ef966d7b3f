namespace UPure.Experiments;

/// <summary>Checks that a job's defenses can run in the order given.</summary>
internal static class StepChecks
{
    /// <summary>Each step that would come too late, after one that works further on.</summary>
    public static IEnumerable<Problem> Order(Section defense) =>
        from pair in defense.Steps.Zip(defense.Steps.Skip(1))
        let earlier = pair.First.Step
        let later = pair.Second.Step
        where later.Kind < earlier.Kind && !earlier.IsOnPool
        select defense.ProblemAt(
            pair.Second.Key,
            $"{later.Name} {Work(later)}, so it cannot follow {earlier.Name}, which {Work(earlier)}; put it before {earlier.Name}");

    /// <summary>Each step that needs a model, for a job that trains none.</summary>
    public static IEnumerable<Problem> Untrained(Section defense) =>
        from link in defense.Steps
        where !link.Step.IsOnPool || link.Step.Needs.Model
        select defense.ProblemAt(link.Key, $"{link.Step.Name} {Work(link.Step)}, but this job trains none; name an algorithm");

    private static string Work(DefenseStep step) => step.Kind switch
    {
        DefenseKind.Filter when step.Needs.Model => "filters the pool with a trained model",
        DefenseKind.Filter => "filters the pool",
        DefenseKind.Purifier => "purifies the pool",
        DefenseKind.Training => "changes the training of a model",
        DefenseKind.Repair => "repairs a trained model",
        _ => "guards the input of a finished model",
    };
}
