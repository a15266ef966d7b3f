using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The <c>metrics</c> section.</summary>
/// <param name="Sigma">The source's σ in the rate R(D,P). Unset: the pool's pixel standard deviation.</param>
/// <param name="Fid">A TorchScript network from N×3×H×W images in 0–1 to N×D features. With it, jobs report <c>fid</c>.</param>
/// <param name="Audit">Whether the model is audited for a backdoor, before and after its defense, without the attack's trigger.</param>
[OptionGroup]
public sealed partial record MetricOptions(
    [Bounds(0.001)] double? Sigma = null, [Path] string? Fid = null, [OmittedAtDefault] bool Audit = false)
{
    /// <summary>The labeled images that an audit needs.</summary>
    public const int FewestForAudit = 80;
}
