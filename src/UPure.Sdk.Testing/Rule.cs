namespace UPure.Sdk.Testing;

/// <summary>What is said when each rule is broken.</summary>
internal static class Rule
{
    public const string PlainConstructor =
        "makes tensors in its constructor, which also runs when an experiment is only planned.";
    public const string SameSeed = "gives different output for the same seed. Draw only from the RandomStream that it is given.";
    public const string Reusable = "gives different output when it is used a second time. Keep no state in its fields.";
    public const string AnyOrder =
        "gives output that depends on the order of the images. In an edit, draw from that image's own stream.";
    public const string AnyThreads = "gives output that depends on the number of threads. Share no buffer or sum between images.";
    public const string Untouched = "changes its input. Work on a copy.";
    public const string NoLeaks =
        "leaks tensors. Make them inside 'using var scope = NewDisposeScope()', and dispose modules and optimisers.";
    public const string Restores =
        "trains differently after a checkpoint. Put all that outlives a step in context.Keep or context.Train.";
    public const string WeightsRestore =
        "predicts differently once its weights are restored. Register every weight and buffer in the module.";
    public const string UsableLoss = "returns a loss that is not one finite number with a gradient.";
    public const string UsableLogits = "gives logits that are not a finite number for each image and class.";
    public const string UsableScores = "does not give one finite score for each image.";
    public const string UsableGuard = "gives neither a score nor an edit.";
    public const string AnyBatch = "scores an image differently alone than in a batch. Use only that image and its own stream.";
    public const string SkipsFits =
        "gives other output when Once returns what it stored. Inside Once, draw from a fork of the stream, and report nothing.";
    public const string Consistent = "loads labels or images that do not fit its own classes and shape.";

    public static void Require(bool kept, object plugin, string broken)
    {
        if (!kept)
        {
            throw new PluginContractException($"{plugin.GetType().Name} {broken}");
        }
    }
}
