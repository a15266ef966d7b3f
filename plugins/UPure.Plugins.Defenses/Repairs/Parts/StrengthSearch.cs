using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

public enum Strength
{
    Fixed,
    Auto,
}

/// <summary>The options that every built-in repair has for its <see cref="StrengthSearch"/>.</summary>
internal interface IStrengthOptions
{
    Strength Strength { get; }

    double MaxLoss { get; }
}

/// <summary>The option that says how hard a repair acts, and the range in which <c>strength: auto</c> seeks it.</summary>
internal sealed record StrengthSearch(string Option, double Mildest, double Strongest)
{
    private const int Rungs = 9;
    private const int FewestHeldOut = 50;
    private const int MostHeldOut = 2000;

    /// <summary>Whether the repair takes second derivatives, which the fast convolutions get wrong.</summary>
    public bool SecondOrder { get; init; }

    public void Check(OptionCheck check, IStrengthOptions options)
    {
        check.Ignore(options.Strength == Strength.Auto ? Option : "max_loss");
        if (options.Strength == Strength.Auto)
        {
            check.RequireHeldOut("strength", FewestHeldOut);
        }
    }

    /// <summary>Repairs at the value that the user gave, or at the strongest that the held-out accuracy allows.</summary>
    public void Run(RepairContext context, IStrengthOptions options, double given, Action<double> repair)
    {
        if (options.Strength == Strength.Auto)
        {
            Descend(context, options.MaxLoss, repair);
        }
        else
        {
            repair(given);
        }
    }

    private void Descend(RepairContext context, double maxLoss, Action<double> repair)
    {
        var heldOut = context.HoldOut?.Invoke(MostHeldOut);
        if (heldOut is not { Count: >= FewestHeldOut })
        {
            throw new InputException(
                $"strength: auto measures accuracy on {FewestHeldOut} or more training images that are neither labeled nor the "
                + $"repair's clean data, and there are {heldOut?.Count ?? 0}. Lower dataset.labels or defense.clean_share, "
                + $"or set defense.{Option} yourself.");
        }

        using var scope = NewDisposeScope();
        var network = context.Network;
        using var fast = SecondOrder ? null : network.FastPasses();
        using var original = context.CopyNetwork();
        double before = Accuracy(context, heldOut);
        var tried = new List<(double Value, double Loss)>();

        // From the strongest down, so that a trial which fails by chance costs one rung and no more.
        int rung = Rungs;
        for (; rung > 0; rung--)
        {
            double value = Mildest * Math.Pow(Strongest / Mildest, (rung - 1.0) / (Rungs - 1));
            tried.Add((value, before - (Survives(repair, value) ? Accuracy(context, heldOut) : double.NaN)));
            if (tried[^1].Loss <= maxLoss + 1e-9)
            {
                context.Report(Option, value);
                break;
            }

            network.load_state_dict(original.state_dict());
        }

        context.Report("strength", (double)rung / Rungs);
        context.Report("held_out_loss", rung > 0 ? tried[^1].Loss : 0);
        context.SaveTable("strength", (Option, tried.Select(row => row.Value)), ("held_out_loss", tried.Select(row => row.Loss)));
    }

    private static bool Survives(Action<double> repair, double value)
    {
        try
        {
            repair(value);
            return true;
        }
        catch (InputException fault) when (fault.InnerException is NotFiniteNumberException)
        {
            return false;
        }
    }

    private static double Accuracy(RepairContext context, LabeledImages images)
    {
        using var scope = NewDisposeScope();
        var predicted = context.Network.LogitsOf(images.Images, context.Encoder, context).argmax(1);
        return (double)predicted.eq(context.Encoder.Encode(images.Labels)).sum().item<long>() / images.Count;
    }
}
