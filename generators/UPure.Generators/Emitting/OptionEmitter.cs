using static UPure.Generators.Code;

namespace UPure.Generators;

/// <summary>Writes the descriptors of a record's options, and the expression that binds it from <c>values</c>.</summary>
internal static class OptionEmitter
{
    public static string Group(GroupInfo group) => $$"""
        {{Header}}

        namespace {{group.Namespace}};

        {{Usings}}

        partial record {{group.Name}}
        {
            /// <summary>The options, in the order of the record's parameters.</summary>
            public static global::System.Collections.Generic.IReadOnlyList<OptionDescriptor> Descriptors { get; } =
            {{Lines(1, [Descriptors(group.Options)])}};

            /// <summary>Makes the record from checked values. An option that is absent takes its default.</summary>
            public static {{group.Name}} Bind(global::System.Collections.Generic.IReadOnlyDictionary<string, object> values) =>
                {{Lines(2, [Binding(group.Options)])}};
        }

        """;

    public static string Descriptors(OptionsInfo? options) =>
        options is { Items.Count: > 0 } ? $"[\n    {Lines(1, options.Items.Select(Descriptor))}\n]" : "[]";

    public static string Binding(OptionsInfo options) => Call($"new {options.Type}", options.Items.Select(Argument));

    private static string Descriptor(OptionInfo option)
    {
        string?[] members =
        [
            $"Name = {Literal(option.Name)}",
            $"Type = OptionType.{option.Form}",
            option.Required ? "Required = true" : null,
            option.OmittedAtDefault ? "OmittedAtDefault = true" : null,
            option.Default is null ? null : $"Default = {Literal(option.Default)}",
            option.Minimum is null ? null : $"Minimum = {Literal(option.Minimum)}",
            option.Maximum is null ? null : $"Maximum = {Literal(option.Maximum)}",
            option.Choices.Count == 0
                ? null
                : $"Choices = new[] {{ {string.Join(", ", option.Choices.Select(choice => Literal(choice.Word)))} }}",
            $"Summary = {Literal(option.Summary)}",
        ];
        return $"new() {{ {string.Join(", ", members.OfType<string>())} }},";
    }

    private static string Argument(OptionInfo option)
    {
        string key = Literal(option.Name);
        string given = Converted(option, $"values[{key}]");
        return option.Required ? given : $"values.ContainsKey({key}) ? {given} : {Fallback(option)}";
    }

    private static string Converted(OptionInfo option, string value) => option.Form switch
    {
        OptionForm.Number => $"global::System.Convert.ToDouble({value})",
        OptionForm.IntegerOrAuto => $"new {option.Type}({value} as int?)",
        OptionForm.Choice => $"({value} switch {{ "
            + string.Concat(option.Choices.Select(choice => $"{Literal(choice.Word)} => {Member(option, choice)}, "))
            + $"_ => throw new global::System.ArgumentOutOfRangeException({Literal(option.Name)}) }})",
        _ => $"({option.Type}){value}",
    };

    private static string Fallback(OptionInfo option) => option.Form switch
    {
        _ when option.Default is null => "null",
        OptionForm.IntegerOrAuto => $"new {option.Type}(null)",
        OptionForm.Choice => Member(option, option.Choices.First(choice => choice.Word.Equals(option.Default))),
        OptionForm.Strategy => $"({option.Type})services.GetServices<PluginDescriptor>()"
            + $".First(plugin => plugin.Kind == PluginKind.Strategy && plugin.Name == {Literal(option.Default)})"
            + ".Create(global::System.Collections.ObjectModel.ReadOnlyDictionary<string, object>.Empty, services)",
        _ => Literal(option.Default),
    };

    private static string Member(OptionInfo option, ChoiceInfo choice) => $"{option.Type}.@{choice.Member}";
}
