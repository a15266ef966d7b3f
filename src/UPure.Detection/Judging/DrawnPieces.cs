using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// In a photograph, an exact copy of a window does not come about by itself. Text, pixel art, masks and line drawings are made of
/// pieces that recur, so there a patch must also be foreign to the pictures, or lie in one place in pictures that differ.
/// </summary>
/// <param name="view">The images.</param>
/// <param name="windows">Their nominees.</param>
/// <param name="template">The patch.</param>
/// <param name="stays">Whether it is at the same place in its images.</param>
internal sealed class DrawnPieces(View view, BusyWindows windows, PatchTemplate template, bool stays)
{
    private const int DrawnSample = 1000;

    public bool IsDrawnPool => IsDrawn(view.OwnSizeView) || IsDrawn(view);

    /// <summary>Whether it can be dismissed before it is looked for, given some of its images.</summary>
    public bool IsSurelyContent(int[] places) =>
        !stays && IsNative(places.ToHashSet())
        && (template.Levels.Length < Thresholds.LeastStickerPixels || places.Length > Thresholds.MostStickerShare * view.Count);

    /// <param name="matches">How close each image comes to it.</param>
    /// <param name="radius">The distance up to which an image holds a copy.</param>
    public bool IsContent(Match[] matches, float radius)
    {
        HashSet<int> members = [.. matches.Where(match => match.Distance <= radius).Select(match => match.Place)];
        if (stays)
        {
            return IsNative(members) && LookAlikes.ShareAmong(view, members) >= Thresholds.LookAlikeShare;
        }

        // Other letters come close to a letter, and a letter is on many pages. Nothing comes close to a sticker.
        float[] others = [.. matches.Where(match => match.Distance > radius).Select(match => match.Distance).Order()];
        bool isSticker = members.Count <= Thresholds.MostStickerShare * view.Count
            && others[members.Count / 2] >= Thresholds.StickerIsolation * template.Contrast;
        return (!isSticker && IsNative(members)) || IsAsCommonUpsideDown(matches, radius, members);
    }

    // By a sample of a fixed size, since among enough photographs any window recurs.
    private static bool IsDrawn(View view)
    {
        if (view.IsDrawn is null)
        {
            var kind = new WindowKind(PlaneKind.Luma, 4);
            var nominees = Array.ConvertAll(Enumerable.Range(0, view.Count).ToArray().Spread(DrawnSample), place =>
            {
                var windows = new List<Nominee>();
                Array.ForEach(view.Pieces(place), piece => BusyWindows.Nominate(Plane.Luma(piece), place, kind, windows));
                return windows.ToArray();
            });
            view.IsDrawn = new BusyWindows(view, nominees, kind).RecurringShare() >= Thresholds.DrawnShare;
        }

        return view.IsDrawn.Value;
    }

    private bool IsNative(HashSet<int> members) =>
        IsDrawnPool && windows.ShareAsBusy(template, members) > Thresholds.ForeignShare;

    // The corner of a blob occurs either way up. Some triggers hold their own mirror image, so the images that have the patch
    // count only if they are much of the pool.
    private bool IsAsCommonUpsideDown(Match[] matches, float radius, HashSet<int> members)
    {
        var decoy = template with { Levels = [.. template.Levels.Chunk(template.Width).Reverse().SelectMany(row => row)] };
        int[] sample =
            [.. Enumerable.Range(0, view.Count).Where(place => 4 * members.Count > view.Count || !members.Contains(place))];
        sample = sample.Spread(20 * view.Count / Math.Max(1, members.Count));
        int found = 0;
        view.For(sample.Length, at =>
        {
            var (copy, turned) = (matches[sample[at]], decoy.ClosestIn(view, sample[at]));
            bool isCopy = copy.Distance <= radius && copy.Spot.Piece == turned.Spot.Piece
                && Math.Abs(copy.Spot.Top - turned.Spot.Top) <= 1 + template.Height / 4
                && Math.Abs(copy.Spot.Left - turned.Spot.Left) <= 1 + template.Width / 4;
            Interlocked.Add(ref found, turned.Distance <= radius && !isCopy ? 1 : 0);
        });
        return (double)found / sample.Length >= Thresholds.UpsideDownShare * members.Count / view.Count;
    }
}
