namespace UPure.Orchestration;

/// <summary>What a defense reports about itself, as metrics.</summary>
internal sealed class DefenseFigures
{
    public Dictionary<string, double> Metrics { get; } = [];

    public void Set(string name, double value) => Metrics[$"defense.{name}"] = value;
}
