using UPure.Imaging;
using UPure.Onnx;
using UPure.Sdk;

namespace UPure.Exchange;

internal sealed class CommandGuard(Command command) : CommandPlugin(command, "guard"), IInputGuard
{
    private const string ScoresFile = "scores.npy", ImagesFile = "purified.npy";

    public Guarding Fit(GuardContext context)
    {
        // A first run, on the clean images, shows whether it scores, edits or does both.
        bool[] gives = context.Once("results", () => Run(context, context.Clean.Images, folder =>
            folder.Has(ScoresFile) || folder.Has(ImagesFile)
                ? new[] { folder.Has(ScoresFile), folder.Has(ImagesFile) }
                : throw folder.Lacks($"{ScoresFile} or {ImagesFile}")));
        return new()
        {
            Batch = int.MaxValue,
            Score = gives[0] ? (images, _) => Run(context, images, folder => folder.TakeScores(images.Count)) : null,
            Edit = gives[1] ? new(Edit) : null,
        };

        void Edit(ImageSet images, Func<int, RandomStream> _)
        {
            var edited = Run(context, images, folder => folder.Take(ImagesFile).ReadImages(images.Shape, images.Count));
            Workers.For(images.Count, index => edited[index].CopyTo(images[index]));
        }
    }

    private T Run<T>(GuardContext context, IReadOnlyImageSet images, Func<ArrayFolder, T> take)
    {
        using var folder = Open(context);
        folder.Put("images.npy", images);
        folder.Put(context.Clean);
        if (Command.WantsModel || context.Network is IWritesGraph)
        {
            folder.Put(context.Network, context.Encoder, images.Shape);
        }

        folder.Run();
        return take(folder);
    }
}
