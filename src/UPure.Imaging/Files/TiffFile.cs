using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using SkiaSharp;

namespace UPure.Imaging;

/// <summary>TIFF with whole numbers of up to 16 bits, through LibTiff.</summary>
internal static class TiffFile
{
    // LibTiff's own handler prints to standard error.
    static TiffFile() => Tiff.SetErrorHandler(new Silence());

    public static bool HasSignature(ReadOnlySpan<byte> start) =>
        start is [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..];

    /// <summary>The channels are 3 unless the file says grey.</summary>
    public static ImageShape ShapeOf(ReadOnlySpan<byte> file) =>
        With(file, tiff => OrientationOf(tiff).Upright(Field(tiff, TiffTag.PHOTOMETRIC) <= (int)Photometric.MINISBLACK ? 1 : 3));

    public static SKEncodedOrigin OriginOf(ReadOnlySpan<byte> file) => With(file, tiff => OrientationOf(tiff).Origin);

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static Raster Read(ReadOnlySpan<byte> file, string name) => With(file, tiff =>
    {
        int bits = Field(tiff, TiffTag.BITSPERSAMPLE), samples = Field(tiff, TiffTag.SAMPLESPERPIXEL);
        bool unsigned = (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT) is SampleFormat.UINT or SampleFormat.VOID;
        if (bits > 16 || !unsigned || samples > 4)
        {
            throw new InputException(
                $"{name}: this TIFF holds floating-point, signed or 32-bit values, or more than four channels, " +
                "which are not read. Save it as grey or RGB with 8 or 16 bits.");
        }

        if (!tiff.IsCodecConfigured((Compression)Field(tiff, TiffTag.COMPRESSION)))
        {
            throw new InputException($"{name}: this TIFF's compression is not read. Save it with LZW or Deflate, or as PNG.");
        }

        if ((Photometric)Field(tiff, TiffTag.PHOTOMETRIC) <= Photometric.MINISBLACK && samples > 2)
        {
            throw new InputException(
                $"{name}: this TIFF has {samples} bands that are not red, green and blue. Save it as grey or RGB.");
        }

        bool plain = bits >= 8 && (Photometric)Field(tiff, TiffTag.PHOTOMETRIC) switch
        {
            Photometric.MINISBLACK => samples <= 2,
            Photometric.RGB => samples >= 3,
            _ => false,
        };
        var raster = plain ? Stored(tiff, bits, samples) : Converted(tiff);
        while (tiff.ReadDirectory())
        {
            if ((Field(tiff, TiffTag.SUBFILETYPE) & (int)(FileType.REDUCEDIMAGE | FileType.MASK)) == 0)
            {
                throw new InputException($"{name}: this TIFF has several pages. Save the pages you need as single images.");
            }
        }

        return raster;
    });

    public static byte[] Encode(Raster raster)
    {
        using var output = new MemoryStream();
        using (var tiff = Tiff.ClientOpen("", "w", output, new TiffStream()))
        {
            tiff.SetField(TiffTag.IMAGEWIDTH, raster.Shape.Width);
            tiff.SetField(TiffTag.IMAGELENGTH, raster.Shape.Height);
            tiff.SetField(TiffTag.BITSPERSAMPLE, raster.White > byte.MaxValue ? 16 : 8);
            tiff.SetField(TiffTag.SAMPLESPERPIXEL, raster.Planes);
            tiff.SetField(TiffTag.PHOTOMETRIC, raster.Shape.Channels == 1 ? Photometric.MINISBLACK : Photometric.RGB);
            tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(TiffTag.COMPRESSION, Compression.LZW);
            tiff.SetField(TiffTag.PREDICTOR, Predictor.HORIZONTAL);
            tiff.SetField(TiffTag.ROWSPERSTRIP, 64);
            if (raster.Planes > raster.Shape.Channels)
            {
                tiff.SetField(TiffTag.EXTRASAMPLES, 1, new[] { (short)ExtraSample.UNASSALPHA });
            }

            byte[] line = new byte[tiff.ScanlineSize()];
            for (int row = 0; row < raster.Shape.Height; row++)
            {
                raster.Interleave(row, line, bigEndian: false);
                tiff.WriteScanline(line, row);
            }
        }

        return output.ToArray();
    }

    private static T With<T>(ReadOnlySpan<byte> file, Func<Tiff, T> read)
    {
        try
        {
            using var tiff = Tiff.ClientOpen("", "r", new MemoryStream(file.ToArray()), new TiffStream());
            return read(tiff ?? throw new InvalidDataException());
        }
        catch (Exception fault) when (fault is not (InputException or InvalidDataException))
        {
            // LibTiff answers damage with any kind of exception.
            throw new InvalidDataException(null, fault);
        }
    }

    private static int Field(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    private static Orientation OrientationOf(Tiff tiff) => new(
        (SKEncodedOrigin)Math.Clamp(Field(tiff, TiffTag.ORIENTATION), 1, 8),
        Field(tiff, TiffTag.IMAGEWIDTH),
        Field(tiff, TiffTag.IMAGELENGTH));

    /// <summary>Grey or RGB as it is stored: in strips or tiles, with the channels together or apart.</summary>
    private static Raster Stored(Tiff tiff, int bits, int samples)
    {
        var orientation = OrientationOf(tiff);
        var (_, width, height) = orientation;
        bool tiled = tiff.IsTiled();
        int together = Field(tiff, TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE ? 1 : samples;
        int across = tiled ? Field(tiff, TiffTag.TILEWIDTH) : width;
        int down = tiled ? Field(tiff, TiffTag.TILELENGTH) : (int)Math.Min((uint)Field(tiff, TiffTag.ROWSPERSTRIP), height);
        if (across <= 0 || down <= 0 || (long)across * down > Math.Max(1 << 24, 4L * width * height))
        {
            throw new InvalidDataException();
        }

        // A fourth sample that the file does not call alpha is padding, or a band such as infrared.
        var extra = samples % 2 == 0 && tiff.GetField(TiffTag.EXTRASAMPLES) is [var count, var kinds] && count.ToInt() > 0
            ? (ExtraSample)kinds.ToShortArray()[0]
            : ExtraSample.UNASSALPHA;
        bool padded = extra == ExtraSample.UNSPECIFIED;
        int kept = padded ? samples - 1 : samples, rowBytes = (int)(((long)across * together * bits + 7) / 8), piece = 0;
        byte[] block = new byte[checked(rowBytes * down + 2)];
        ushort[] values = new ushort[kept * width * height];
        var corners =
            from first in Enumerable.Range(0, samples / together)
            from row in Enumerable.Range(0, (height + down - 1) / down)
            from column in Enumerable.Range(0, (width + across - 1) / across)
            select (first, row * down, column * across);
        foreach (var (first, top, left) in corners)
        {
            int rows = Math.Min(down, height - top), columns = Math.Min(across, width - left);
            int read = tiled ? tiff.ReadEncodedTile(piece++, block, 0, -1) : tiff.ReadEncodedStrip(piece++, block, 0, -1);
            for (int row = 0; row < rows; row++)
            {
                var line = read >= rows * rowBytes ? block.AsSpan(row * rowBytes) : throw new InvalidDataException();
                for (int at = 0; at < columns * together; at++)
                {
                    if (first + at % together < kept)
                    {
                        int pixel = (top + row) * width + left + at / together;
                        values[kept * pixel + first + at % together] = Sample(line, at, bits);
                    }
                }
            }
        }

        int white = bits == 8 ? byte.MaxValue : ushort.MaxValue;
        for (int at = 0; extra == ExtraSample.ASSOCALPHA && at < values.Length; at++)
        {
            // The colours were multiplied by their alpha.
            int alpha = values[at / kept * kept + kept - 1];
            values[at] = at % kept == kept - 1 || alpha == 0
                ? values[at] : (ushort)Math.Min(white, (long)values[at] * white / alpha);
        }

        return Raster.OfInterleaved(values, orientation, white) with { HasLostBand = padded };
    }

    private static ushort Sample(ReadOnlySpan<byte> line, int index, int bits)
    {
        int at = index * bits / 8, window = bits == 16 ? 0 : (line[at] << 16) | (line[at + 1] << 8) | line[at + 2];
        return bits == 16
            ? MemoryMarshal.Read<ushort>(line[at..])
            : (ushort)((window >> (24 - bits - index * bits % 8)) & ((1 << bits) - 1));
    }

    /// <summary>Palettes, bilevel, CMYK and YCbCr.</summary>
    private static Raster Converted(Tiff tiff)
    {
        var orientation = OrientationOf(tiff);
        int[] pixels = new int[orientation.Width * orientation.Height];

        // Asking for the file's own orientation leaves all turning to us: LibTiff only flips.
        var stored = (BitMiracle.LibTiff.Classic.Orientation)orientation.Origin;
        var rgba = tiff.ReadRGBAImageOriented(orientation.Width, orientation.Height, pixels, stored, stopOnError: true)
            ? new RgbaPixels(MemoryMarshal.AsBytes(pixels.AsSpan()), orientation)
            : throw new InvalidDataException();
        bool grey = (Photometric)Field(tiff, TiffTag.PHOTOMETRIC) is <= Photometric.MINISBLACK or Photometric.PALETTE
            && rgba.IsGrey();
        return Raster.Of(rgba.ToPicture(grey ? 1 : 3, mayBeClear: true));
    }

    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
