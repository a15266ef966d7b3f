namespace UPure.Sdk.Testing;

internal static class DatasetTrial
{
    public static void Run(IDataset dataset, Outcome outcome)
    {
        long live = Tensors.Live;
        var content = dataset.Load(new PluginContext());
        Rule.Require(Tensors.Live <= live, dataset, Rule.NoLeaks);

        var shape = dataset.Shape ?? content.Train.Images.Shape;
        var unlabeled = content.Unlabeled ?? content.Train.Images;
        Rule.Require(
            new[] { content.Train.Images, content.Test.Images, unlabeled }.All(images => images.Shape == shape)
            && content.Train.Labels.Concat(content.Test.Labels).All(label => label >= 0 && label < content.Classes.Count)
            && (dataset.Classes ?? content.Classes).SequenceEqual(content.Classes),
            dataset,
            Rule.Consistent);
        outcome.Add(content.Train).Add(content.Test).Add(unlabeled);
    }
}
