using TorchSharp.Modules;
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
    [Bounds(0, 1)] double MaxLoss = 0.02) : IStrengthOptions;

/// <summary>
/// Channel Lipschitzness based Pruning (Zheng et al., 2022): cuts the channels that can magnify a small change most. It needs
/// no data.
/// </summary>
[Defense("clp", Revision = 2)]
public sealed class Clp(ClpOptions options) : IRepair, ICheckOptions
{
    private static readonly StrengthSearch Search = new("threshold", Mildest: 6, Strongest: 0.75);

    public void Check(OptionCheck check) => Search.Check(check, options);

    public void Repair(RepairContext context)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        var layers = Layers(context);
        if (layers.Count == 0)
        {
            throw new InputException(
                "clp cuts channels of convolutions that have batch norm or a bias, and this model has none. Use another repair.");
        }

        long open = OpenChannels();
        Search.Run(context, options, options.Threshold, threshold =>
        {
            foreach (var (boundsOf, weight, bias) in layers)
            {
                var bounds = boundsOf();
                var cut = bounds.gt(bounds.mean() + threshold * bounds.std());
                weight.view(weight.size(0), -1).masked_fill_(cut.unsqueeze(1), 0);
                bias.masked_fill_(cut, 0);
            }
        });
        context.Report("pruned_share", (double)(open - OpenChannels()) / layers.Sum(layer => layer.Weight.size(0)));

        long OpenChannels() => layers.Sum(layer => layer.Weight.view(layer.Weight.size(0), -1).ne(0).any(1).sum().item<long>());
    }

    /// <summary>
    /// Each layer's bounds, and the tensors whose zeros cut a channel. Exporters fold batch norm into the convolution before it,
    /// which then has a bias, and its gain in its filters.
    /// </summary>
    private static List<(Func<Tensor> Bounds, Tensor Weight, Tensor Bias)> Layers(RepairContext context)
    {
        var normed = Wiring.NormsWithKernels(context);
        var weights = context.Network.parameters().ToList();
        var taken = normed.SelectMany(layer => layer.Kernels).Concat(context.Network.modules().OfType<NormBase>().SelectMany(norm => norm.parameters()))
            .Select(weight => weight.Handle).ToHashSet();
        List<(Func<Tensor>, Tensor, Tensor)> layers = [];
        foreach (var (norm, kernels) in normed)
        {
            Tensor Gain() => norm.weight!.abs() / (norm.running_var! + norm.eps).sqrt();
            layers.Add((() => Gain() * kernels.Select(SpectralNorms).Aggregate((sum, next) => sum + next), norm.weight!, norm.bias!));
        }

        foreach (var (kernel, bias) in weights.Zip(weights.Skip(1)))
        {
            if (kernel.dim() == 4 && bias.shape.SequenceEqual([kernel.size(0)]) && !taken.Overlaps([kernel.Handle, bias.Handle]))
            {
                layers.Add((() => SpectralNorms(kernel), kernel, bias));
            }
        }

        return layers;
    }

    /// <summary>The largest singular value of each filter, as a matrix of input channels by positions.</summary>
    private static Tensor SpectralNorms(Tensor kernel) => linalg.svdvals(kernel.flatten(2).cpu()).amax(1).to(kernel.device);
}
