using UPure.Imaging;

namespace UPure.Detection.Tests;

/// <summary>The vector code against plain loops.</summary>
public sealed class KernelTests
{
    [Theory]
    [InlineData(144, false)]
    [InlineData(784, false)]
    [InlineData(4096, true)]
    public void Products_of_sketches_are_exact(int length, bool extreme)
    {
        var random = new RandomStream(length);
        sbyte[][] rows = [.. Enumerable.Range(0, 7).Select(row =>
            Enumerable.Range(0, length).Select(_ => (sbyte)(extreme ? 7 - 14 * (row % 2) : random.Next(15) - 7)).ToArray())];
        var sketches = new Sketches(rows.Length, length);
        foreach (var (index, row) in rows.Index())
        {
            sketches.Set(index, row);
        }

        int[] products = new int[4 * 5];
        sketches.Multiply(2, 5, sketches, 1, products);

        Assert.Equal(
            products.Select((_, at) => rows[2 + at / 4].Zip(rows[1 + at % 4], (one, other) => one * other).Sum()), products);
        Assert.Equal(products[0], Sketches.Product(sketches[2], sketches[1]));
    }

    [Fact]
    public void A_stamp_is_found_where_brute_force_finds_it()
    {
        var random = new RandomStream(1);
        byte[] Levels(int count) => [.. Enumerable.Range(0, count).Select(_ => (byte)random.Next(256))];
        for (int trial = 0; trial < 30; trial++)
        {
            var shape = new ImageShape(1, 12 + random.Next(30), 12 + random.Next(30));
            var (picture, rows, columns) = (new Picture(shape, Levels(shape.Size)), 3 + random.Next(8), 3 + random.Next(8));
            var template = new PatchTemplate(PlaneKind.Luma, rows, columns, Levels(rows * columns));
            using var store = new ViewStore([], enlarge: false);
            store.Add(0, new(picture));

            var match = template.ClosestIn(store.Views([0], 0, default)[0], 0);

            float DistanceAt(int top, int left) => (float)template.Levels
                .Select((level, at) => Math.Abs(level - picture.Pixels[(top + at / columns) * shape.Width + left + at % columns]))
                .Average();
            var all = from top in Enumerable.Range(0, shape.Height - rows + 1)
                      from left in Enumerable.Range(0, shape.Width - columns + 1)
                      select DistanceAt(top, left);
            Assert.Equal(all.Min(), match.Distance, 1e-3f);
            Assert.Equal(match.Distance, DistanceAt(match.Spot.Top, match.Spot.Left), 1e-3f);
        }
    }

    [Theory]
    [InlineData(12, 12)]
    [InlineData(28, 33)]
    public void The_peaks_of_a_periodogram_are_its_local_maxima(int height, int width)
    {
        var (random, spectrum) = (new RandomStream(2), new Periodogram(height, width));
        spectrum.Add([.. Enumerable.Range(0, height * width).Select(_ => (float)random.NextGaussian())], 1f / (height * width));

        var cells = from row in Enumerable.Range(0, spectrum.Rows)
                    from column in Enumerable.Range(0, spectrum.Columns)
                    select (row, column);
        Assert.Equal(
            cells.Where(at => spectrum[at.row, at.column] >= 2 && spectrum.IsPeak(at.row, at.column)), spectrum.Peaks(2));
    }

    [Fact]
    public void A_spool_gives_back_what_it_was_given_from_memory_and_from_disk()
    {
        using var spool = new Spool(memory: 8 << 20);
        byte[][] records = [.. Enumerable.Range(0, 12).Select(index => new byte[1_000_003 + index])];
        long[] addresses = new long[records.Length];
        Parallel.For(0, records.Length, index =>
        {
            new Random(index).NextBytes(records[index]);
            spool.Write(addresses[index] = spool.Reserve(records[index].Length), records[index]);
        });

        Assert.All(records.Index(), record =>
        {
            byte[] read = new byte[record.Item.Length];
            spool.Read(addresses[record.Index], read);
            Assert.True(read.AsSpan().SequenceEqual(record.Item));
        });
    }
}
