using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every repair and guard.</summary>
/// <param name="CleanSource">
/// Where its clean data comes from: the labeled images, or the whole training split with true labels.
/// </param>
/// <param name="CleanShare">The share of that source that it gets, drawn at random.</param>
[OptionGroup]
public sealed partial record CleanDataOptions(
    CleanSource CleanSource = CleanSource.Labeled, [Bounds(0.0001, 1)] double CleanShare = 1);

public enum CleanSource
{
    Labeled,
    Train,
}
