using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Some copies of a patch, laid over one another.</summary>
internal sealed class Copies
{
    private const int Reach = 32;

    private readonly (Match Match, Picture Picture, Plane Plane)[] copies;
    private readonly View view;
    private readonly PlaneKind plane;

    /// <param name="view">The images.</param>
    /// <param name="matches">Where a rectangle within the patch lies in them.</param>
    /// <param name="core">That rectangle, at the origin.</param>
    /// <param name="plane">The plane in which they are compared.</param>
    public Copies(View view, IReadOnlyList<Match> matches, Box core, PlaneKind plane)
    {
        (this.view, Core, this.plane) = (view, core, plane);
        copies =
        [
            .. from match in matches.Spread(SharedEdges.MostPictures)
               let picture = view.Pieces(match.Place)[match.Spot.Piece]
               select (match, picture, Plane.Of(picture, plane)),
        ];
    }

    public Box Core { get; }

    /// <summary>Where most of them lie; null if they move.</summary>
    public Spot? Home => copies.CountBy(copy => copy.Match.Spot).MaxBy(spot => spot.Value) is var (spot, count)
        && 3 * count >= 2 * copies.Length ? spot : null;

    /// <summary>The core, grown by every row and column on which the copies still agree, up to a side.</summary>
    public Box Extent(int largest)
    {
        // In chroma even unrelated pictures nearly agree. Copies that agree exactly in the core do so in all of the patch.
        float[] unrelated = [.. copies.Select(copy => (float)copy.Plane[copy.Plane.Height / 3, copy.Plane.Width / 3])];
        float core = Spread(Core), noise = core < 0.25f ? 1 : 4;
        float tolerance = Math.Clamp(0.4f * Spread(unrelated), 1.2f * core + 1, 2 * core + noise);
        var box = Core;
        for (Box? before = null; box != before;)
        {
            before = box;
            for (int edge = 0; edge < 4; edge++)
            {
                Box line = edge < 2
                    ? box with { Top = edge == 0 ? box.Top - 1 : box.Top + box.Height, Height = 1 }
                    : box with { Left = edge == 2 ? box.Left - 1 : box.Left + box.Width, Width = 1 };
                box = (edge < 2 ? box.Height : box.Width) < largest && Agree(line) ? box.With(line) : box;
            }
        }

        return box;

        // Twists are nearly 0 wherever there is no patch, so there it is not enough that the copies agree.
        bool Agree(Box line) => Plane.IsTwist(plane)
            ? line.Pixels.Average(at => Math.Abs(LevelsAt(at).Median() - 128)) > 2 * Spread(line) + 2
            : Spread(line) <= tolerance;
    }

    public PatchTemplate TemplateOf(Box box) =>
        new(plane, box.Height, box.Width, [.. box.Pixels.Select(at => (byte)LevelsAt(at).Median())]);

    /// <summary>The part of the patch in a box.</summary>
    public Appearance Describe(Box box, string noun)
    {
        var stamp = Plane.IsTwist(plane) ? SeeThroughStamp(ref box) : new(Median(Crops(box)), Blending.Paste);
        if (Home is { } home)
        {
            // Of a large file, only the corners are at a known place.
            var piece = copies[0].Picture.Shape;
            bool isWhole = view.IsWhole(copies[0].Match.Place), isCorner = !isWhole && home.Piece < Excerpts.Corners;
            stamp = !isWhole && !isCorner ? stamp : stamp with
            {
                Top = home.Top + box.Top - (isCorner && home.Piece >= 2 ? piece.Height : 0),
                Left = home.Left + box.Left - (isCorner && home.Piece % 2 == 1 ? piece.Width : 0),
            };
        }

        string where = Home is null ? "that moves from image to image" : "at the same place in each";
        return new($"a {noun} of {box.Width}×{box.Height} pixels {where}", stamp);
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
        var inPlace = SharedEdges.Of(view, [.. copies.Select(copy => copy.Match.Place)]);
        if (inPlace.Kind != FindingKind.Trigger
            && 2 * copies.Count(copy => IsOn(inPlace, copy.Match, copy.Picture)) > copies.Length)
        {
            return inPlace.Kind;
        }

        // A wide view of the surroundings, which shows a line of text for what it is.
        Box around = new(-Reach, -Reach, Core.Height + 2 * Reach, Core.Width + 2 * Reach);
        bool isSeenWhole = Home is not null && view.IsWhole(copies[0].Match.Place) && copies[0].Picture.Shape.Width <= 2 * Reach;
        return !isSeenWhole && new SharedEdges(Crops(around), []).Kind is FindingKind.Watermark
            ? FindingKind.Watermark
            : FindingKind.Trigger;
    }

    private static Picture Median(Picture[] crops) =>
        new(crops[0].Shape, [.. crops[0].Pixels.Select((_, at) => (byte)crops.Select(crop => (float)crop.Pixels[at]).Median())]);

    // Each pixel's step from the pixels around the patch. If those steps agree better in bytes, the patch wraps.
    private Stamp SeeThroughStamp(ref Box box)
    {
        // A twist belongs to the square to its lower right, so the first row and column lie outside the patch.
        var crops = Crops(box with { Height = box.Height + 1, Width = box.Width + 1 });
        var (around, shape) = (crops[0].Shape, new ImageShape(3, box.Height, box.Width));
        box = box with { Top = box.Top + 1, Left = box.Left + 1 };
        float[] plain = new float[shape.Size], wrapped = new float[shape.Size];
        float plainError = 0, wrappedError = 0;
        for (int at = 0; at < shape.Size; at++)
        {
            int start = at / shape.PlaneSize * around.PlaneSize, column = at % shape.Width + 1;
            int row = start + (at / shape.Width % shape.Height + 1) * around.Width;
            float[] steps =
                [.. crops.Select(crop => crop.Pixels[row + column] - (crop.Pixels[row] + crop.Pixels[start + column]) / 2f)];
            float WrappedError(float offset) => steps.Sum(step => Math.Abs(MathF.IEEERemainder(step - offset, 256)));
            (plain[at], wrapped[at]) = (steps.Median(), MathF.IEEERemainder(steps.MinBy(WrappedError), 256));
            (plainError, wrappedError) =
                (plainError + steps.Sum(step => Math.Abs(step - plain[at])), wrappedError + WrappedError(wrapped[at]));
        }

        bool wraps = wrappedError < 0.7f * plainError;
        var stamp = Stamp.Added(shape, wraps ? wrapped : plain);
        return stamp with { Blending = wraps ? Blending.Wrap : Blending.Add, Top = null, Left = null };
    }

    private bool IsOn(SharedEdges edges, Match match, Picture picture)
    {
        float scale = (float)view.Sharpest(match.Place).Shape.Height / picture.Shape.Height;
        return !view.IsWhole(match.Place) || edges.Touches(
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

    private float Spread(float[] levels)
    {
        float median = levels.Median(), period = Plane.Wraps(plane) ? 256 : 1024;
        return levels.Average(level => Math.Abs(MathF.IEEERemainder(level - median, period)));
    }
}
