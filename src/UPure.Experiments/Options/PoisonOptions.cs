using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every attack.</summary>
/// <param name="Rate">The share of the unlabeled pool that gets the trigger.</param>
/// <param name="Target">
/// The class that triggered images should be given, by its number or its name; or all-to-all, for the class after their own.
/// </param>
/// <param name="Source">Whether the poisoned images come from the target class or from any class.</param>
/// <param name="Indices">A text file of pool indices, one a line, that are the only images the attacker may choose from.</param>
[OptionGroup]
public sealed partial record PoisonOptions(
    [Bounds(0, 1)] double Rate = 0.002,
    string Target = "0",
    PoisonSource Source = PoisonSource.Target,
    [Path] string? Indices = null)
{
    public const string AllToAll = "all-to-all";

    /// <summary>The target's label; null for all-to-all. A class's name comes before any other meaning.</summary>
    public int? TargetIn(IReadOnlyList<string> classes)
    {
        var names = classes.Select(Names.Compose).ToList();
        string target = Names.Compose(Target.Trim());
        if (!names.Contains(target) && Numbers.Parse(target) is { } number)
        {
            return double.IsInteger(number) && number >= 0 && number < names.Count
                ? (int)number
                : throw new InputException(
                    $"there is no class {Names.Quote(target)}; use a number from 0 to {names.Count - 1}, or a class's name");
        }

        return Names.Find(target, names) is { } found ? names.IndexOf(found)
            : Names.Fold(target) is "alltoall" or "all2all" ? null
            : throw new InputException($"there is no class {Names.Quote(target)}; {Remedy()}");

        string Remedy() => target.Split(',', StringSplitOptions.TrimEntries) is [_, _, ..] several && several.All(names.Contains)
            ? $"for a job with each, write [{Names.List(several)}]"
            : Names.Suggest(target, names);
    }

    /// <summary>
    /// Poisoned images in a pool of this size: the nearest whole number, and at least one unless the rate is 0.
    /// </summary>
    public int Count(int poolSize) =>
        Math.Max(Rate > 0 && poolSize > 0 ? 1 : 0, (int)Math.Round((decimal)Rate * poolSize, MidpointRounding.AwayFromZero));
}

public enum PoisonSource
{
    Target,
    Any,
}
