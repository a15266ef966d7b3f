using CsCheck;

namespace UPure.Imaging.Tests;

public sealed class AugmentTests
{
    private static readonly ImageShape Shape = new(3, 32, 32);

    [Fact]
    public void A_shift_is_a_crop_of_the_mirrored_image() => Gen.Select(Images.Shapes(70), Gen.Int[0, 5]).ForAll(150, (drawn, random) =>
    {
        var (shape, padding) = drawn;
        byte[] source = Images.Noise(shape, 1, random)[0].ToArray(), target = new byte[shape.Size];
        Augment.Shift(source, target, shape, padding, flip: true, random);
        Assert.Contains(Crops(source, shape, padding), crop => crop.SequenceEqual(target));
    });

    [Fact]
    public void Weak_views_are_all_shifts_of_up_to_four_pixels_flipped_or_not()
    {
        byte[] source = Images.Noise(Shape, 1, new(1))[0].ToArray(), target = new byte[Shape.Size];
        var views = Enumerable.Range(0, 2000).Select(seed =>
        {
            Augment.Weak(source, target, Shape, new(seed));
            return Convert.ToBase64String(target);
        }).ToHashSet();
        Assert.True(views.SetEquals(Crops(source, Shape, 4).Select(crop => Convert.ToBase64String([.. crop]))));
    }

    [Fact]
    public void A_strong_view_of_any_shape_depends_on_its_stream_alone_and_stays_in_its_image() =>
        Images.Shapes(40).ForAll(300, (shape, random) =>
        {
            var source = Images.Noise(shape, 1, random);
            byte[] first = new byte[shape.Size], second = [.. Enumerable.Repeat((byte)77, shape.Size + 128)];
            Augment.Strong(source[0], first, shape, 3, random.Fork(0));
            Augment.Strong(source[0], second.AsSpan(64, shape.Size), shape, 3, random.Fork(0));
            Assert.Equal(first, second[64..^64]);
            Assert.All(second[..64].Concat(second[^64..]), level => Assert.Equal(77, level));
        });

    [Fact]
    public void A_strong_view_ends_with_a_grey_cutout_of_up_to_half_the_side()
    {
        byte[] black = new byte[Shape.Size], view = new byte[Shape.Size];
        int[] areas = [.. Enumerable.Range(0, 500).Select(seed =>
        {
            Augment.Strong(black, view, Shape, 0, new(seed));
            Assert.Equal([125, 123, 114], view.Where(level => level > 0).Distinct().Select(level => (int)level));
            return view.Count(level => level == 125);
        })];
        Assert.Equal((1, 16 * 16), (areas.Min(), areas.Max()));
    }

    [Fact]
    public void A_cutout_is_a_whole_square_that_can_lie_anywhere()
    {
        var shape = new ImageShape(1, 5, 6);
        var corners = Enumerable.Range(0, 200).Select(seed =>
        {
            byte[] image = new byte[shape.Size];
            Augment.Cutout(image, shape, 3, new(seed));
            int corner = image.AsSpan().IndexOfAnyExcept((byte)0);
            Assert.Equal(
                [0, 1, 2, 6, 7, 8, 12, 13, 14], image.Index().Where(pixel => pixel.Item > 0).Select(pixel => pixel.Index - corner));
            return corner;
        });
        Assert.Equal(3 * 4, corners.Distinct().Count());
    }

    [Fact]
    public void Views_allocate_nothing()
    {
        byte[] source = Images.Noise(Shape, 1, new(1))[0].ToArray(), view = new byte[Shape.Size];
        var random = new RandomStream(2);
        Assert.Contains(0, Enumerable.Range(0, 3).Select(_ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Augment.Strong(source, view, Shape, 100, random);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
    }

    [Fact]
    public void A_view_cannot_be_made_in_place()
    {
        byte[] image = new byte[Shape.Size];
        Assert.Throws<ArgumentException>(() => Augment.Weak(image, image, Shape, new(0)));
    }

    private static IEnumerable<IEnumerable<byte>> Crops(byte[] source, ImageShape shape, int padding) =>
        from down in Enumerable.Range(-padding, 2 * padding + 1)
        from right in Enumerable.Range(-padding, 2 * padding + 1)
        from flipped in new[] { false, true }
        select
            from line in Enumerable.Range(0, shape.Channels * shape.Height)
            let row = line / shape.Height * shape.Height + Mirror(line % shape.Height + down, shape.Height)
            from column in Enumerable.Range(0, shape.Width)
            select source[row * shape.Width + Mirror((flipped ? shape.Width - 1 - column : column) + right, shape.Width)];

    private static int Mirror(int position, int length) =>
        length == 1 ? 0
        : position < 0 ? Mirror(-position, length)
        : position >= length ? Mirror(2 * length - 2 - position, length)
        : position;
}
