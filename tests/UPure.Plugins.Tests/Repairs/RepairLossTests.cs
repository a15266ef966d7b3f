using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Repairs;

public sealed class RepairLossTests
{
    [Fact]
    public void The_hypergradient_agrees_with_finite_differences_through_the_inner_minimum()
    {
        using var scope = NewDisposeScope();
        manual_seed(1);

        // The penalty makes the inner loss convex, so that it has one minimum to differentiate through.
        var defense = new IBau(new(Penalty: 1, PerturbedShare: 0.5));
        var images = randn([6, 1, 2, 2], ScalarType.Float64);
        var labels = arange(6, ScalarType.Int64) % 3;
        var weights = randn([7, 4], ScalarType.Float64) * 0.7;

        (Tensor Outer, Tensor Inner, Tensor Delta) Solve(Tensor theta)
        {
            Tensor Classify(Tensor input) => input.flatten(1).mm(theta[..4]).tanh().mm(theta[4..].t());
            var delta = zeros([1, 1, 2, 2], ScalarType.Float64, requires_grad: true);
            for (int step = 0; step < 40; step++)
            {
                using var stepScope = NewDisposeScope();
                delta.detach().sub_(0.5 * autograd.grad([defense.InnerLoss(Classify, images, labels, delta)], [delta])[0]);
            }

            var outer = defense.OuterLoss(Classify, images, labels, delta);
            return (outer, defense.InnerLoss(Classify, images, labels, delta), delta);
        }

        double[] Gradient(int iterations)
        {
            var theta = weights.clone().requires_grad_();
            var (outer, inner, delta) = Solve(theta);
            Hypergradient.Surrogate(outer, inner, delta, 0.1, iterations, default).backward();
            return [.. theta.grad!.data<double>()];
        }

        double[] differences = [.. eye(28, dtype: ScalarType.Float64).unbind().Select(unit => 1e-5 * unit.view(7, 4))
            .Select(nudge => (Solve(weights + nudge).Outer - Solve(weights - nudge).Outer).item<double>() / 2e-5)];
        double Error(int iterations) => Gradient(iterations).Zip(differences, (ours, truth) => Math.Abs(ours - truth)).Max();

        Assert.InRange(Error(iterations: 150), 0, 1e-8);
        Assert.InRange(Error(iterations: 5), 1e-8, Error(iterations: 0) / 2);
        Assert.True(Error(iterations: 0) > 1e-3);
    }

    [Theory]
    [InlineData(0.01, 1)]
    [InlineData(0.5, 2)]
    [InlineData(1, 4)]
    public void The_outer_loss_perturbs_a_share_of_the_batch_and_the_inner_loss_all_of_it(double share, int perturbed)
    {
        using var scope = NewDisposeScope();
        var defense = new IBau(new(Penalty: 0.25, PerturbedShare: share));
        var (images, labels, delta) = (zeros(4, 2, 1, 1), zeros(4, ScalarType.Int64), tensor([0f, 2], [1, 2, 1, 1]));
        double misled = Math.Log(1 + Math.Exp(2));

        Assert.Equal(
            (perturbed * misled + (4 - perturbed) * Math.Log(2)) / 4,
            defense.OuterLoss(input => input.flatten(1), images, labels, delta).item<float>(),
            1e-6);
        Assert.Equal(1 - misled, defense.InnerLoss(input => input.flatten(1), images, labels, delta).item<float>(), 1e-6);
    }

    [Fact]
    public void Nad_weighs_the_attention_of_the_last_three_stages()
    {
        using var scope = NewDisposeScope();

        // Each map has two channels of two pixels.
        float[][] studentMaps = [[9, 0, 9, 0], [1, 2, 0, 1], [3, 1, 1, 1], [1, 3, 0, 2]];
        float[][] teacherMaps = [[0, 9, 0, 9], [2, 1, 1, 0], [1, 1, 1, 1], [0, 1, 4, -2]];
        using Network student = new FixedMaps(studentMaps), teacher = new FixedMaps(teacherMaps);
        static double[] Attention(float[] map)
        {
            double left = map[0] * map[0] + map[2] * map[2], right = map[1] * map[1] + map[3] * map[3];
            return [left / (double.Hypot(left, right) + 1e-6), right / (double.Hypot(left, right) + 1e-6)];
        }

        double Distance(int stage) =>
            Attention(studentMaps[stage]).Zip(Attention(teacherMaps[stage]), (a, b) => (a - b) * (a - b)).Average();

        var loss = new Nad(new(BetaLow: 2, BetaMiddle: 3, BetaHigh: 5)).Loss(student, teacher, zeros(1), tensor([1L]));

        Assert.Equal(Math.Log(1 + Math.E) + 2 * Distance(1) + 3 * Distance(2) + 5 * Distance(3), loss.item<float>(), 1e-5);
    }

    [Theory]
    [InlineData(0, 0.01)]
    [InlineData(50, 0.005)]
    [InlineData(75, 0.0014644661)]
    public void The_learning_rate_falls_along_half_a_cosine(int epoch, double rate) =>
        Assert.Equal(rate, new Tuner("", 100, 2, 0.01, 0) { Anneal = true }.LearningRateAt(epoch), 1e-10);

    [Theory]
    [InlineData(257, 256, new[] { 128, 129 })]
    [InlineData(50, 256, new[] { 50 })]
    [InlineData(6, 2, new[] { 2, 2, 2 })]
    public void An_epoch_has_each_image_once_in_batches_of_even_size(int count, int batch, int[] sizes)
    {
        var batches = CleanData.Shuffled(count, batch, new RandomStream(0)).ToList();

        Assert.Equal(sizes, batches.Select(indices => indices.Length));
        Assert.Equal(Enumerable.Range(0, count), batches.SelectMany(indices => indices).Order());
    }

    private sealed class FixedMaps : Network
    {
        private readonly Linear head = nn.Linear(2, 2, hasBias: false);
        private readonly float[][] maps;

        public FixedMaps(float[][] maps)
            : base("fixed")
        {
            this.maps = maps;
            nn.init.eye_(head.weight);
            RegisterComponents();
        }

        public override Linear Head => head;

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) => [.. maps.Select(map => tensor(map, [1, 2, 1, 2]))];
    }
}
