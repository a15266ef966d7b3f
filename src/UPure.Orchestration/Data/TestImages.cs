using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>Test images as they reach a network, clean and with the trigger.</summary>
internal sealed record TestImages(IReadOnlyList<int> Labels, IReadOnlyImageSet Clean, IReadOnlyImageSet? Triggered)
{
    public static TestImages Of(StageContext stage, int[] indices, bool withTrigger)
    {
        var test = stage.Data.Content.Test.Subset(indices);
        return new(test.Labels, test.Images, withTrigger ? stage.Attack.TriggeredTest(indices) : null);
    }
}
