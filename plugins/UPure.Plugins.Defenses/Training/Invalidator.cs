using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Defenses;

/// <param name="Sigma">The blur of the unlabeled images, in pixels; 0 for none.</param>
/// <param name="FirstStage">The share of the steps in which unlabeled images teach only what they are not.</param>
/// <param name="Threshold">The confidence from which a pseudo-label counts as sure.</param>
/// <param name="MixWeight">The mix-up's share of the unlabeled loss at step 0; it falls to 0 along half a cosine.</param>
public sealed record InvalidatorOptions(
    [Bounds(0, 5)] double Sigma = 0.75,
    [Bounds(0, 1)] double FirstStage = 0.025,
    [Bounds(0, 1)] double Threshold = 0.95,
    [Bounds(0, 1)] double MixWeight = 0.2);

/// <summary>
/// Backdoor Invalidator (Wang et al., 2025): filters triggers with a blur, obstructs their link to the target with complementary
/// labels, and dilutes it with mix-up.
/// </summary>
[Defense("invalidator", Revision = 2)]
public sealed class Invalidator(InvalidatorOptions options) : ITrainingDefense
{
    public ImageEdit? Preparation(ImageShape shape) => options.Sigma == 0 ? null : (image, _) => BoxBlur.Apply(image, shape, options.Sigma);

    public IAlgorithm Wrap(IAlgorithm algorithm, TrainingDefenseContext context) =>
        algorithm.Views.Ratio == 0 ? algorithm : new TwoStages(algorithm, options);

    private sealed class TwoStages(IAlgorithm algorithm, InvalidatorOptions options) : IAlgorithm
    {
        public UnlabeledViews Views { get; } =
            algorithm.Views with { Weak = Math.Max(1, algorithm.Views.Weak), Strong = Math.Max(1, algorithm.Views.Strong) };

        public double PseudoLabelWeight => algorithm.PseudoLabelWeight;

        public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
        {
            var ownLoss = algorithm.Start(context);
            var transition = context.Keep("invalidator_transition", zeros(context.Classes, context.Classes));
            return step =>
            {
                if (step.Index < options.FirstStage * context.Steps)
                {
                    return Obstruct(step, transition);
                }

                // Both terms hold the labeled loss, so it keeps its whole weight.
                double weight = options.MixWeight * (1 + double.CosPi((double)step.Index / context.Steps)) / 2;
                var (_, weak, strong) = algorithm.Views;
                var own = ownLoss(step.With(weak: [.. step.Weak.Take(weak)], strong: [.. step.Strong.Take(strong)]));
                return weight == 0 ? own : (1 - weight) * own + weight * Dilute(step, context.Classes);
            };
        }

        /// <summary>The strong view must say "not c" for classes c that are drawn as the weak view finds them unlikely.</summary>
        private Tensor Obstruct(TrainingStep step, Tensor transition)
        {
            var (labeled, weak, strong) = step.Predict();
            var belief = weak.softmax(1);
            var (confidence, pseudoLabels) = belief.max(1);
            var sureShare = confidence.ge(options.Threshold).to(ScalarType.Float32).mean();
            var complementary = Uniform(belief, step.Random.Fork("complementary")).lt((1 - belief) * sureShare);

            // Q[i, j]: how little of class i the network sees in images of class j, as a mean over the steps so far.
            var members = OneHot(cat([pseudoLabels, step.Labels]), belief.size(1));
            var seen = cat([belief, labeled.detach().softmax(1)]).t().matmul(members) / members.sum(dim: 0).clamp_min(1);
            transition.add_(((1 - seen) * (1 - eye(seen.size(0), device: seen.device)) - transition) / (step.Index + 1));

            var loss = -(complementary * strong.softmax(1).matmul(transition).clamp_min(1e-12).log()).mean();
            step.Log("loss_complementary", loss.detach());
            return cross_entropy(labeled, step.Labels) + PseudoLabelWeight * loss;
        }

        /// <summary>Mixes into each labeled image a sure strong view, which may carry a trigger, as the smaller part.</summary>
        private Tensor Dilute(TrainingStep step, int classes)
        {
            var network = step.Network;
            var (confidence, pseudoLabels) = Guess(step).max(1);
            long count = step.Labels.size(0);

            // A draw among the sure views, or among the labeled images while there are none, that never stalls a GPU.
            var sure = confidence.ge(options.Threshold).to(ScalarType.Float32);
            var eligible = cat([2 * sure, ones_like(step.Labels, ScalarType.Float32)]);
            var random = step.Random.Fork("trigger mix-up");
            double share = random.NextDouble(0.5, 1);
            var partners = (eligible + Uniform(eligible.expand(count, -1), random)).argmax(1);

            var images = Mix(step.Labeled, step.Strong[0]);
            var targets = Mix(OneHot(step.Labels, classes), OneHot(pseudoLabels, classes));
            var logits = network.WithFrozenStatistics(() => network.forward(cat([step.Labeled, images]))).split(count);
            var loss = cross_entropy(logits[1], targets);
            step.Log("loss_mixed", loss.detach());
            return cross_entropy(logits[0], step.Labels) + PseudoLabelWeight * loss;

            Tensor Mix(Tensor labeled, Tensor unlabeled) =>
                share * labeled + (1 - share) * cat([unlabeled, labeled]).index_select(0, partners);
        }

        private static Tensor Guess(TrainingStep step)
        {
            using var untracked = no_grad();
            return step.Network.WithFrozenStatistics(() => step.Network.forward(step.Weak[0])).softmax(1);
        }

        private static Tensor OneHot(Tensor labels, long classes) => one_hot(labels, classes).to(ScalarType.Float32);

        private static Tensor Uniform(Tensor like, RandomStream random) =>
            tensor([.. Enumerable.Range(0, (int)like.numel()).Select(_ => (float)random.NextDouble())], like.shape)
                .to(like.device, non_blocking: true);
    }
}
