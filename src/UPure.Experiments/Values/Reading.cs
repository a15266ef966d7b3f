namespace UPure.Experiments;

/// <summary>A typed value, or why the text is none ("cause; remedy"). With neither, the option is unset.</summary>
internal sealed record Reading(object? Value, string? Fault = null)
{
    public static Reading Refuse(string fault) => new(null, fault);
}
