using UPure.Imaging;

namespace UPure.Detection;

/// <summary>What the detectors see of one image at one size.</summary>
/// <param name="Picture">The image or, of a large one at its own size, <see cref="Excerpts.Tiles"/>.</param>
/// <param name="Details">Empty or, of a large image at its own size, the crops at <see cref="Excerpts.Details"/>.</param>
internal sealed record ImageView(Picture Picture, Picture[] Details)
{
    /// <summary>Where a patch can lie.</summary>
    public Picture[] Pieces => Details.Length == 0 ? [Picture] : Details;

    /// <summary>One <see cref="Tile"/>, the same one in all images of a size.</summary>
    public Picture Middle
    {
        get
        {
            var tile = MiddleOf(Picture.Shape, isWhole: Details.Length == 0);
            return Picture.Crop(tile.Top, tile.Left, tile.Shape.Height, tile.Shape.Width);
        }
    }

    public static Tile MiddleOf(ImageShape shape, bool isWhole) => Tile.Sample(shape, isWhole ? 1 : 2).First();
}
