namespace UPure.Generators;

/// <summary>A record whose parameters are options.</summary>
internal sealed record OptionsInfo(string Type, EquatableArray<OptionInfo> Items);

/// <summary>One option. Its default has the form that an experiment file gives: an enum's member is its word.</summary>
internal sealed record OptionInfo(
    string Name,
    OptionForm Form,
    string Type,
    string Summary,
    object? Default,
    bool Required,
    bool OmittedAtDefault,
    double? Minimum,
    double? Maximum,
    EquatableArray<ChoiceInfo> Choices);

/// <summary>An enum's member, and its word in experiment files.</summary>
internal sealed record ChoiceInfo(string Word, string Member);

/// <summary>The members of the SDK's <c>OptionType</c>, which a generator cannot reference.</summary>
internal enum OptionForm
{
    Integer,
    Number,
    Boolean,
    Text,
    Choice,
    Path,
    IntegerOrAuto,
    Strategy,
}
