using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>
/// Makes a graph that was exported for one size of batch take any. That size is written into its constant shapes. They are
/// found by running the graph on twice as many images, and seeing where the second half lies in each tensor.
/// </summary>
internal static class FreeBatch
{
    public static void Make(Graph graph, Trial trial, int batch)
    {
        using var scope = NewDisposeScope();
        var images = trial.Images(2 * batch);
        var expected = trial.Run(images.narrow(0, batch, batch))[graph.Output];
        var (single, doubled) = (trial.Run(images.narrow(0, 0, batch)), trial.Start(images));
        List<NodeProto> nodes = [];
        foreach (var node in graph.Nodes.SelectMany(node => Freed(graph, node, single, doubled, batch)))
        {
            doubled.Run(new Step(node));
            nodes.Add(node);
        }

        if (!Trial.Agree(cat([single[graph.Output], expected]), doubled[graph.Output]))
        {
            throw new InvalidDataException("its output changes with the size of the batch");
        }

        graph.Nodes.Clear();
        graph.Nodes.AddRange(nodes);
        graph.Prune();
    }

    /// <summary>What takes a node's place. <paramref name="doubled"/> has run up to it.</summary>
    private static List<NodeProto> Freed(Graph graph, NodeProto node, Pass single, Pass doubled, int batch)
    {
        bool Grew(string name) =>
            doubled.Values.GetValueOrDefault(name) is Tensor grown && grown.numel() == 2 * single[name].numel();
        bool IsFixed(string name) => Trial.Equal(single[name], doubled[name]);
        bool IsInOrder(string indices, string values) =>
            single[values].Dimensions == 1 && Trial.Equal(single[indices].reshape(-1), arange(single[values].numel()));

        switch (node)
        {
            // PyTorch writes some views as a Gather of every value in its order.
            case { OpType: "Reshape" or "Gather", Input: [var values, var fixedPart], Output: [var output] }
                when Grew(values) && IsFixed(fixedPart) && (node.OpType == "Reshape" || IsInOrder(fixedPart, values)):
                long[] shape = FreeShape(single[values], doubled[values], single[output].shape, batch);
                return [Nodes.Of("Reshape", [values, graph.AddIntegers(shape)], output)];

            // A class token is repeated for each image before it joins the patches.
            case { OpType: "Concat" } when node.Find("axis")?.I != 0 && node.Input.FirstOrDefault(Grew) is { } patches
                && doubled[patches].size(0) != single[patches].size(0):
                var repeats = node.Input.Distinct().Where(part => !Grew(part))
                    .ToDictionary(part => part, part => Repeat(graph, part, patches, (int)single[patches].Dimensions));
                node.Rename(part => repeats.GetValueOrDefault(part)?[^1].Output[0] ?? part);
                return [.. repeats.Values.SelectMany(added => added), node];
            default:
                return [node];
        }
    }

    /// <summary>The shape with −1 for the axis that grows with the batch.</summary>
    private static long[] FreeShape(Tensor single, Tensor doubled, long[] shape, int batch)
    {
        static long[] Tails(long[] sizes) =>
            [.. Enumerable.Range(0, sizes.Length + 1).Select(axis => (long)Limits.CountOf(sizes[axis..]))];

        // So many values of the first half come before the second half's first.
        long[] tails = Tails(shape);
        long run = tails.Concat(Tails(single.shape)).Distinct().OrderDescending()
            .FirstOrDefault(
                length => Trial.Agree(single.reshape(-1, length), doubled.reshape(-1, 2, length).select(1, 0)), tails[0]);

        // Between two axes the batch could have joined either. It joins heads and windows after it, but never the features.
        int[] axes = [.. Enumerable.Range(0, shape.Length).Where(axis => tails[axis] >= run && run >= tails[axis + 1] * batch)];
        int free = axes.Where(axis => shape[axis] == batch).Concat(axes.Reverse().Where(axis => axis < shape.Length - 1))
            .FirstOrDefault();
        return [.. shape.Select((size, axis) => axis == free ? -1 : size)];
    }

    /// <summary>Nodes that give the first row of a value as often as another has rows.</summary>
    private static List<NodeProto> Repeat(Graph graph, string value, string like, int rank)
    {
        string first = graph.AddIntegers(0), ones = graph.AddIntegers([.. Enumerable.Repeat(1L, rank - 1)]);
        string sizes = graph.NewName("sizes"), count = graph.NewName("count"), shape = graph.NewName("shape"),
            row = graph.NewName("row");
        return
        [
            Nodes.Of("Shape", [like], sizes),
            Nodes.Of("Gather", [sizes, first], count),
            Nodes.Of("Concat", [count, ones], shape, ("axis", 0)),
            Nodes.Of("Gather", [value, first], row),
            Nodes.Of("Expand", [row, shape], graph.NewName("rows")),
        ];
    }
}
