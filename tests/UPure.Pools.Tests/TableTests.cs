namespace UPure.Pools.Tests;

/// <summary>NumPy and PyArrow write each table, and judge what becomes of it.</summary>
public sealed class Tables : IDisposable
{
    public const string Preamble = """
        import datetime, decimal, io, json, os, numpy as np, pyarrow as pa, pyarrow.parquet as pq
        from PIL import Image
        x = np.random.default_rng(0).integers(0, 256, (12, 32, 32, 3), 'u1')
        y, planar = np.arange(12) % 3, x.transpose(0, 3, 1, 2).copy()
        kept = [row for row in range(12) if row not in (1, 7)]
        def png(pixels):
            file = io.BytesIO()
            Image.fromarray(pixels).save(file, 'PNG')
            return file.getvalue()

        """;

    private const string Script = Preamble + """
        np.save('last.npy', x)
        np.save('first.npy', planar)
        np.save('flat.npy', planar.reshape(12, -1))
        np.save('unit.npy', (planar / 255).astype('f4'))
        np.save('signed.npy', (x / 127.5 - 1).astype('>f8'))
        np.save('wide.npy', x.astype('i8'))
        np.save('twelve.npy', x.astype('u2') * 16 + x // 16)
        np.savez_compressed('keras.npz', y_train=y[:, None], x_train=x, x_test=x, y_test=2 - y, names=['a', 'bb'])
        np.savez('unnamed.npz', x, np.eye(3)[y])
        np.savez('text.npz', images=x, labels=np.array(['ant', 'bée', 'cow'])[y], masks=x[..., 0] // 128)
        os.mkdir('corrupted')
        for name, array in dict(fog=x, snow=255 - x, labels=y).items():
            np.save(f'corrupted/{name}.npy', array)
        os.mkdir('cifar')
        np.column_stack([y, planar.reshape(12, -1)]).astype('u1').tofile('cifar/data_batch_1.bin')
        open('cifar/batches.meta.txt', 'w').write('ant\nbee\ncow\n\n')
        np.column_stack([y + 7, y, planar.reshape(12, -1)]).astype('u1').tofile('train.bin')
        table = pa.table({
            'image': [{'bytes': png(image), 'path': None} for image in x], 'label': y,
            'boxes': [None if row == 2 else [{'at': [1.5] * (row % 3), 'hard': row % 2 == 0}] * (row % 4) for row in range(12)],
            'when': pa.array([datetime.datetime(2020, 1, 1 + row) for row in range(12)], pa.timestamp('ns', 'Europe/Oslo')),
            'price': [decimal.Decimal(row) / 4 for row in range(12)], 'half': np.arange(12, dtype='f2'), 'nothing': pa.nulls(12),
            'kind': pa.array(['x', 'y', ''] * 4).dictionary_encode(), 'tags': pa.array([[('k', row)] for row in range(12)], pa.map_(pa.string(), pa.uint8())),
            'mask': [png(image[..., 0] // 128) for image in x],
        }).replace_schema_metadata({'huggingface': json.dumps({'info': {'features': {'label': {'names': ['ant', 'bee', 'cow'], '_type': 'ClassLabel'}}}})})
        pq.write_table(table, 'train.parquet', row_group_size=5, compression='zstd')
        pq.write_table(pa.table({'views': [[png(x[row]), png(x[row + 6])] for row in range(6)] + [[]], 'id': range(7)}), 'views.parquet')
        pq.write_table(table.select(['image', 'label']), 'checked.parquet', row_group_size=4, write_page_checksum=True, use_dictionary=False, write_statistics=False)
        start = pq.ParquetFile('checked.parquet').metadata.row_group(1).column(0).data_page_offset
        with open('checked.parquet', 'r+b') as file:
            file.seek(start + 500)
            file.write(b'damage')
        os.mkdir('listed')
        for row in range(3):
            Image.fromarray(x[row]).save(f'listed/{row}.jpg')
        pq.write_table(pa.table({'file_name': ['0.jpg', '1.jpg', '2.jpg'], 'label': [5, 6, 7]}), 'listed/metadata.parquet')
        np.save('fortran.npy', np.asfortranarray(x))
        np.save('features.npy', np.zeros((12, 1024), 'f4'))
        np.savez('objects.npz', x=x, labels=np.array([{}] * 12))
        planar.tofile('planes')
        """;

    private readonly TempFolder folder = new();
    private readonly Lazy<string> written;

    public Tables() => written = new(() => Python.RunCurrent(folder.Root, Script));

    internal TempFolder Folder => written.Value is null ? null! : folder;

    public void Dispose() => folder.Dispose();
}

public sealed class TableTests(Tables tables) : IClassFixture<Tables>
{
    private static readonly string[] Plain =
        ["last.npy", "first.npy", "flat.npy", "unit.npy", "signed.npy", "wide.npy", "twelve.npy"];
    private static readonly string[] Labeled =
        ["keras.npz", "unnamed.npz", "text.npz", "corrupted", "cifar", "train.bin", "train.parquet"];

    public static TheoryData<string> All => [.. Plain, .. Labeled];

    private TempFolder Folder => tables.Folder;

    [Theory]
    [MemberData(nameof(All))]
    public void Every_layout_and_type_gives_the_same_images(string name)
    {
        using var pool = Pool.Open(Folder[name]);

        var pixels = pool.Map("", image => image.Decode().Pixels, [.. Enumerable.Range(0, 12)]);

        Assert.Equal(File.ReadAllBytes(Folder["planes"]), pixels.SelectMany(image => image!).ToArray());
        Assert.Empty(pool.Faults);
    }

    [Theory]
    [InlineData("keras.npz", "x_train.npy#1 1 1 train; x_test.npy#11 0 0 test")]
    [InlineData("unnamed.npz", "arr_0.npy#1 1 1 ; arr_0.npy#11 2 2 ")]
    [InlineData("text.npz", "images.npy#1  bée ; images.npy#11  cow ")]
    [InlineData("corrupted", "fog.npy#1 1 1 ; snow.npy#11 2 2 ")]
    [InlineData("cifar", "data_batch_1.bin#1 1 bee train; data_batch_1.bin#11 2 cow train")]
    [InlineData("train.bin", "train.bin#1 1 1 train; train.bin#11 2 2 train")]
    [InlineData("train.parquet", "train.parquet#1 1 bee train; train.parquet#11 2 cow train")]
    public void Rows_have_their_labels_and_splits(string name, string secondAndLast)
    {
        using var pool = Pool.Open(Folder[name]);

        Assert.Equal(
            secondAndLast,
            string.Join("; ", new[] { pool.Entries[1], pool.Entries[^1] }.Select(
                entry => $"{entry.Name} {entry.Label} {entry.Class} {entry.Split}")));
    }

    [Fact]
    public void Dropped_rows_and_edits_leave_all_else_as_it_was()
    {
        foreach (string name in Plain.Concat(Labeled))
        {
            var (written, faults) = Folder.Run(name, $"out/{name}", Rewrite.Inverter(), drop: entry => entry.Index is 1 or 7);
            Assert.Empty(written.Unverified.Concat(faults.Select(fault => fault.Message)));
        }

        Folder.Run("views.parquet", "out", drop: entry => entry.Name == "views.parquet#2/views/1");
        Folder.Run("listed", "out/listed", Rewrite.Idle(), keepFormat: false, entry => entry.Index == 1);
        Folder.Run("unit.npy", "out/same.npy", Rewrite.Idle());
        Folder.Run("unnamed.npz", "out/small.npz", Rewrite.Idle(size: 16));

        Python.RunCurrent(Folder.Root, Tables.Preamble + """
            equal = np.testing.assert_array_equal
            for name, expected in dict(last=255 - x, first=255 - planar, flat=255 - planar.reshape(12, -1), unit=1 - planar / 255, signed=1 - x / 127.5, wide=255 - x).items():
                ours = np.load(f'out/{name}.npy')
                assert ours.dtype == np.load(f'{name}.npy').dtype
                np.testing.assert_allclose(ours, expected[kept], atol=1e-6)
            np.testing.assert_allclose(np.load('out/twelve.npy'), 4095 - np.load('twelve.npy')[kept], atol=2)
            equal(np.load('out/same.npy'), np.load('unit.npy'))
            keras, unnamed, text = (np.load(f'out/{name}.npz') for name in ('keras', 'unnamed', 'text'))
            assert keras.files == ['y_train', 'x_train', 'x_test', 'y_test', 'names']
            for ours, expected in [
                (keras['x_train'], 255 - x[kept]), (keras['y_train'], y[kept, None]), (keras['x_test'], 255 - x), (keras['y_test'], 2 - y),
                (keras['names'], ['a', 'bb']), (unnamed['arr_1'], np.eye(3)[y[kept]]), (text['labels'], np.load('text.npz')['labels'][kept]),
                (text['masks'], x[kept, ..., 0] // 128), (np.load('out/corrupted/snow.npy'), x[kept]), (np.load('out/corrupted/labels.npy'), y[kept]),
                (np.load('out/small.npz')['arr_0'], [Image.fromarray(image).resize((16, 16), Image.BILINEAR) for image in x]),
                (np.fromfile('out/cifar/data_batch_1.bin', 'u1'), np.column_stack([y, 255 - planar.reshape(12, -1)])[kept].ravel()),
                (np.fromfile('out/train.bin', 'u1'), np.column_stack([y + 7, y, 255 - planar.reshape(12, -1)])[kept].ravel()),
            ]:
                equal(ours, expected)
            before, after = pq.read_table('train.parquet'), pq.read_table('out/train.parquet')
            assert after.schema.equals(before.schema, check_metadata=True)
            assert after.drop_columns('image').to_pylist() == before.drop_columns('image').take(kept).to_pylist()
            equal([Image.open(io.BytesIO(image['bytes'])) for image in after['image'].to_pylist()], 255 - x[kept])
            layout = pq.ParquetFile('out/train.parquet').metadata
            assert (layout.num_row_groups, layout.row_group(0).column(0).compression) == (3, 'ZSTD')
            assert pq.read_table('out/views.parquet').to_pylist() == pq.read_table('views.parquet').take([0, 1, 3, 4, 5, 6]).to_pylist()
            assert pq.read_table('out/listed/metadata.parquet').to_pydict() == {'file_name': ['0.png', '2.png'], 'label': [5, 7]}
            """);
    }

    [Fact]
    public void The_rows_of_a_damaged_page_are_named_and_the_rest_is_written()
    {
        var (_, faults) = Folder.Run("checked.parquet", "mended.parquet", Rewrite.Inverter());
        using var mended = Pool.Open(Folder["mended.parquet"]);

        Assert.Equal(Enumerable.Range(4, 4).Select(row => $"checked.parquet#{row}"), faults.Select(fault => fault.Path));
        Assert.Equal([0, 1, 2, 0, 2, 0, 1, 2], mended.Entries.Select(entry => entry.Label));
    }

    [Theory]
    [InlineData("train.parquet")]
    [InlineData("keras.npz")]
    [InlineData("last.npy")]
    public void Damage_anywhere_in_a_table_is_a_fault_and_no_crash(string name)
    {
        byte[] whole = File.ReadAllBytes(Folder[name]);
        var random = new RandomStream(1);
        for (int trial = 0; trial < 40; trial++)
        {
            using var scratch = new TempFolder();
            byte[] bytes = trial == 0 ? whole[..(whole.Length / 2)] : [.. whole];

            // Headers lie at the start, and directories at the end.
            int place = (trial % 3) switch
            {
                0 => random.Next(bytes.Length),
                1 => random.Next(128),
                _ => bytes.Length - 1 - random.Next(4000),
            };
            bytes[place] ^= (byte)(1 << random.Next(8));
            scratch.Write($"in/{name}", bytes);
            scratch.Save("in/good.png", Pictures.Scene(0));

            var (written, faults) = scratch.Run("in", "out", Rewrite.Inverter());

            Assert.NotNull(written.Fidelities[0]);
            Assert.True(trial > 0 || faults.Single().Path == name);
        }
    }

    [Theory]
    [InlineData("fortran.npy", "ascontiguousarray")]
    [InlineData("features.npy", "holds no images")]
    [InlineData("planes", "of a kind that is not read")]
    public void What_cannot_be_read_is_refused_with_the_remedy(string name, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Pool.Open(Folder[name])).Message);

    [Fact]
    public void Labels_that_cannot_follow_their_rows_are_not_written_out_of_step()
    {
        Assert.Contains("holds Python objects",
            Folder.Run("objects.npz", "fewer.npz", drop: entry => entry.Index == 0).Faults.Single().Message);
        Assert.Equal(["x.npy"], Archives.Names(Folder["fewer.npz"]));
        Assert.Contains(
            "give the folder", Folder.Run("last.npy", "fewer.npy", drop: entry => entry.Index == 0).Written.Warnings.Single());
    }

    [Fact]
    public void CIFAR_holds_one_size() =>
        Assert.Contains("32×32 images only",
            Assert.Throws<InputException>(() => Folder.Run("cifar", "resized", Rewrite.Idle(size: 16))).Message);
}
