using UPure.Imaging;
using UPure.Plugins.Attacks;
using UPure.Sdk;

namespace UPure.Plugins.Tests.Patches;

public sealed class PicturePatchTests : IDisposable
{
    private static readonly ImageShape Shape = new(1, 4, 6);
    private readonly TempFolder folder = new();
    private readonly string picture;

    public PicturePatchTests() =>
        picture = folder.Write("patch.png", ImageFile.EncodePng(new(new(1, 2, 2), [10, 20, 30, 200], [255, 255, 0, 128])));

    [Theory]
    [InlineData(PatchPosition.BottomRight, null, null, 2, 4)]
    [InlineData(PatchPosition.TopRight, null, null, 0, 4)]
    [InlineData(PatchPosition.BottomLeft, null, null, 2, 0)]
    [InlineData(PatchPosition.Center, null, null, 1, 2)]
    [InlineData(PatchPosition.TopLeft, 1, null, 1, 0)]
    [InlineData(PatchPosition.BottomRight, 0, 3, 0, 3)]
    public void A_picture_is_laid_on_the_image_at_its_place(PatchPosition position, int? top, int? left, int row, int column)
    {
        byte[] image = [.. Enumerable.Repeat((byte)100, Shape.Size)], expected = [.. image];
        int at = row * Shape.Width + column;
        (expected[at], expected[at + 1], expected[at + Shape.Width + 1]) = (10, 20, 150);

        new BadNetsAttack(new(Image: picture, Position: position, Top: top, Left: left))
            .CreateTrigger(Shape, new(0))(image, new(0));

        Assert.Equal(expected, image);
    }

    [Fact]
    public void Scaling_keeps_the_proportions_and_lets_no_unseen_colour_in()
    {
        string wide = folder.Write("wide.png", ImageFile.EncodePng(
            new(new(1, 2, 4), [.. new byte[4], 255, 255, 255, 255], [255, 255, 255, 255, .. new byte[4]])));
        byte[] image = [.. Enumerable.Repeat((byte)100, Shape.Size)];

        new BadNetsAttack(new(Size: 2, Image: wide)).CreateTrigger(Shape, new(0))(image, new(0));

        Assert.Equal([.. Enumerable.Repeat((byte)100, Shape.Size - 2), 50, 50], image);
    }

    [Theory]
    [InlineData(5, null, null, "size")]
    [InlineData(null, 3, null, "top")]
    [InlineData(null, null, 5, "left")]
    public void A_patch_that_sticks_out_is_refused(int? size, int? top, int? left, string option)
    {
        var check = new OptionCheck(Shape);
        new BadNetsAttack(new(size, Image: picture, Top: top, Left: left)).Check(check);
        Assert.Equal(option, Assert.Single(check.Failures).Option);
    }

    public void Dispose() => folder.Dispose();
}
