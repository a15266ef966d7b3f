using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>What an attacker knows of the class that it aims at.</summary>
internal static class TargetClass
{
    public static IReadOnlyImageSet TargetImages(this PoisonerContext context)
    {
        var known = context.Known;
        var images = known.Images.Subset(Enumerable.Range(0, known.Count).Where(index => known.Labels[index] == context.Target));
        return images.Count > 0 ? images : throw new InputException(
            $"This attack is made from training images of class {context.Target}, and there are none. Change attack.target.");
    }
}
