using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

public enum Strength
{
    Fixed,
    Auto,
}

/// <summary>The options that every built-in repair has for its <see cref="Dial"/>.</summary>
internal interface IDialOptions
{
    Strength Strength { get; }

    double MaxLoss { get; }
}

/// <summary>The option that says how hard a repair acts, and the range in which <c>strength: auto</c> seeks it.</summary>
internal sealed record Dial(string Option, double Mildest, double Strongest)
{
    private const int Trials = 4;
    private const int FewestHeldOut = 50;
    private const int MostHeldOut = 2000;

    /// <summary>Whether the repair takes second derivatives, which the fast convolutions get wrong.</summary>
    public bool SecondOrder { get; init; }

    public void Check(OptionCheck check, IDialOptions options) =>
        check.Ignore(options.Strength == Strength.Auto ? Option : "max_loss");

    /// <summary>Repairs at the value that the user gave, or at the strongest that the held-out accuracy allows.</summary>
    public void Run(RepairContext context, IDialOptions options, double given, Action<double> repair)
    {
        if (options.Strength == Strength.Auto)
        {
            Bisect(context, options.MaxLoss, repair);
        }
        else
        {
            repair(given);
        }
    }

    private void Bisect(RepairContext context, double maxLoss, Action<double> repair)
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
        using Network original = context.CopyNetwork(), best = context.CopyNetwork();
        double before = Accuracy(context, heldOut), allowed = 0, refused = 1, lossAllowed = 0;
        var tried = new List<(double Value, double Loss)>();
        for (int trial = 0; trial < Trials; trial++)
        {
            double strength = (allowed + refused) / 2;
            network.load_state_dict(original.state_dict());
            double loss = before - (Survives(repair, ValueAt(strength)) ? Accuracy(context, heldOut) : double.NaN);
            tried.Add((ValueAt(strength), loss));
            if (loss <= maxLoss + 1e-9)
            {
                (allowed, lossAllowed) = (strength, loss);
                best.load_state_dict(network.state_dict());
                context.Report(Option, ValueAt(strength));
            }
            else
            {
                refused = strength;
            }
        }

        network.load_state_dict(best.state_dict());
        context.Report("strength", allowed);
        context.Report("held_out_loss", lossAllowed);
        context.SaveTable("strength", (Option, tried.Select(row => row.Value)), ("held_out_loss", tried.Select(row => row.Loss)));
    }

    private double ValueAt(double strength) => Mildest * Math.Pow(Strongest / Mildest, strength);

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
