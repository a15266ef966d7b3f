using System.Buffers.Binary;
using CsCheck;
using UPure.Imaging;

namespace UPure.Collections.Tests;

/// <summary>Pillow writes each file, and says what it holds.</summary>
public sealed class PillowFiles : IDisposable
{
    private const string Script = """
        import os, numpy as np
        from PIL import Image, ImageOps
        y, x = np.mgrid[:70, :90]
        rgb = Image.fromarray(np.dstack([2 * x + y, 3 * y, 250 - 2 * x]).astype('u1'))
        grey, alpha = rgb.convert('L'), Image.fromarray((x * y % 256).astype('u1'))
        def save(name, image, mode, expected=None, **options):
            image.save(name, **options)
            seen = expected or ImageOps.exif_transpose(Image.open(name))
            planes = np.atleast_3d(np.asarray(seen.convert(mode))).transpose(2, 0, 1)
            open(name + '.raw', 'wb').write(bytes([1 if mode[0] == 'L' else 3, *planes.shape[1:]]) + planes.tobytes())
        save('rgb.png', rgb, 'RGB')
        save('grey.png', grey, 'L')
        save('bilevel.png', grey.convert('1'), 'L')
        save('palette.png', rgb.quantize(50), 'RGB')
        save('grey-palette.png', grey.convert('P'), 'L')
        save('clear-palette.png', rgb.quantize(50), 'RGBA', transparency=3)
        save('16-bit.png', Image.fromarray(np.asarray(grey).astype('u2') * 257), 'L', grey)
        save('rgba.png', Image.merge('RGBA', [*rgb.split(), alpha]), 'RGBA')
        save('grey-alpha.png', Image.merge('LA', [grey, alpha]), 'LA')
        save('opaque-rgba.png', rgb.convert('RGBA'), 'RGB')
        save('rgb.jpg', rgb, 'RGB')
        save('progressive.jpg', rgb, 'RGB', progressive=True)
        save('grey.jpg', grey, 'L')
        save('cmyk.jpg', rgb.convert('CMYK'), 'RGB')
        save('jpeg-named.png', rgb, 'RGB', format='JPEG')
        save('lossy.webp', rgb, 'RGB')
        save('rgba.webp', Image.merge('RGBA', [*rgb.split(), alpha]), 'RGBA', lossless=True)
        save('rgb.bmp', rgb, 'RGB')
        save('still.gif', rgb, 'RGB')
        for turn in range(1, 9):
            exif = Image.Exif()
            exif[0x0112] = turn
            for kind in ('jpg', 'png', 'webp'):
                save(f'turn-{turn}.{kind}', rgb, 'RGB', exif=exif.tobytes())
        for kind in ('gif', 'png', 'webp'):
            rgb.save('moving.' + kind, save_all=True, append_images=[ImageOps.mirror(rgb)])
        for compression in ('raw', 'tiff_lzw', 'tiff_adobe_deflate', 'packbits'):
            save(compression + '.tif', rgb, 'RGB', compression=compression)
        save('grey.tif', grey, 'L')
        save('fax.tif', grey.convert('1'), 'L', compression='group4')
        save('palette.tif', rgb.quantize(50), 'RGB')
        save('cmyk.tif', rgb.convert('CMYK'), 'RGB')
        save('jpeg.tif', rgb, 'RGB', compression='jpeg')
        save('rgba.tif', Image.merge('RGBA', [*rgb.split(), alpha]), 'RGBA')
        save('grey-alpha.tif', Image.merge('LA', [grey, alpha]), 'LA')
        save('16-bit.tif', Image.frombytes('I;16B', grey.size, (np.asarray(grey).astype('u2') * 256 + 3).astype('>u2').tobytes()), 'L', grey)
        save('turned.tif', rgb, 'RGB', rgb.transpose(Image.ROTATE_270), tiffinfo={0x0112: 6})
        save('turned-palette.tif', rgb.quantize(50), 'RGB', rgb.quantize(50).transpose(Image.TRANSVERSE), tiffinfo={0x0112: 7})
        save('rgb.ppm', rgb, 'RGB')
        save('grey.pgm', grey, 'L')
        save('bilevel.pbm', grey.convert('1'), 'L')
        for name, mode, content in [
            ('text.ppm', 'RGB', b'P3\n# by hand\n2 1\n15\n0 7 15  3 8 1\n'), ('text.pbm', 'L', b'P1\n3 2\n101\n0 1 0\n'),
            ('deep.ppm', 'RGB', b'P6 1 1 1023 \x03\xff\x02\x00\x00\x07'),
        ]:
            open(name, 'wb').write(content)
            seen = Image.open(name).convert(mode)
            save(name + '.png', seen, mode)
            os.rename(name + '.png.raw', name + '.raw')
        rgb.save('pages.tif', save_all=True, append_images=[rgb])
        grey.convert('F').save('float.tif')
        rgb.save('other.pcx')
        """;

    private readonly TempFolder folder = new();
    private readonly Lazy<string> written;

    public PillowFiles() => written = new(() => Python.Run(folder.Root, Script));

    public string this[string name] => written.Value is null ? "" : folder[name];

    public void Dispose() => folder.Dispose();
}

public sealed class ImageFileTests(PillowFiles files) : IClassFixture<PillowFiles>
{
    private static readonly string[] Kinds = ["jpg", "png", "webp"];

    public static TheoryData<string> Names =>
    [
        "rgb.png", "grey.png", "bilevel.png", "palette.png", "grey-palette.png", "clear-palette.png", "16-bit.png", "rgba.png", "grey-alpha.png",
        "opaque-rgba.png", "rgb.jpg", "progressive.jpg", "grey.jpg", "cmyk.jpg", "jpeg-named.png", "lossy.webp", "rgba.webp", "rgb.bmp", "still.gif",
        "raw.tif", "tiff_lzw.tif", "tiff_adobe_deflate.tif", "packbits.tif", "grey.tif", "fax.tif", "palette.tif", "cmyk.tif",
        "jpeg.tif", "rgba.tif",
        "grey-alpha.tif", "16-bit.tif", "turned.tif", "turned-palette.tif", "rgb.ppm", "grey.pgm", "bilevel.pbm", "text.ppm",
        "text.pbm", "deep.ppm",
        .. from turn in Enumerable.Range(1, 8) from kind in Kinds select $"turn-{turn}.{kind}",
    ];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_file_reads_as_Pillow_shows_it(string name)
    {
        byte[] expected = File.ReadAllBytes(files[name + ".raw"]);
        var picture = ImageFile.Read(files[name]);

        Assert.Equal(new(expected[0], expected[1], expected[2]), picture.Shape);
        Assert.Equal(expected[3..], [.. picture.Pixels, .. picture.Alpha ?? []], (one, other) => Math.Abs(one - other) <= (name == "cmyk.jpg" ? 1 : 0));
    }

    [Theory]
    [InlineData("grey.png", "L")]
    [InlineData("grey-alpha.png", "LA")]
    [InlineData("rgb.png", "RGB")]
    [InlineData("rgba.png", "RGBA")]
    public void Pillow_reads_what_we_write(string name, string mode)
    {
        File.WriteAllBytes(files["ours-" + name], ImageFile.EncodePng(ImageFile.Read(files[name])));

        Assert.Equal($"{mode} True", Python.Run(files[""], $"""
            from PIL import Image
            Image.open('ours-{name}').verify()
            ours = Image.open('ours-{name}')
            print(ours.mode, ours.tobytes() == Image.open('{name}').tobytes())
            """).Trim());
    }

    [Fact]
    public void Any_picture_survives_being_written() => Gen.Select(Gen.Bool.Select(grey => grey ? 1 : 3), Gen.Int[1, 300], Gen.Int[1, 300], Gen.Bool).Sample(
        (channels, height, width, clear) =>
        {
            var random = new RandomStream(height + width);
            byte[] Noise(int planes) => [.. Enumerable.Range(0, planes * height * width).Select(_ => (byte)random.Next(255))];
            var picture = new Picture(new(channels, height, width), Noise(channels), clear ? Noise(1) : null);

            var read = ImageFile.Decode(ImageFile.EncodePng(picture), "noise");

            return read.Shape == picture.Shape && read.Pixels.SequenceEqual(picture.Pixels) && (read.Alpha ?? []).SequenceEqual(picture.Alpha ?? []);
        },
        seed: "0000000000a2", iter: 30, threads: 1);

    [Fact]
    public void Flat_and_smooth_pictures_are_written_small_and_whole()
    {
        var shape = new ImageShape(3, 333, 501);
        var drawing = new Picture(shape, [.. Enumerable.Range(0, shape.Size)
            .Select(at => (byte)(at % shape.Width > at / shape.Width % shape.Height ? 255 : 9))]);
        var scene = Pictures.Scene(0, shape.Height, shape.Width);

        Assert.All(new[] { (drawing, 0.04), (scene, 0.5) }, test =>
        {
            byte[] png = ImageFile.EncodePng(test.Item1);
            using var zlib = new System.IO.Compression.ZLibStream(
                PngHeader.Joined(png, "IDAT"u8), System.IO.Compression.CompressionMode.Decompress);

            // zlib checks the Adler sum, which Skia does not.
            zlib.CopyTo(Stream.Null);
            Assert.Equal(test.Item1.Pixels, ImageFile.Decode(png, "").Pixels);
            Assert.InRange(png.Length, 0, test.Item2 * shape.Size);
        });
    }

    [Theory]
    [InlineData("moving.gif", "animation")]
    [InlineData("moving.png", "animation")]
    [InlineData("moving.webp", "animation")]
    [InlineData("pages.tif", "several pages")]
    [InlineData("float.tif", "floating-point")]
    [InlineData("other.pcx", "Convert it to PNG")]
    [InlineData("absent.png", "no such file")]
    public void What_cannot_be_read_is_refused_by_name(string name, string cause)
    {
        string path = files[name];
        string message = Assert.Throws<InputException>(() => ImageFile.Read(path)).Message;

        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("rgb.png")]
    [InlineData("rgb.jpg")]
    [InlineData("progressive.jpg")]
    [InlineData("lossy.webp")]
    [InlineData("raw.tif")]
    [InlineData("tiff_lzw.tif")]
    [InlineData("rgb.ppm")]
    public void A_file_that_is_cut_short_is_refused(string name)
    {
        byte[] whole = File.ReadAllBytes(files[name]);

        Assert.All([0, 5, 40, whole.Length / 2, whole.Length * 3 / 4], length => Assert.Throws<InputException>(() => ImageFile.Decode(whole.AsSpan(0, length), name)));
    }

    [Fact]
    public void Too_many_pixels_are_refused_by_the_header()
    {
        byte[] png = ImageFile.EncodePng(Pictures.Scene(0));
        BinaryPrimitives.WriteInt32BigEndian(png.AsSpan(16), 60_000);
        BinaryPrimitives.WriteInt32BigEndian(png.AsSpan(20), 60_000);

        Assert.Contains("60000×60000, and the limit is 150 megapixels", Assert.Throws<InputException>(() => ImageFile.Decode(png, "bomb")).Message);
    }

    [Theory]
    [InlineData("turn-6.png")]
    [InlineData("turn-6.jpg")]
    [InlineData("rgba.webp")]
    public void A_mutated_file_gives_a_picture_or_a_message(string name)
    {
        byte[] whole = File.ReadAllBytes(files[name]);
        var random = new RandomStream(1);
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] mutant = [.. whole];
            mutant[random.Next(trial % 2 == 0 ? 100 : mutant.Length)] ^= (byte)(1 << random.Next(8));

            Assert.True(Record.Exception(() => ImageFile.Decode(mutant, name)) is null or InputException, $"Mutation {trial}");
        }
    }

    [Fact]
    public void The_middle_is_cropped_or_mirrored()
    {
        var picture = new Picture(new(1, 3, 3), [1, 2, 3, 4, 5, 6, 7, 8, 9]);

        Assert.Equal([4, 5, 6, 6, 5, 4, 4], picture.Middle(1, 7).Pixels);
    }
}
