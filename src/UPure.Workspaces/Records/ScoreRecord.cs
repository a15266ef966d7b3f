namespace UPure.Workspaces;

/// <summary>A filter's or a guard's scores against the truth, ready to draw. Higher is more suspect.</summary>
/// <param name="Step">The plugin's name.</param>
/// <param name="Low">The lowest score, where the first of the equal bins begins.</param>
/// <param name="High">The highest score, where the last one ends.</param>
/// <param name="Clean">Clean images in each bin.</param>
/// <param name="Poisoned">Poisoned or triggered images in each bin.</param>
/// <param name="Fpr">The ROC curve's shares of clean images, rising from 0; empty unless there are both kinds.</param>
/// <param name="Tpr">Its shares of poisoned images.</param>
/// <param name="Threshold">The method's own threshold, if it has one.</param>
public sealed record ScoreRecord(
    string Step,
    double Low,
    double High,
    IReadOnlyList<int> Clean,
    IReadOnlyList<int> Poisoned,
    IReadOnlyList<double> Fpr,
    IReadOnlyList<double> Tpr,
    double? Threshold = null);
