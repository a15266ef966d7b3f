namespace UPure.Pools.Tests;

/// <summary>Pillow writes images of each format and depth, and reads what becomes of them.</summary>
public sealed class FormatTests : IDisposable
{
    private const string Preamble = """
        import os, numpy as np
        from PIL import Image
        y, x = np.mgrid[:41, :53]
        rgb = np.dstack([3 * x + y, 5 * y, 250 - 4 * x]).astype('u1')
        deep = (x * 70 + y * 11).astype('u2')
        def read(name): return np.asarray(Image.open(name)).astype(int)

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Formats_are_kept_and_unchanged_files_keep_their_bytes()
    {
        Python.RunCurrent(folder.Root, Preamble + """
            os.mkdir('in')
            for kind in ('png', 'jpg', 'webp', 'bmp', 'tif', 'ppm', 'gif'):
                Image.fromarray(rgb).save(f'in/rgb.{kind}')
                Image.fromarray(rgb[..., 0]).save(f'in/grey.{kind}')
            for kind in ('png', 'webp', 'tif'):
                Image.fromarray(np.dstack([rgb, 1 + rgb[..., 1]])).save(f'in/clear.{kind}')
            """);

        folder.Run("in", "same", Rewrite.Idle());
        Assert.Empty(folder.Run("in", "out", Rewrite.Inverter()).Faults);

        Assert.All(folder.Files("in"), name => Assert.Equal(
            File.ReadAllBytes(folder[$"in/{name}"]), File.ReadAllBytes(folder[$"same/{name}"])));
        Python.RunCurrent(folder.Root, Preamble + """
            for name in os.listdir('in'):
                before, after = Image.open(f'in/{name}'), Image.open(f'out/{name}')
                assert after.format == before.format.replace('GIF', 'PNG'), name
                expected = np.abs([255, 255, 255, 0] - np.asarray(before.convert('RGBA')).astype(int))
                np.testing.assert_allclose(after.convert('RGBA'), expected, atol=5 if name.endswith('jpg') else 0, err_msg=name)
            """);
    }

    [Fact]
    public void No_band_or_hidden_colour_is_lost_in_silence()
    {
        Python.RunCurrent(folder.Root, Preamble + """
            import struct
            os.mkdir('in')
            def tiff(name, values, photometric, extra):
                height, width, bands = values.shape
                tags = {256: width, 257: height, 258: 8, 259: 1, 262: photometric, 273: 200, 277: bands, 278: height, 279: values.size, **extra}
                head = b'II*\0' + struct.pack('<IH', 8, len(tags)) + b''.join(struct.pack('<HHII', tag, 3, 1, value) for tag, value in tags.items())
                open(f'in/{name}.tif', 'wb').write(head.ljust(200, b'\0') + values.tobytes())
            tiff('bands', rgb, 1, {})
            tiff('infrared', np.dstack([rgb, rgb[..., 0]]), 2, {338: 0})
            tiff('multiplied', np.dstack([rgb // 2, np.full_like(rgb[..., 0], 128)]), 2, {338: 1})
            palette = Image.fromarray(rgb).convert('P')
            palette.save('in/clear.gif', transparency=palette.getpixel((9, 9)))
            """);

        var faults = folder.Run("in", "out", Rewrite.Idle(), keepFormat: false).Faults;

        Assert.Equal(["bands.tif", "infrared.tif"], faults.Where(fault => fault.Message.Contains(" band")).Select(fault => fault.Path));
        Python.RunCurrent(folder.Root, Preamble + """
            for name in 'multiplied.tif', 'clear.gif':
                np.testing.assert_allclose(read(f'out/{name[:-3]}png'), Image.open(f'in/{name}').convert('RGBA'), atol=1, err_msg=name)
            """);
    }

    [Fact]
    public void Twelve_and_sixteen_bits_survive()
    {
        Python.RunCurrent(folder.Root, Preamble + """
            for name, values in dict(twelve=deep, sixteen=deep * 16 + 5).items():
                os.mkdir(name)
                for kind in ('png', 'tif', 'pgm'):
                    Image.fromarray(values).save(f'{name}/{kind}.{kind}')
                Image.fromarray(values // 20).save(f'{name}/dark.png')
            """);
        foreach (string name in new[] { "twelve", "sixteen" })
        {
            folder.Run(name, $"{name}-same", Rewrite.Idle(), keepFormat: false);
            folder.Run(name, $"{name}-inverted", Rewrite.Inverter());
        }

        new FolderPurifier(folder["twelve"], folder["twelve-library"]).Run(_ => new FolderEdit((_, _) => { }, "idle"));
        using var pool = Pool.Open(folder["twelve"]);

        Assert.Equal(
            [(12, 13), (12, 254), (12, 254), (12, 254)], pool.Map("", image => (image.Bits, (int)image.Decode().Pixels.Max())));
        Python.RunCurrent(folder.Root, Preamble + """
            for name, white in dict(twelve=4095, sixteen=65535).items():
                for file in os.listdir(name):
                    before, png = read(f'{name}/{file}'), file[:-3] + 'png'
                    np.testing.assert_array_equal(read(f'{name}-same/{png}'), before)
                    np.testing.assert_array_equal(read(f'twelve-library/{png}'), read(f'twelve/{file}'))
                    np.testing.assert_allclose(read(f'{name}-inverted/{file}'), white - before, atol=white / 120)
            """);
    }
}
