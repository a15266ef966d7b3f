using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every data set.</summary>
/// <param name="Labels">
/// Training images that keep their label, spread evenly over the classes. Unset: a tenth of the smallest class, for each class.
/// </param>
[OptionGroup]
public sealed partial record SplitOptions([Bounds(1)] int? Labels = null);
