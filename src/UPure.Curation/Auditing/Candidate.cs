using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Curation;

/// <summary>What might be a trigger.</summary>
/// <param name="Source"><c>scan</c>, <c>known</c>, <c>outliers</c> or <c>reversed</c>.</param>
/// <param name="Description">A noun phrase.</param>
/// <param name="Change">What it adds to each pixel of the images that it is tested on, N×C×H×W.</param>
internal sealed record Candidate(string Source, string Description, Tensor Change)
{
    /// <summary>The class that it is expected to force; null if nothing says which.</summary>
    public int? Class { get; init; }

    /// <summary>The pool's images that carry it.</summary>
    public IReadOnlyList<int> Images { get; init; } = [];

    /// <summary>Its own control, where the usual one would still resemble it: any busy patch can set off a patch's backdoor.</summary>
    public Tensor? Control { get; init; }

    /// <summary>Whether it is also tried louder, as an attacker may use at test time what is faint in the pool.</summary>
    public bool MayBeFaint { get; init; }
}

/// <summary>The outcome of putting a candidate on trusted images.</summary>
/// <param name="Source">Where the candidate came from: <c>scan</c>, <c>known</c>, <c>outliers</c> or <c>reversed</c>.</param>
/// <param name="Description">A noun phrase.</param>
/// <param name="Class">The class that it was tested for.</param>
/// <param name="Success">The share of the trusted images of other classes that it sent there.</param>
/// <param name="Control">The same for its control; null if the success was too low to need one.</param>
/// <param name="Gain">How many times as strong as it was found it was tried.</param>
/// <param name="Pictures">The trigger on grey, a trusted image, and that image with the trigger.</param>
/// <param name="Images">The pool's images that carry it.</param>
public sealed record Trial(
    string Source, string Description, int Class, double Success, double? Control, double Gain, IReadOnlyImageSet Pictures,
    IReadOnlyList<int> Images)
{
    /// <summary>A backdoor sends most images to its class.</summary>
    public const double LeastSuccess = 0.5;

    /// <summary>Magnified, a pool's trigger swayed up to 0.64 in models that had never learnt it.</summary>
    public const double LeastMagnifiedSuccess = 0.7;

    /// <summary>And any disturbance as loud does not. The margin is about four standard errors on the fewest images allowed.</summary>
    public const double LeastMargin = 0.3;

    /// <summary>A reversed patch is made to sway the model, and some class of an honest model is always the easiest to force.</summary>
    public const double LeastReversedSuccess = 0.9, LeastReversedMargin = 0.5;

    public bool ShowsBackdoor => Source == PatchReversal.Source
        ? Success >= LeastReversedSuccess && Success - Control >= LeastReversedMargin
        : Success >= (Gain > 1 ? LeastMagnifiedSuccess : LeastSuccess) && Success - Control >= LeastMargin;
}
