using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>
/// The defense that is a sequence of others. Its steps have the keys <c>defense.of.1</c>, <c>defense.of.2</c> and so on.
/// </summary>
public static class Chain
{
    internal const string Name = "chain";
    internal const string StepsKey = "defense.of";
    internal const int MostSteps = 16;

    public static PluginDescriptor Plugin { get; } = new()
    {
        Kind = PluginKind.Defense,
        Name = Name,
        Summary = "Runs several defenses in order: filters and purifiers, then training defenses, then repairs, then guards.",
        Implementation = typeof(Chain),
        Options =
        [
            new()
            {
                Name = "of",
                Type = OptionType.Steps,
                Required = true,
                Summary = "The defenses, each a name or a mapping with its options. This list is a sequence, not a sweep.",
            },
        ],
        Create = (_, _) => throw new InvalidOperationException("The host runs a chain's steps itself."),
    };

    internal static string KeyOf(int step) => $"{StepsKey}.{step}";

    internal static bool IsStep(Key key) => Key.ParentOf(key.Folded) == StepsKey && key.Folded[^1] is >= '0' and <= '9';
}
