using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Patches that were pasted into several images, wherever they lie. Each image nominates its least natural spots; what recurs
/// among those is then looked for at every position of every image.
/// </summary>
internal sealed class PatchDetector : IDetector
{
    public const string Name = "patch";

    // Nominees are compared within parts of the pool, and only so many patches are looked for, which bounds memory and time.
    private const int LargestPart = 1 << 16, MostSearches = 12;

    // In pixels a side.
    private const int LargestStamp = 10, LargestShown = 48, SmallImage = 64;

    // JPEG keeps luma. A colourful patch that resizing has blurred stands out far better in chroma.
    private static readonly WindowKind[] Kinds = [new(Plane.Luma, 4), new(Plane.Redness, 4), new(Plane.Luma, 3)];

    public Detected Search(View view)
    {
        var kinds = Array.FindAll(Kinds, kind => kind.Side > 3 || view.IsOwnSize || view.Size <= SmallImage);
        var (sightings, blocks) = (new List<Sighting>(), new List<Block>());
        int parts = (view.Count + LargestPart - 1) / LargestPart, searches = 0;
        foreach (int[] part in Enumerable.Range(0, view.Count).Chunk((view.Count + parts - 1) / parts))
        {
            var nominees = new (Nominee[][] Windows, Block[] Blocks)[part.Length];
            view.For(part.Length, at => nominees[at] = Nominate(view, part[at], kinds));
            blocks.AddRange(nominees.SelectMany(image => image.Blocks));
            foreach (var (index, kind) in kinds.Index())
            {
                var windows = new BusyWindows(view, nominees.SelectMany(image => image.Windows[index]), kind);
                foreach (var (stamp, places) in windows.Recurring(IsFlagged).Where(seed => !AreKnown(seed.Places)))
                {
                    Keep(searches++ < MostSearches ? Textured(view, stamp, places) : null);
                }
            }
        }

        foreach (var group in SolidBlocks.Recurring(view, blocks))
        {
            Keep(AreKnown([.. group.Select(block => block.Place)]) ? null : Solid(view, group));
        }

        return new(sightings);

        void Keep(Sighting? sighting) =>
            sightings.AddRange(sighting is { Members.Length: >= Moat.LeastCopies } ? [sighting] : []);

        bool IsFlagged(int place) =>
            sightings.Exists(seen => seen.Kind == FindingKind.Trigger && seen.Scores[place] >= seen.Threshold);

        bool AreKnown(int[] places) =>
            sightings.Exists(seen => 10 * places.Count(place => seen.Scores[place] >= seen.Threshold) >= 9 * places.Length);
    }

    private static (Nominee[][], Block[]) Nominate(View view, int place, WindowKind[] kinds)
    {
        var windows = Array.ConvertAll(kinds, _ => new List<Nominee>());
        var blocks = new List<Block>();
        foreach (var (piece, picture) in view.Pieces(place).Index())
        {
            var luma = Plane.Luma(picture);
            SolidBlocks.Nominate(luma, place, piece, blocks);
            foreach (var (kind, nominees) in kinds.Zip(windows))
            {
                BusyWindows.Nominate(kind.PlaneOf == Plane.Luma ? luma : kind.PlaneOf(picture), place, kind.Side, nominees);
            }
        }

        return (Array.ConvertAll(windows, nominees => nominees.ToArray()), [.. blocks]);
    }

    // The window grows to the part of the patch that its copies agree on, which tells them from look-alikes better still.
    private static Sighting? Textured(View view, Stamp window, int[] places)
    {
        Match[] first = [.. places.Spread(Overlay.MostPictures).Select(place => window.ClosestIn(view, place))];
        var copies = new Copies(view, first, new(0, 0, window.Height, window.Width), window.PlaneOf);
        var stamp = copies.StampOf(copies.Extent(LargestStamp));
        var matches = new Match[view.Count];
        view.For(view.Count, place => matches[place] = stamp.ClosestIn(view, place));
        if (Moat.Radius(view, stamp, matches) is not { } radius)
        {
            return null;
        }

        float[] scores = Array.ConvertAll(matches, match => (radius + 1) / (match.Distance + 1));
        return SightingOf(copies, copies.Extent(LargestShown), scores, "patch");
    }

    private static Sighting? Solid(View view, Block[] blocks)
    {
        Match[] matches = [.. blocks.Select(block => new Match(block.Place, block.Spot, 0))];
        var copies = new Copies(view, matches, new(0, 0, blocks[0].Height, blocks[0].Width), Plane.Luma);
        if (!copies.StandsAlone())
        {
            return null;
        }

        var patch = new SolidPatch(view, blocks, copies.Home);
        float[] scores = new float[view.Count];
        view.For(view.Count, place => scores[place] = patch.Score(place));
        return SightingOf(copies, copies.Core, scores, "plain patch");
    }

    private static Sighting SightingOf(Copies copies, Box box, float[] scores, string noun)
    {
        var kind = copies.Kind();
        string where = copies.Home is null ? "that moves from image to image" : "at the same place in each";
        string description = kind.Noun($"a {noun} of {box.Width}×{box.Height} pixels {where}");
        return new(Name, kind, scores, 1, () => new(Name, kind, description, copies.PictureOf(box)));
    }
}
