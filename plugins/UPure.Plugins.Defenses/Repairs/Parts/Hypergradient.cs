using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>Implicit differentiation through an inner minimum, by the fixed-point method (Grazzi et al., 2020).</summary>
internal static class Hypergradient
{
    /// <summary>
    /// A scalar whose gradient in the weights θ is d/dθ of outer(δ*(θ), θ), where δ*(θ) minimises the inner loss and so is
    /// a fixed point of Φ(δ) = δ − η·∇inner. That gradient is ∂outer/∂θ + (∂Φ/∂θ)ᵀv, with v = (∂Φ/∂δ)ᵀv + ∂outer/∂δ.
    /// </summary>
    /// <param name="outer">The outer loss at <paramref name="delta"/>.</param>
    /// <param name="inner">The inner loss at <paramref name="delta"/>.</param>
    /// <param name="delta">δ*, a leaf that requires gradients.</param>
    /// <param name="stepSize">η.</param>
    /// <param name="iterations">Iterations of the equation for v, from 0.</param>
    /// <param name="cancellation">Checked at each iteration, which costs a second-order pass.</param>
    public static Tensor Surrogate(
        Tensor outer, Tensor inner, Tensor delta, double stepSize, int iterations, CancellationToken cancellation)
    {
        var map = delta - stepSize * autograd.grad([inner], [delta], retain_graph: true, create_graph: true)[0];
        var direct = autograd.grad([outer], [delta], retain_graph: true)[0];
        var adjoint = iterations == 0 ? zeros_like(direct) : direct;
        for (int iteration = 1; iteration < iterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            adjoint = autograd.grad([map], [delta], [adjoint], retain_graph: true)[0] + direct;
        }

        return outer + (map * adjoint).sum();
    }
}
