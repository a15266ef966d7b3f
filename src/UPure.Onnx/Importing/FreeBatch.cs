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
        var (single, doubled) = (trial.Run(trial.Images(batch)), trial.Start(trial.Images(2 * batch)));
        for (int index = 0; index < graph.Nodes.Count; index++)
        {
            var node = graph.Nodes[index];
            bool Grew(string name) => doubled.Values.GetValueOrDefault(name) is Tensor grown && grown.numel() == 2 * single[name].numel();

            if (node.OpType == "Reshape" && Grew(node.Input[0]) && single[node.Input[1]].eq(doubled[node.Input[1]]).all().item<bool>())
            {
                node.Input[1] = graph.AddIntegers(FreeShape(single[node.Input[0]], doubled[node.Input[0]], single[node.Output[0]].shape, batch));
            }

            // A class token is repeated for each image before it joins the patches.
            if (node.OpType == "Concat" && node.Find("axis")?.I != 0 && node.Input.FirstOrDefault(Grew) is { } images
                && doubled[images].size(0) != single[images].size(0))
            {
                foreach (int part in Enumerable.Range(0, node.Input.Count).Where(part => !Grew(node.Input[part])).ToList())
                {
                    var repeat = Repeat(graph, node.Input[part], images, (int)single[images].Dimensions);
                    graph.Nodes.InsertRange(index, repeat);
                    repeat.ForEach(added => doubled.Run(new Step(added)));
                    (node.Input[part], index) = (repeat[^1].Output[0], index + repeat.Count);
                }
            }

            doubled.Run(new Step(node));
        }

        if (!Trial.Agree(single[graph.Output], doubled[graph.Output].narrow(0, 0, batch)))
        {
            throw new InvalidDataException("its output changes with the size of the batch");
        }
    }

    /// <summary>The shape with −1 for the axis that grows with the batch.</summary>
    private static long[] FreeShape(Tensor single, Tensor doubled, long[] shape, int batch)
    {
        static long[] Tails(long[] sizes) => [.. Enumerable.Range(0, sizes.Length + 1).Select(axis => (long)Limits.CountOf(sizes[axis..]))];

        // So many values of the first half come before the second half's first.
        long[] tails = Tails(shape);
        long run = tails.Concat(Tails(single.shape)).Distinct().OrderDescending()
            .FirstOrDefault(length => Trial.Agree(single.reshape(-1, length), doubled.reshape(-1, 2, length).select(1, 0)), tails[0]);

        // Between two axes the batch could have joined either. It joins heads and windows after it, but never the features.
        int[] axes = [.. Enumerable.Range(0, shape.Length).Where(axis => tails[axis] >= run && run >= tails[axis + 1] * batch)];
        int free = axes.Where(axis => shape[axis] == batch).Concat(axes.Reverse().Where(axis => axis < shape.Length - 1)).FirstOrDefault();
        return [.. shape.Select((size, axis) => axis == free ? -1 : size)];
    }

    /// <summary>Nodes that give the first row of a value as often as another has rows.</summary>
    private static List<NodeProto> Repeat(Graph graph, string value, string like, int rank)
    {
        string first = graph.AddIntegers(0), ones = graph.AddIntegers([.. Enumerable.Repeat(1L, rank - 1)]);
        string sizes = graph.NewName("sizes"), count = graph.NewName("count"), shape = graph.NewName("shape"), row = graph.NewName("row");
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
