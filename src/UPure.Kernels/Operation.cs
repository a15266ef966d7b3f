using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace UPure.Kernels;

/// <summary>A layer whose two passes are ours, as a node of torch's graph. Maps are N×C×H×W outside and N×H×W×C inside.</summary>
internal abstract unsafe class Operation
{
    /// <summary>
    /// The shares that work is cut into, which sums depend on. With at least four, a stage of one thread can borrow idle cores
    /// and still give the same bits.
    /// </summary>
    protected static int Parts => Math.Max(4, get_num_threads());

    /// <summary>The first input is a map, and the others are parameters.</summary>
    public static Tensor Apply(Operation operation, params Tensor[] inputs)
    {
        using var scope = NewDisposeScope();
        var output = is_grad_enabled() && inputs.Any(input => input.requires_grad)
            ? Node.apply([operation, .. inputs])
            : operation.Run(inputs).Output;
        return output.MoveToOuterDisposeScope();
    }

    protected static float* Data(Tensor tensor) => (float*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(tensor.bytes));

    /// <summary>The output, and what the backward pass needs beside the inputs.</summary>
    protected abstract (Tensor Output, Tensor Kept) Forward(Tensor map, Tensor[] parameters);

    /// <summary>The gradient of the map, if it is wanted, and then of each parameter.</summary>
    protected abstract Tensor?[] Backward(Tensor map, Tensor[] parameters, Tensor kept, Tensor gradient, bool ofMap);

    /// <summary>The same layer in torch's own operators, with no side effect.</summary>
    protected abstract Tensor Plain(Tensor[] inputs);

    private static Tensor Inside(Tensor map) => map.permute(0, 2, 3, 1).contiguous();

    // Detached, since a view that a node of ours returns could not be changed in place.
    private static Tensor Outside(Tensor map) => map.permute(0, 3, 1, 2).detach();

    private (Tensor Output, Tensor Kept) Run(Tensor[] inputs)
    {
        var (output, kept) = Forward(Inside(inputs[0]), [.. inputs[1..].Select(parameter => parameter.contiguous())]);
        return (Outside(output), kept);
    }

    private Tensor?[] Differentiate(Tensor[] inputs, Tensor kept, Tensor gradient)
    {
        if (is_grad_enabled())
        {
            // A second derivative will follow, which needs a graph of this pass.
            var found = new Queue<Tensor>(
                autograd.grad([Plain(inputs)], [.. inputs.Where(input => input.requires_grad)], [gradient], retain_graph: true,
                    create_graph: true));
            return [.. inputs.Select(input => input.requires_grad ? found.Dequeue() : null)];
        }

        Tensor[] parameters = [.. inputs[1..].Select(parameter => parameter.contiguous())];
        var gradients = Backward(Inside(inputs[0]), parameters, kept, Inside(gradient), inputs[0].requires_grad);
        gradients[0] = gradients[0] is { } ofMap ? Outside(ofMap) : null;
        return gradients;
    }

    private sealed class Node : autograd.SingleTensorFunction<Node>
    {
        // Torch takes its own references once a pass has returned. Ours would hold every gradient until the step ends.
        [ThreadStatic]
        private static Tensor?[]? returned;

        public override string Name => nameof(Operation);

        public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
        {
            Tensor[] inputs = [.. vars[1..].Cast<Tensor>()];
            var (output, kept) = ((Operation)vars[0]).Run(inputs);
            ctx.save_data(Name, vars[0]);
            ctx.save_for_backward([.. inputs, kept]);
            ctx.set_materialize_grads(false);
            return output;
        }

        public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
        {
            Array.ForEach(returned ?? [], gradient => gradient?.Dispose());
            using var scope = NewDisposeScope();
            using var gradient = grad_output;
            Tensor[] saved = [.. ctx.get_saved_variables()];
            var gradients = gradient.IsInvalid
                ? new Tensor?[saved.Length - 1]
                : ((Operation)ctx.get_data(Name)).Differentiate(saved[..^1], saved[^1], gradient);
            returned = Array.ConvertAll(gradients, one => one?.MoveToOuterDisposeScope());
            return [null!, .. returned.Select(one => one!)];
        }
    }
}
