using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Exchange;

internal sealed class CommandFilter(Command command) : CommandPlugin(command, "filter"), IPoolFilter
{
    private const string ThresholdFile = "threshold.npy";

    public bool NeedsModel => Command.WantsModel;

    public Suspicion Score(FilterContext context)
    {
        using var folder = Open(context);
        folder.Put("pool.npy", context.Pool);
        folder.Put(context.Labeled);
        if (NeedsModel)
        {
            folder.Put(context.Network, context.Encoder, context.Pool.Shape);
        }

        folder.Run();
        return new(folder.TakeScores(context.Pool.Count))
        {
            Threshold = !folder.Has(ThresholdFile) ? null
                : folder.Take(ThresholdFile).ReadNumbers() is [var only] ? only
                : throw new InputException($"{folder.Location(ThresholdFile)} must hold one number."),
        };
    }
}
