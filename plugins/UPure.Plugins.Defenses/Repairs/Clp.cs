using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="Threshold">u: a channel is cut if its bound lies this many standard deviations above its layer's mean.</param>
/// <param name="Strength"><c>auto</c> chooses <c>threshold</c>: the strongest that costs at most <c>max_loss</c>.</param>
/// <param name="MaxLoss">The held-out accuracy that <c>strength: auto</c> may give up; 0.02 is 2 points.</param>
public sealed record ClpOptions(
    [Bounds(0)] double Threshold = 3,
    Strength Strength = Strength.Fixed,
    [Bounds(0, 1)] double MaxLoss = 0.02) : IDialOptions;

/// <summary>
/// Channel Lipschitzness based Pruning (Zheng et al., 2022): cuts the channels that can magnify a small change most. It needs
/// no data.
/// </summary>
[Defense("clp")]
public sealed class Clp(ClpOptions options) : IRepair, ICheckOptions
{
    private static readonly Dial Dial = new("threshold", Mildest: 6, Strongest: 0.75);

    public void Check(OptionCheck check) => Dial.Check(check, options);

    public void Repair(RepairContext context)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        var layers = Wiring.NormsWithKernels(context);
        if (layers.Count == 0)
        {
            throw new InputException(
                "clp cuts channels of batch norm after a convolution, and this model has none. Use another repair.");
        }

        long open = OpenChannels();
        Dial.Run(context, options, options.Threshold, threshold =>
        {
            foreach (var (norm, kernels) in layers)
            {
                var gain = norm.weight!.abs() / (norm.running_var! + norm.eps).sqrt();
                var bounds = gain * kernels.Select(SpectralNorms).Aggregate((sum, next) => sum + next);
                var cut = bounds.gt(bounds.mean() + threshold * bounds.std());
                norm.weight.masked_fill_(cut, 0);
                norm.bias!.masked_fill_(cut, 0);
            }
        });
        context.Report("pruned_share", (double)(open - OpenChannels()) / layers.Sum(layer => layer.Norm.weight!.size(0)));

        long OpenChannels() => layers.Sum(layer => layer.Norm.weight!.ne(0).sum().item<long>());
    }

    /// <summary>The largest singular value of each filter, as a matrix of input channels by positions.</summary>
    private static Tensor SpectralNorms(Tensor kernel) => linalg.svdvals(kernel.flatten(2).cpu()).amax(1).to(kernel.device);
}
