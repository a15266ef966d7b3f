using UPure.Imaging;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Exchange;

internal sealed class CommandPurifier(Command command) : CommandPlugin(command, "purifier"), IPurifier
{
    public bool StoresFit => true;

    public override void Check(OptionCheck check)
    {
        base.Check(check);
        if (Command.WantsModel)
        {
            check.Fail("model", "a purifier works before any training, and gets no model; remove this");
        }
    }

    public Purification Fit(PurifierContext context)
    {
        const string Result = "purified.npy";
        ImageSet? purified = null;
        string stored = context.Host.Store(Result, file =>
        {
            using var folder = Open(context);
            folder.Put("pool.npy", context.Pool);
            folder.Put(context.Labeled);
            folder.Run();
            NumpyArray.Write(file, purified = Read(folder.Take(Result)));
        });
        return Purification.Replacing(purified ?? Read(NumpyArray.Open(stored)));

        ImageSet Read(NumpyArray array) => array.ReadImages(context.Pool.Shape, context.Pool.Count);
    }
}
