using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>An attack that crafts its poison from the data. The host stores what it returns, so it runs once.</summary>
public interface IPoisoner
{
    /// <summary>Whether the host is to train <see cref="PoisonerContext.Surrogate"/>.</summary>
    bool NeedsSurrogate => false;

    /// <summary>False spares its stage libtorch and a GPU.</summary>
    bool UsesTorch => true;

    /// <summary>Makes the poisoned images and the test-time trigger. At <c>rate: 0</c> there are no victims.</summary>
    Poisoning Poison(PoisonerContext context);
}

/// <summary>What an attacker may see: never the defense, the trained model, or a test image but its goal.</summary>
public sealed class PoisonerContext : StepContext
{
    /// <summary>The clean pool.</summary>
    public required IReadOnlyImageSet Pool { get; init; }

    /// <summary>The pool's first images, with their classes: all but those that the data set has no label for.</summary>
    public required LabeledImages Known { get; init; }

    /// <summary>The number of classes.</summary>
    public required int Classes { get; init; }

    /// <summary>The indices in the pool that the options <c>rate</c>, <c>source</c> and <c>indices</c> chose.</summary>
    public required IReadOnlyList<int> Victims { get; init; }

    /// <summary>Every index in the pool that may be poisoned instead, in a random order.</summary>
    public required IReadOnlyList<int> Candidates { get; init; }

    /// <summary>The class that the attacker wants. Under <c>target: all-to-all</c>, the one that it wants for the goal.</summary>
    public required int Target { get; init; }

    /// <summary>One test image, of another class than the target, for an attack that has no trigger.</summary>
    public required LabeledImages Goal { get; init; }

    /// <summary>Turns images into a network's input.</summary>
    public required InputEncoder Encoder { get; init; }

    /// <summary>The attack's own stream.</summary>
    public required RandomStream Random { get; init; }

    /// <summary>Adds a figure to the job's metrics as <c>attack.NAME</c>.</summary>
    public Action<string, double> Report { get => field ?? Host.Report; init; }

    /// <summary>The attacker's own classifier, trained on <see cref="Known"/>, in evaluation mode. It may be changed.</summary>
    public Network Surrogate
    {
        get => field ?? throw new InvalidOperationException("There is no surrogate. Add 'public bool NeedsSurrogate => true;'.");
        init;
    }

    /// <summary>The images that are to get the trigger, for the host's own poisoners, which put it on all at once.</summary>
    internal LabeledImages? Tests { get; init; }

    /// <summary>Whether ASR counts the test images of a class.</summary>
    internal Func<int, bool>? IsAttacked { get; init; }
}

/// <summary>What a poisoner made.</summary>
/// <param name="images">What takes the place of each victim, in their order.</param>
public sealed class Poisoning(IReadOnlyImageSet images)
{
    /// <summary>What takes the place of each victim.</summary>
    public IReadOnlyImageSet Images => images;

    /// <summary>Victims of the poisoner's own choice, among the candidates and no more than it was given.</summary>
    public IReadOnlyList<int>? Victims { get; init; }

    /// <summary>What is put on test images. Without one, the attack is judged by <c>goal_hit</c> alone.</summary>
    public ImageEdit? Trigger { get; init; }

    /// <summary>
    /// The class wanted for triggered images of each class, or null to leave one out. Unset: as <c>target</c> says.
    /// </summary>
    public Func<int, int?>? TargetOf { get; init; }

    /// <summary><see cref="PoisonerContext.Tests"/> with the trigger, in place of <see cref="Trigger"/>.</summary>
    internal IReadOnlyImageSet? Triggered { get; init; }

    /// <summary>The rule that this breaks, if any.</summary>
    internal string? Fault(PoisonerContext context)
    {
        var victims = Victims ?? context.Victims;
        return victims.Count > context.Victims.Count || victims.Intersect(context.Candidates).Count() != victims.Count
                ? $"must choose at most {context.Victims.Count} victims, each once and each among its candidates"
            : images.Count != victims.Count || images.Shape != context.Pool.Shape
                ? $"must give {victims.Count} images of {context.Pool.Shape}, and gave {images.Count} of {images.Shape}"
            : Enumerable.Range(0, context.Classes).Select(label => TargetOf?.Invoke(label))
                .Any(target => target < 0 || target >= context.Classes)
                ? $"must give targets from 0 to {context.Classes - 1}"
            : null;
    }
}
