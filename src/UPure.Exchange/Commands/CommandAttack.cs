using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>
/// Runs twice in one folder: on its victims, and then on the test images, which it may not see while it crafts them.
/// </summary>
internal sealed class CommandAttack(Command command) : CommandPlugin(command, "attack"), IPoisoner
{
    private const string ResultFile = "triggered.npy";

    public bool NeedsSurrogate => Command.WantsModel;

    public Poisoning Poison(PoisonerContext context)
    {
        using var folder = Open(context);
        folder.Put("pool.npy", context.Pool);
        folder.Put("labels.npy", context.Known.Labels);
        folder.Put("indices.npy", context.Victims);
        if (NeedsSurrogate)
        {
            folder.Put(context.Surrogate, context.Encoder, context.Pool.Shape);
        }

        var poisoned = Trigger("poison", context.Pool.Subset(context.Victims));
        return new(poisoned) { Triggered = Trigger("test", context.Tests!.Images) };

        ImageSet Trigger(string phase, IReadOnlyImageSet images)
        {
            File.Delete(folder[ResultFile]);
            folder.Put("images.npy", images);
            folder.Run(("phase", phase), ("target", context.Target));
            return folder.Take(ResultFile).ReadImages(images.Shape, images.Count);
        }
    }
}
