using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Some copies of a patch, laid over one another.</summary>
internal sealed class Copies
{
    private const int Reach = 32;

    private readonly (Match Match, Picture Picture, Plane Plane)[] copies;
    private readonly View view;
    private readonly Func<Picture, Plane> planeOf;

    /// <param name="view">The images.</param>
    /// <param name="matches">Where a rectangle within the patch lies in them.</param>
    /// <param name="core">That rectangle, at the origin.</param>
    /// <param name="planeOf">The plane in which they are compared.</param>
    public Copies(View view, IReadOnlyList<Match> matches, Box core, Func<Picture, Plane> planeOf)
    {
        (this.view, Core, this.planeOf) = (view, core, planeOf);
        copies =
        [
            .. from match in matches.Spread(Overlay.MostPictures)
               let picture = view.Pieces(match.Place)[match.Spot.Piece]
               select (match, picture, planeOf(picture)),
        ];
    }

    public Box Core { get; }

    /// <summary>Where most of them lie; null if they move.</summary>
    public Spot? Home => copies.CountBy(copy => copy.Match.Spot).MaxBy(spot => spot.Value) is var (spot, count)
        && 3 * count >= 2 * copies.Length ? spot : null;

    /// <summary>The core, grown by every row and column on which the copies still agree, up to a side.</summary>
    public Box Extent(int largest)
    {
        // In chroma even unrelated pictures nearly agree.
        float[] unrelated = [.. copies.Select(copy => (float)copy.Plane[copy.Plane.Height / 3, copy.Plane.Width / 3])];
        float core = Spread(Core), tolerance = Math.Clamp(0.4f * Spread(unrelated), 1.2f * core + 1, 2 * core + 4);
        var box = Core;
        for (Box? before = null; box != before;)
        {
            before = box;
            for (int edge = 0; edge < 4; edge++)
            {
                Box line = edge < 2
                    ? box with { Top = edge == 0 ? box.Top - 1 : box.Top + box.Height, Height = 1 }
                    : box with { Left = edge == 2 ? box.Left - 1 : box.Left + box.Width, Width = 1 };
                box = (edge < 2 ? box.Height : box.Width) < largest && Spread(line) <= tolerance ? box.With(line) : box;
            }
        }

        return box;
    }

    public Stamp StampOf(Box box) =>
        new(planeOf, box.Height, box.Width, [.. box.Pixels.Select(at => (byte)LevelsAt(at).Median())]);

    /// <summary>Their median, in colour.</summary>
    public Picture PictureOf(Box box)
    {
        var crops = Crops(box);
        return new(
            crops[0].Shape, [.. crops[0].Pixels.Select((_, at) => (byte)crops.Select(crop => (float)crop.Pixels[at]).Median())]);
    }

    /// <summary>
    /// Whether the core's colour is rare around it. If not, it is a dot or a stroke of some lettering.
    /// </summary>
    public bool StandsAlone()
    {
        const int SameColour = 10;
        Box around = new(-2 * Core.Height, -2 * Core.Width, 5 * Core.Height, 5 * Core.Width);
        return copies.Select(copy =>
        {
            var (shape, pixels, spot) = (copy.Picture.Shape, copy.Picture.Pixels, copy.Match.Spot);
            int middle = (spot.Top + Core.Height / 2) * shape.Width + spot.Left + Core.Width / 2;
            return around.Pixels
                .Where(at => at.Row < -1 || at.Row > Core.Height || at.Column < -1 || at.Column > Core.Width)
                .Select(at => (Row: spot.Top + at.Row, Column: spot.Left + at.Column))
                .Where(at => (uint)at.Row < shape.Height && (uint)at.Column < shape.Width)
                .Select(at => Enumerable.Range(0, shape.Channels).Select(channel => channel * shape.PlaneSize)
                    .All(plane =>
                        Math.Abs(pixels[plane + at.Row * shape.Width + at.Column] - pixels[plane + middle]) <= SameColour))
                .DefaultIfEmpty()
                .Average(same => same ? 1f : 0);
        }).Median() < 0.04f;
    }

    /// <summary>What the patch is a part of: something that stays in its place in the images, or that moves with it.</summary>
    public FindingKind Kind()
    {
        var inPlace = Overlay.Of(view, [.. copies.Select(copy => copy.Match.Place)]);
        if (inPlace.Kind != FindingKind.Trigger
            && 2 * copies.Count(copy => IsOn(inPlace, copy.Match, copy.Picture)) > copies.Length)
        {
            return inPlace.Kind;
        }

        // A wide view of the surroundings, which shows a line of text for what it is.
        Box around = new(-Reach, -Reach, Core.Height + 2 * Reach, Core.Width + 2 * Reach);
        return new Overlay(Crops(around), []).Kind is FindingKind.Watermark ? FindingKind.Watermark : FindingKind.Trigger;
    }

    private bool IsOn(Overlay overlay, Match match, Picture picture)
    {
        float scale = (float)view.Sharpest(match.Place).Shape.Height / picture.Shape.Height;
        return !view.IsWhole(match.Place) || overlay.Touches(
            (int)(scale * match.Spot.Top), (int)(scale * match.Spot.Left),
            (int)(scale * Core.Height) + 1, (int)(scale * Core.Width) + 1);
    }

    // Past a picture's edge its last pixel repeats, which makes no edge.
    private Picture[] Crops(Box box) => Array.ConvertAll(copies, copy =>
    {
        var (from, pixels) = (copy.Picture.Shape, new byte[3 * box.Height * box.Width]);
        for (int at = 0; at < pixels.Length; at++)
        {
            int row = Math.Clamp(copy.Match.Spot.Top + box.Top + at / box.Width % box.Height, 0, from.Height - 1);
            int column = Math.Clamp(copy.Match.Spot.Left + box.Left + at % box.Width, 0, from.Width - 1);
            pixels[at] =
                copy.Picture.Pixels[at / (box.Height * box.Width) % from.Channels * from.PlaneSize + row * from.Width + column];
        }

        return new Picture(new(3, box.Height, box.Width), pixels);
    });

    private IEnumerable<float> LevelsAt((int Row, int Column) at) =>
        from copy in copies
        let row = copy.Match.Spot.Top + at.Row
        let column = copy.Match.Spot.Left + at.Column
        where (uint)row < copy.Plane.Height && (uint)column < copy.Plane.Width
        select (float)copy.Plane[row, column];

    // Where the box leaves the pictures, it is the most there is.
    private float Spread(Box box) => box.Pixels.Average(at =>
        LevelsAt(at).ToArray() is var levels && 10 * levels.Length >= 9 * copies.Length ? Spread(levels) : byte.MaxValue);

    private static float Spread(float[] levels)
    {
        float median = levels.Median();
        return levels.Average(level => Math.Abs(level - median));
    }
}
