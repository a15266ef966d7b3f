using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every attack.</summary>
/// <param name="Rate">The share of the unlabeled pool that gets the trigger.</param>
/// <param name="Target">The class that triggered images should be given, by its number or its name.</param>
/// <param name="Source">Whether the poisoned images come from the target class or from any class.</param>
/// <param name="Indices">A text file of pool indices, one a line, that are the only images the attacker may choose from.</param>
[OptionGroup]
public sealed partial record PoisonOptions(
    [Bounds(0, 1)] double Rate = 0.002,
    string Target = "0",
    PoisonSource Source = PoisonSource.Target,
    [Path] string? Indices = null);

public enum PoisonSource
{
    Target,
    Any,
}
