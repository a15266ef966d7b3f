namespace UPure.Sdk.Registration;

/// <summary>The type of an option, and the form of its value.</summary>
public enum OptionType
{
    /// <summary>An <see cref="int"/>.</summary>
    Integer,

    /// <summary>A <see cref="double"/>.</summary>
    Number,

    /// <summary>A <see cref="bool"/>.</summary>
    Boolean,

    /// <summary>A <see cref="string"/>.</summary>
    Text,

    /// <summary>One of the strings in <see cref="OptionDescriptor.Choices"/>.</summary>
    Choice,

    /// <summary>An absolute path, as a <see cref="string"/>.</summary>
    Path,

    /// <summary>An <see cref="int"/> or the string <c>auto</c>.</summary>
    IntegerOrAuto,

    /// <summary>An <see cref="IStrategy"/>; its default is a plugin's name.</summary>
    Strategy,

    /// <summary>A sequence of defenses. Only the host's own <c>chain</c> has one.</summary>
    Steps,

    /// <summary>Further options of any name, as the text of a JSON object. Only the host's own <c>command</c> has them.</summary>
    Mapping,
}

/// <summary>One option of a plugin.</summary>
public sealed class OptionDescriptor
{
    /// <summary>The name in experiment files, in snake case.</summary>
    public required string Name { get; init; }

    /// <summary>The option's type.</summary>
    public required OptionType Type { get; init; }

    /// <summary>The parameter's documentation, as plain text.</summary>
    public string Summary { get; init; } = "";

    /// <summary>The value when the user gives none; null if the option is then unset, or is required.</summary>
    public object? Default { get; init; }

    /// <summary>Whether the user must give a value.</summary>
    public bool Required { get; init; }

    /// <summary>See <see cref="OmittedAtDefaultAttribute"/>.</summary>
    public bool OmittedAtDefault { get; init; }

    /// <summary>The smallest number allowed.</summary>
    public double? Minimum { get; init; }

    /// <summary>The largest number allowed.</summary>
    public double? Maximum { get; init; }

    /// <summary>The words a choice may take: the enum's members, in lower case with hyphens.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>For a choice that decides its plugin's contract: the plugin as each word makes it.</summary>
    internal IReadOnlyDictionary<string, PluginDescriptor>? Variants { get; init; }
}
