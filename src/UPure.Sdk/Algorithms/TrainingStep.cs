using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>One batch, encoded and on the network's device.</summary>
public sealed class TrainingStep
{
    /// <summary>k: the steps done before this one.</summary>
    public required int Index { get; init; }

    /// <summary>The network, in training mode.</summary>
    public required Network Network { get; init; }

    /// <summary>A weak view of each labeled image.</summary>
    public required Tensor Labeled { get; init; }

    /// <summary>The classes of <see cref="Labeled"/>.</summary>
    public required Tensor Labels { get; init; }

    /// <summary>One tensor for each weak view of the unlabeled images.</summary>
    public required IReadOnlyList<Tensor> Weak { get; init; }

    /// <summary>One tensor for each strong view of the unlabeled images.</summary>
    public required IReadOnlyList<Tensor> Strong { get; init; }

    /// <summary>Each unlabeled image's index in the pool.</summary>
    public required Tensor PoolIndices { get; init; }

    /// <summary>This step's own stream.</summary>
    public required RandomStream Random { get; init; }

    /// <summary>Adds a one-element tensor to the training curve of this name.</summary>
    public Action<string, Tensor> Log { get; init; } = (_, _) => { };

    internal bool SeparateWeakPass { get; init; }

    internal bool SkipsUnsure { get; init; }

    private (Tensor Labeled, Tensor Weak, Tensor Strong)? Logits { get; init; }

    /// <summary>The same step with other images or labels, for a training defense to hand to the algorithm it wraps.</summary>
    public TrainingStep With(
        Tensor? labeled = null, Tensor? labels = null, IReadOnlyList<Tensor>? weak = null, IReadOnlyList<Tensor>? strong = null) =>
        (labeled ?? Labeled).size(0) == (labels ?? Labels).size(0)
        && (weak ?? []).Concat(strong ?? []).All(view => view.size(0) == PoolIndices.size(0))
            ? Copy(labeled ?? Labeled, labels ?? Labels, weak ?? Weak, strong ?? Strong, PoolIndices, logits: null)
            : throw new ArgumentException(
                "Each labeled image needs one label, and each view one row an image. To leave images out, use Subset.");

    /// <summary>
    /// The same step with only some unlabeled images: <paramref name="rows"/> holds their places as 64-bit integers.
    /// </summary>
    public TrainingStep Subset(Tensor rows)
    {
        Tensor[] Of(IEnumerable<Tensor> views) => [.. views.Select(view => Rows(view, rows))];

        return Copy(
            Labeled,
            Labels,
            Of(Weak),
            Of(Strong),
            PoolIndices.index_select(0, rows),
            Logits is var (labeled, weak, strong) ? (labeled, weak.index_select(0, rows), strong.index_select(0, rows)) : null);
    }

    /// <summary>
    /// Makes the pass of <see cref="Predict()"/> now, and gives a step that answers with its logits from then on. A training defense
    /// can so look at them without a second pass, which would also move batch norm's statistics again.
    /// </summary>
    public TrainingStep Predicted() => Copy(Labeled, Labels, Weak, Strong, PoolIndices, Predict());

    /// <summary>
    /// The logits of the labeled images and of the first weak and strong views; the weak ones carry no gradient. They come
    /// from one joint pass, unless the user set <c>training.weak_pass</c>.
    /// </summary>
    public (Tensor Labeled, Tensor Weak, Tensor Strong) Predict() => Predict(threshold: 0);

    /// <summary>
    /// As <see cref="Predict()"/>, for a loss that ignores each strong view whose weak view's confidence is below
    /// <paramref name="threshold"/>. Under <c>training.weak_pass: selective</c> those are not passed, and their logits are 0.
    /// </summary>
    public (Tensor Labeled, Tensor Weak, Tensor Strong) Predict(double threshold)
    {
        if (Logits is { } known)
        {
            return known;
        }

        long labeled = Labeled.size(0), unlabeled = Weak[0].size(0);
        if (!SeparateWeakPass)
        {
            var joint = Network.forward(cat([Labeled, Weak[0], Strong[0]])).split([labeled, unlabeled, unlabeled]);
            return (joint[0], joint[1].detach(), joint[2]);
        }

        Tensor weak;
        using (no_grad())
        {
            weak = Network.forward(Weak[0]);
        }

        var sure = SkipsUnsure && threshold > 0 ? weak.softmax(1).amax(1).ge(threshold).nonzero().squeeze(1) : null;
        var strong = sure is null ? Strong[0] : Rows(Strong[0], sure);

        // Joined as they lie in memory, since torch would take an empty part for one that is not channels-last.
        var images = cat([Labeled.permute(0, 2, 3, 1), strong.permute(0, 2, 3, 1)]).permute(0, 3, 1, 2);
        var trained = Network.forward(images).split([labeled, strong.size(0)]);
        return (trained[0], weak, sure is null ? trained[1] : zeros_like(weak).index_copy(0, sure, trained[1]));
    }

    private static Tensor Rows(Tensor view, Tensor rows) => view.permute(0, 2, 3, 1).index_select(0, rows).permute(0, 3, 1, 2);

    private TrainingStep Copy(
        Tensor labeled, Tensor labels, IReadOnlyList<Tensor> weak, IReadOnlyList<Tensor> strong, Tensor poolIndices,
        (Tensor, Tensor, Tensor)? logits) =>
        new()
        {
            Index = Index,
            Network = Network,
            Labeled = labeled,
            Labels = labels,
            Weak = weak,
            Strong = strong,
            PoolIndices = poolIndices,
            Random = Random,
            Log = Log,
            SeparateWeakPass = SeparateWeakPass,
            SkipsUnsure = SkipsUnsure,
            Logits = logits,
        };
}
