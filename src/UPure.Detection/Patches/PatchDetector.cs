using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Patches that were pasted, blended or added into several images, wherever they lie. Each image nominates its least natural
/// spots; what recurs among those is then looked for at every position of every image.
/// </summary>
internal sealed class PatchDetector : IDetector
{
    public const string Name = "patch";

    // Nominees are compared within parts of the pool, and only so many patches are looked for, which bounds memory and time.
    private const int LargestPart = 1 << 16, MostSearches = 8;

    // In pixels a side.
    private const int LargestTemplate = 10, LargestShown = 48, SmallImage = 64;

    // JPEG keeps luma. A colourful patch that resizing has blurred stands out far better in chroma.
    private static readonly WindowKind[] Everywhere = [new(PlaneKind.Luma, 4), new(PlaneKind.Redness, 4)];

    private static readonly WindowKind[] InSmallImages =
        [new(PlaneKind.Luma, 3), new(PlaneKind.ColourTwist, 4), new(PlaneKind.LumaTwist, 4)];

    public Detected Search(View view, Func<Sighting, Sighting> judge)
    {
        WindowKind[] kinds = view.Size <= SmallImage ? [.. Everywhere, .. InSmallImages]
            : view.IsOwnSize ? [.. Everywhere, InSmallImages[0]]
            : Everywhere;
        var (sightings, blocks) = (new List<Sighting>(), new List<Block>());
        float[][] oddities = [.. kinds.Select(_ => new float[view.Count]), new float[view.Count]];
        int parts = (view.Count + LargestPart - 1) / LargestPart;
        int[] searches = new int[kinds.Length];
        foreach (int[] part in Enumerable.Range(0, view.Count).Chunk((view.Count + parts - 1) / parts))
        {
            // One kind at a time, since the nominees take more memory than all else.
            foreach (var (index, kind) in kinds.Index())
            {
                view.CollectGarbage();
                var nominees = new (Nominee[] Windows, Block[] Blocks)[part.Length];
                view.For(part.Length, at => nominees[at] = Nominate(view, part[at], kind, withBlocks: index == 0));
                blocks.AddRange(nominees.SelectMany(image => image.Blocks));
                var windows = new BusyWindows(view, Array.ConvertAll(nominees, image => image.Windows), kind);
                windows.RateImages(oddities[index]);
                foreach (var (window, places) in windows.Recurring(IsFlagged).Where(seed => !AreKnown(seed.Places)))
                {
                    Match[] first = [.. places.Spread(SharedEdges.MostPictures).Select(place => window.ClosestIn(view, place))];
                    var copies = new Copies(view, first, new(0, 0, window.Height, window.Width), window.Plane);

                    // The window grows to what its copies agree on, which tells them from look-alikes better still.
                    var core = copies.Extent(LargestTemplate);
                    var template = copies.TemplateOf(core);
                    var drawn = new DrawnPieces(view, windows, template, stays: copies.Home is not null);
                    if (!drawn.IsSurelyContent(places) && searches[index]++ < MostSearches)
                    {
                        Keep(Textured(view, copies, core, drawn));
                    }
                }
            }
        }

        foreach (var group in SolidBlocks.Recurring(view, blocks))
        {
            Keep(AreKnown([.. group.Select(block => block.Place)]) ? null : Solid(view, group));
        }

        blocks.ForEach(block => oddities[^1][block.Place] = 1);
        return new(sightings, oddities);

        void Keep(Sighting? sighting) =>
            sightings.AddRange(sighting is { Members.Length: >= Thresholds.LeastImages } ? [judge(sighting)] : []);

        bool IsFlagged(int place) => sightings.Exists(seen => seen.Kind == FindingKind.Trigger && seen.Margins[place] >= 1);

        // What most of a pool shares says nothing about the few images that share something else.
        bool AreKnown(int[] places) => sightings.Exists(seen =>
            (seen.Kind is not (FindingKind.Content or FindingKind.Trusted) || seen.Members.Length <= 2 * places.Length)
            && 10 * places.Count(place => seen.Margins[place] >= 1) >= 9 * places.Length);
    }

    private static (Nominee[], Block[]) Nominate(View view, int place, WindowKind kind, bool withBlocks)
    {
        var (windows, blocks) = (new List<Nominee>(), new List<Block>());
        foreach (var (piece, picture) in view.Pieces(place).Index())
        {
            var plane = Plane.Of(picture, kind.Plane);
            BusyWindows.Nominate(plane, place, kind, windows);
            if (withBlocks)
            {
                SolidBlocks.Nominate(plane, place, piece, blocks);
            }
        }

        return ([.. windows], [.. blocks]);
    }

    private static Sighting? Textured(View view, Copies copies, Box core, DrawnPieces drawn)
    {
        var template = copies.TemplateOf(core);
        var matches = view.Map(place => template.ClosestIn(view, place));
        if (CopyRadius.Of(view, template, matches) is not { } radius)
        {
            return null;
        }

        var whole = copies.Extent(LargestShown);
        var extent = whole with { Top = whole.Top - core.Top, Left = whole.Left - core.Left };
        var patch = new TexturedPatch(template, radius, extent) { Size = view.Size, AtOwnSize = view.IsOwnSize };
        float[] margins = Array.ConvertAll(matches, match => patch.MarginAt(match.Distance));
        var kind = drawn.IsContent(matches, radius) ? FindingKind.Content : copies.Kind() switch
        {
            // Where all pictures have a frame or lettering, those with a patch share that too.
            FindingKind.Border when template.IsRough => FindingKind.Trigger,
            FindingKind.Watermark when drawn.IsDrawnPool && template.IsRough => FindingKind.Trigger,
            var looks => looks,
        };
        string noun = Plane.IsTwist(template.Plane) ? "see-through patch" : "patch";
        return new(patch, kind, margins, () => copies.Describe(whole, noun));
    }

    private static Sighting? Solid(View view, Block[] blocks)
    {
        Match[] matches = [.. blocks.Select(block => new Match(block.Place, block.Spot, 0))];
        var copies = new Copies(view, matches, new(0, 0, blocks[0].Height, blocks[0].Width), PlaneKind.Luma);
        if (!copies.StandsAlone())
        {
            return null;
        }

        // Where skies are often white, the outline must be plain enough for the decoy to match hardly any image.
        var patch = SolidPatch.Of(view, blocks, copies.Home);
        var decoy = patch.Decoy();
        var holders = blocks.Select(block => block.Place).ToHashSet();
        float[] decoys = [.. view.Map(at => holders.Contains(at) ? 0 : decoy.Match(view.Pieces(at)).Margin).OrderDescending()];
        float least = Math.Max(1, 1.01f * decoys[(int)(Thresholds.DecoyShare * blocks.Length)]);
        patch = patch with { LeastOutline = least * least };
        float[] margins = view.Map(place => patch.Match(view.Pieces(place)).Margin);
        return new(patch, copies.Kind(), margins, () => copies.Describe(copies.Core, "plain patch"));
    }
}
