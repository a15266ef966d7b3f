using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every model.</summary>
/// <param name="Weights">A PyTorch state dict or a safetensors file to start from. Unset: random weights.</param>
/// <param name="Normalization">
/// How pixels are scaled for the network: data, imagenet, none (from 0 to 1), bytes (from 0 to 255), or means and deviations
/// on the scale from 0 to 1, as in 0.49 0.48 0.45 / 0.25 0.24 0.26. Unset: as the weights state it, imagenet for
/// weights of 1,000 classes, and otherwise data.
/// </param>
/// <param name="WeightsKey">
/// Which weights to read of a checkpoint that holds several, such as ema_model. Unset: the first.
/// </param>
[OptionGroup]
public sealed partial record WeightsOptions(
    [Path] string? Weights = null, string? Normalization = null, string? WeightsKey = null)
{
    /// <summary>The training split's own means and deviations.</summary>
    public const string FromData = "data";

    public const string ImageNet = "imagenet";

    /// <summary>Means and deviations on the scale from 0 to 1; null if the text gives none.</summary>
    public static (double[] Mean, double[] Deviation)? Statistics(string? normalization)
    {
        static double[] Values(string part) =>
            [.. part.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries).Select(text => Numbers.Parse(text) ?? double.NaN)];

        return normalization is null ? null : Names.Fold(normalization) switch
        {
            ImageNet => ([0.485, 0.456, 0.406], [0.229, 0.224, 0.225]),
            Slot.None => ([0], [1]),
            "bytes" => ([0], [1 / 255.0]),
            _ when normalization.Split('/').Select(Values).ToArray() is [{ Length: 1 or 3 } mean, { Length: 1 or 3 } deviation]
                && mean.All(value => value is >= 0 and <= 1)
                && deviation.All(value => value is > 0 and <= 1) => (mean, deviation),
            _ => null,
        };
    }
}
