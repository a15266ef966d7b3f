using System.Globalization;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Something that decides a stage's output: a named value, or several inputs in order.</summary>
internal sealed class Input
{
    private readonly Input?[] parts;

    private Input(string text, params Input?[] parts) => (Text, this.parts) = (text, parts);

    /// <summary>What is hashed. Stored stages are found by it, so its form never changes.</summary>
    public string Text { get; }

    public string? Name { get; private init; }

    /// <summary>The value as <c>inputs.json</c> has it.</summary>
    public string Value { get => field ?? Text; private init; }

    /// <summary>Whether it can change while the experiment file stays the same, as code and files can.</summary>
    public bool IsVersion { get; private init; }

    /// <summary>Those among it and its parts that have a name and a value.</summary>
    public IEnumerable<Input> Named => Name is not null && Value.Length > 0
        ? [this]
        : parts.SelectMany(part => part?.Named ?? []);

    public static Input Of(string? name, object? value) =>
        new(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "") { Name = name };

    /// <summary>The output of an earlier stage.</summary>
    public static Input Of(StageId? stage) => Of(stage is { } id ? InputNames.OfStage(id.Kind) : null, stage?.Key);

    /// <summary>Code or a file, which counts as <paramref name="text"/> and is shown as <paramref name="version"/>.</summary>
    public static Input Version(string name, string version, string text) =>
        new(text) { Name = name, Value = version, IsVersion = true };

    public static Input All(params Input?[] parts) =>
        new(Identities.Join(Array.ConvertAll<Input?, object?>(parts, part => part?.Text)), parts);

    /// <summary>
    /// With a further input whose text is empty in most jobs, and then leaves their keys as they were without it.
    /// </summary>
    public Input With(Input more) => new(Text + more.Text, this, more);
}
