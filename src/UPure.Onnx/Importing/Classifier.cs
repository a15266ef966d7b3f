using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>
/// A graph in the parts that a network has: a body from any number of images to features, its maps, and a head.
/// </summary>
/// <param name="Body">Its output is the head's input.</param>
/// <param name="Maps">From first to last. The last one's mean is the head's input.</param>
/// <param name="Head">The last layer.</param>
internal sealed record Classifier(Graph Body, IReadOnlyList<FeatureMap> Maps, Head Head)
{
    private const int TrialImages = 2;

    // An export for this many images is made on a GPU, and its trial on a CPU would take minutes.
    private const int LargestFixedBatch = 256;

    public int Classes => (int)Head.Weight.Dims[0];

    public static Classifier Of(Graph stored, ImageShape shape, string path)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        var graph = stored.InSinglePrecision();
        TakePlanarImages(graph, shape);
        EndAtLogits(graph);
        LeaveTrainingMode(graph);
        using var trial = new Trial(graph, shape);
        var pass = Try(graph, trial, shape, path);
        var logits = pass[graph.Output];
        if (logits.Dimensions < 2 || logits.size(0) != TrialImages || logits.numel() != TrialImages * logits.size(1)
            || !logits.is_floating_point())
        {
            throw new InvalidDataException(
                $"it gives {string.Join('×', logits.shape)} values for {TrialImages} images, not a row of logits for each");
        }

        var head = Head.CutOff(graph, pass);
        return new(graph, FeatureMap.Choose(graph, pass), head);
    }

    private static Pass Try(Graph graph, Trial trial, ImageShape shape, string path)
    {
        int? batch = graph.Input.Batch;
        try
        {
            if (batch is { } size)
            {
                using var scope = NewDisposeScope();
                trial.Run(trial.Images(size <= LargestFixedBatch
                    ? size
                    : throw new InvalidDataException($"its batches are fixed at {size} images")));
            }
            else
            {
                return trial.Run(trial.Images(TrialImages));
            }
        }
        catch (InvalidDataException fault) when (graph.Input.Shape is { } declared
            && (declared.Height, declared.Width) != (shape.Height, shape.Width))
        {
            throw new InputException(
                $"{path} is made for {declared} images, and these are {shape}. " +
                $"Set dataset.size={declared.ShorterSide}, or export the network for this size.",
                fault);
        }

        try
        {
            FreeBatch.Make(graph, trial, batch.Value);
            return trial.Run(trial.Images(TrialImages));
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(
                $"{path} works only on batches of {batch}: {fault.Message.TrimEnd('.')}. " +
                "Export it with a free first axis, by dynamic_shapes or dynamic_axes.",
                fault);
        }
    }

    /// <summary>
    /// Puts nodes before the graph that repeat grey into colour, and move the channels last, where it wants that.
    /// </summary>
    private static void TakePlanarImages(Graph graph, ImageShape shape)
    {
        void Prepend(string type, int copies, (string, object) attribute)
        {
            string images = graph.NewName("images");
            graph.Nodes.Insert(0, Nodes.Of(type, Enumerable.Repeat(images, copies), graph.Input.Name, attribute));
            graph.Input = graph.Input with { Name = images };
        }

        if (graph.Input.ChannelsLast)
        {
            Prepend("Transpose", 1, ("perm", new long[] { 0, 2, 3, 1 }));
        }

        if (graph.Input.Channels is { } channels && channels != shape.Channels)
        {
            Prepend(
                "Concat",
                (shape.Channels, channels) is (1, 3) ? channels
                    : throw new InvalidDataException($"it takes images of {channels} channels, and these have {shape.Channels}"),
                ("axis", 1));
        }
    }

    /// <summary>The network's own mode decides, whichever the graph was exported in. A norm of weights has no mode.</summary>
    private static void LeaveTrainingMode(Graph graph)
    {
        var ofImages = graph.ValuesOfImages();
        foreach (var node in graph.Nodes.Where(
            node => node.OpType is "BatchNormalization" or "Dropout" && node.Input.Any(ofImages.Contains)))
        {
            node.Attribute.Remove(node.Find("training_mode") ?? new());
            node.Input.Replace(node.OpType == "Dropout" ? node.Input.Take(2) : node.Input);
            node.Output.Replace(node.Output.Take(1));
        }

        graph.Prune();
    }

    /// <summary>Losses want logits, and many exports end in probabilities.</summary>
    private static void EndAtLogits(Graph graph)
    {
        while (graph.Nodes is [_, .., { OpType: "Softmax" or "LogSoftmax" or "Identity" or "Cast", Input: [var logits] }])
        {
            graph.Output = logits;
            graph.Prune();
        }
    }
}
