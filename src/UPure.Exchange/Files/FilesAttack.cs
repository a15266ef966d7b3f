using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>The options of <see cref="FilesAttack"/>.</summary>
/// <param name="Path">An .npz file, or a folder of .npy files, with the arrays indices, images and test_images.</param>
public sealed record FilesOptions([Path] string Path);

/// <summary>
/// A pool that was poisoned elsewhere, with its triggered test set. The file decides the images; rate 0 leaves them out.
/// </summary>
[Attack("files")]
public sealed class FilesAttack(FilesOptions options) : IPoisoner, IChoosesVictims
{
    public bool UsesTorch => false;

    public Poisoning Poison(PoisonerContext context)
    {
        var file = new AttackFile(options.Path, context.Pool.Count);
        int[] victims = [.. context.Victims];
        return new(file.Images(context.Pool.Shape).Subset([.. victims.Select(file.PlaceOf)]))
        {
            Triggered = file.TestImages(context.Tests!, context.IsAttacked!),
        };
    }

    IReadOnlyList<int> IChoosesVictims.Victims(int poolSize) => [.. new AttackFile(options.Path, poolSize).Indices.Order()];
}
