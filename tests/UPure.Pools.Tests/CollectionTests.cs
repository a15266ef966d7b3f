namespace UPure.Pools.Tests;

/// <summary>Collections as their tools write them. Every fourth image is dropped, and those tools read the result.</summary>
public sealed class CollectionTests : IDisposable
{
    private const string Preamble = """
        import io, json, os, struct, tarfile, zipfile, numpy as np, pandas as pd, pyarrow as pa, pyarrow.parquet as pq
        from pathlib import Path
        from PIL import Image, ImageOps
        x, y = np.random.default_rng(0).integers(0, 256, (20, 16, 24, 3), 'u1'), np.arange(20) % 3
        kept = [row for row in range(20) if row % 4]
        def png(pixels):
            Image.fromarray(pixels).save(file := io.BytesIO(), 'PNG')
            return file.getvalue()
        def put(name, content):
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        def at(name):
            put(name, '')
            return name
        def add(tar, name, data, **fields):
            info = tarfile.TarInfo(name)
            [setattr(info, key, value) for key, value in dict(fields, size=len(data)).items()]
            tar.addfile(info, io.BytesIO(data))

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Hugging_Face_loads_the_output_whichever_file_states_its_rows()
    {
        Run("""
            import datasets as ds
            cells = [dict(bytes=png(image), path=None) for image in x]
            def card(root, **configs):
                put(f'{root}/README.md', '---\ndataset_info:\n' + ''.join(
                    f'- config_name: {name}\n  splits:\n  - name: train\n    num_bytes: 1\n    num_examples: {rows}\n' for name, (_, rows) in configs.items())
                    + 'configs:\n' + ''.join(
                    f'- config_name: {name}\n  data_files:\n  - split: train\n    path: {place}/train-*\n' for name, (place, _) in configs.items()) + '---\n')
            for name in 'configs/data', 'configs/more', 'infos/data':
                ds.Dataset.from_dict(dict(image=cells), ds.Features(image=ds.Image())).to_parquet(at(f'{name}/train-0.parquet'))
            card('configs', default=('data', 20), other=('more', 20))
            put('infos/dataset_infos.json', json.dumps(dict(default=dict(splits=dict(train=dict(name='train', num_bytes=1, num_examples=20))))))
            ds.Dataset.from_dict(dict(views=[[]] + [[cell] for cell in cells]), ds.Features(views=ds.List(ds.Image()))).to_parquet(at('lists/data/train-0.parquet'))
            card('lists', default=('data', 21))
            """);

        Filter("configs", "infos", "lists");

        Run("""
            from datasets import load_dataset
            assert [len(load_dataset(*name)['train']) for name in [['out/configs'], ['out/configs', 'other'], ['out/infos'], ['out/lists']]] == [15, 20, 15, 16]
            """);
    }

    [Fact]
    public void Odd_tables_and_archives_are_scanned_whole_and_keep_their_other_columns()
    {
        Run("""
            np.save(at('named/target_images.npy'), x)
            np.savez(at('features/data.npz'), train_features=x, train_labels=y)
            np.savez(at('fortran/data.npz'), x=x, y=pd.get_dummies(y).to_numpy('f4'))
            pq.write_table(pa.table(dict(jpg=[None] * 300 + list(map(png, x)), n=range(320))), at('late/0.parquet'))
            turn = dict(image=dict(_type='Image'), audio=dict(_type='Audio'))
            rows = [dict(image=dict(bytes=png(image), path=None), audio=dict(bytes=b'RIFF\0\0\0\0WAVEfmt ', path=None)) for image in x]
            pq.write_table(pa.table(dict(turn=rows)).replace_schema_metadata(dict(huggingface=json.dumps(dict(info=dict(features=dict(turn=turn)))))), at('audio/0.parquet'))
            class Geometry(pa.ExtensionType):
                def __init__(self): super().__init__(pa.binary(), 'geoarrow.wkb')
                def __arrow_ext_serialize__(self): return b'{}'
                @classmethod
                def __arrow_ext_deserialize__(cls, *_): return cls()
            points = pa.ExtensionArray.from_storage(Geometry(), pa.array([struct.pack('<BIdd', 1, 1, row, 0) for row in range(20)]))
            pq.write_table(pa.table(dict(image=list(map(png, x)), place=points)), at('places/0.parquet'))
            with tarfile.open(at('headers/a.tar'), 'w') as tar, tarfile.open(at('dots/pets-2024.tar'), 'w') as dots:
                for row, image in enumerate(x):
                    add(tar, f'{"é" * 60}/{row}.png', png(image), uid=2**32 - 2, pax_headers={'SCHILY.xattr.user.note': 'two\nlines'})
                    add(dots, f'{["cat", "dog"][row % 2]}.{row}.png', png(image))
            """);

        Filter("named", "features", "fortran", "late", "audio", "places", "headers", "dots");

        Run("""
            equal = np.testing.assert_array_equal
            equal(np.load('out/named/target_images.npy'), x[kept])
            equal(np.load('out/features/data.npz')['train_labels'], y[kept])
            equal(np.load('out/fortran/data.npz')['y'].argmax(1), y[kept])
            equal(pd.read_parquet('out/late/0.parquet').n, [*range(300), *(300 + row for row in kept)])
            for name in 'audio', 'places':
                assert pq.read_table(f'out/{name}/0.parquet').to_pylist() == pq.read_table(f'{name}/0.parquet').take(kept).to_pylist()
            for name in 'headers/a.tar', 'dots/pets-2024.tar':
                equal(tarfile.open(f'out/{name}').getnames(), np.array(tarfile.open(name).getnames())[kept])
            """);
    }

    [Fact]
    public void Rows_follow_images_that_they_name_by_number_by_folder_or_by_a_long_path()
    {
        Run("""
            for row, image in enumerate(x):
                put(f'numbers/img/{row}.jpg', png(image))
                put(f'cameras/cam{row % 2}/im{row // 2}.jpg', png(image))
            put('numbers/classes.csv', 'class_id,name\n0,ant\n1,bee\n2,cow\n')
            put('numbers/labels.txt', ''.join(f'{19 - row}\n' for row in range(20)))
            pd.DataFrame(dict(folder=[f'cam{row % 2}' for row in range(20)], file=[f'IM{row // 2}.JPG' for row in range(20)], row=range(20))).to_csv('cameras/meta.csv', index=False)
            for row in range(600):
                put(f'namesakes/{row}/image.jpg', png(x[0]))
            put('namesakes/all.csv', ''.join(f'/data/{row}/image.jpg,{row}\n' for row in range(600)))
            """);

        foreach (string name in new[] { "numbers", "cameras", "namesakes" })
        {
            Assert.Empty(folder.Run(name, $"out/{name}", Rewrite.Idle(), keepFormat: false, entry => entry.Index % 4 == 0).Written.Unverified);
        }

        Run("""
            assert Path('out/numbers/classes.csv').read_text() == Path('numbers/classes.csv').read_text()
            assert [19 - int(label) for label in open('out/numbers/labels.txt')] == sorted(int(path.stem) for path in Path('out/numbers/img').iterdir())
            rows = pd.read_csv('out/cameras/meta.csv').values
            assert len(rows) == 15 and all((np.asarray(Image.open(f'out/cameras/{place}/{file}')) == x[row]).all() for place, file, row in rows)
            rows = pd.read_csv('out/namesakes/all.csv', header=None)[0]
            assert len(rows) == 450 and all(os.path.exists(path.replace('/data', 'out/namesakes')) for path in rows)
            """);
    }

    [Fact]
    public void Boxes_fit_the_output_both_as_it_is_stored_and_upright()
    {
        Run("""
            for turn in range(1, 9):
                exif = Image.Exif()
                exif[0x0112] = turn
                Image.fromarray(x[turn] // 16 + np.arange(0, 240, 10, 'u1')[:, None]).save(at(f'coco/images/{turn}.jpg'), exif=exif, subsampling=0)
            put('coco/instances.json', json.dumps(dict(
                images=[dict(id=turn, file_name=f'{turn}.jpg') for turn in range(1, 9)], annotations=[dict(image_id=6, bbox=[20, 1, 3, 3])])))
            """);

        Assert.Empty(folder.Run("coco", "png", Rewrite.Inverter(), keepFormat: false).Written.Unverified);
        Assert.Empty(folder.Run("coco", "jpg", Rewrite.Inverter()).Written.Unverified);

        Assert.Contains("instances.json marks places", Assert.Throws<InputException>(() => folder.Run("coco", "small", Rewrite.Idle(12))).Message);
        Run("""
            for kind, error in dict(png=1, jpg=12).items():
                for image in json.load(open(f'{kind}/instances.json'))['images']:
                    before, after = Image.open(f'coco/images/{image["id"]}.jpg'), Image.open(f'{kind}/images/{image["file_name"]}')
                    for view in (lambda same: same), ImageOps.exif_transpose:
                        np.testing.assert_allclose(np.asarray(view(after), int), 255 - np.asarray(view(before), int), atol=error)
            """);
    }

    [Fact]
    public void What_cannot_be_carried_over_is_named()
    {
        Run("""
            np.savez(at('records/data.npz'), x=x, meta=pd.DataFrame(dict(name=y.astype(str).astype(object))).to_records())
            np.savez(at('video/data.npz'), x=x, clips=x.reshape(2, 10, 16, 24, 3))
            np.savez(at('indices/data.npz'), x=x, train_idx=np.arange(3, 15))
            np.savez(at('pairs/data.npz'), low=x, high=x)
            with tarfile.open(at('names/a.tar'), 'w', format=tarfile.GNU_FORMAT, encoding='gbk') as tar:
                [add(tar, f'{place}/1.png', png(x[0])) for place in ('a', 'b', '猫', '马')]
            for row, image in enumerate(x):
                put(f'sides/left/{row}.png', png(image)), put(f'sides/right/{row}.png', png(image)), put(f'joined/{row}.png', png(image))
            put('joined/all.json', json.dumps(dict(images=[dict(n=row, file=f'{row}.png') for row in range(20)], notes=[dict(of=0)] * 30)))
            put('pointer/a.png', png(x[0])), put('pointer/b.png', png(x[0])), put('pointer/c.png', 'version https://git-lfs.github.com/spec/v1\n')
            big = pa.DictionaryArray.from_arrays([0] * 4000, [png(x[0]) + bytes(10 << 20)])
            pq.write_table(pa.table(dict(image=big)), 'bomb.parquet', dictionary_pagesize_limit=1 << 30, write_statistics=False)
            """);
        string Complaints(string name) => folder.Run(name, $"out/{name}", Rewrite.Idle(), drop: entry => entry.Index == 0) is var (written, faults)
            ? string.Join('\n', written.Unverified.Concat(faults.Select(fault => fault.Message)))
            : "";

        Assert.Contains("meta.npy is cut short, holds Python objects", Complaints("records"));
        Assert.Contains("clips.npy may hold images, but was not scanned", Complaints("video"));
        Assert.Contains("train_idx.npy seems to label or select images", Complaints("indices"));
        Assert.All(["pairs", "sides"], name => Assert.Contains("may be pairs", Complaints(name)));
        Assert.Contains("all.json may name images", Complaints("joined"));
        Assert.Contains("its name is not in UTF-8", Complaints("names"));
        Assert.Contains("git lfs pull", Complaints("pointer"));
        Assert.Contains("200 times its size", Assert.Throws<InputException>(() => Pool.Open(folder["bomb.parquet"])).Message);
    }

    private void Run(string script) => Python.RunCurrent(folder.Root, Preamble + script);

    private void Filter(params string[] names) => Assert.All(names, name =>
    {
        var (written, faults) = folder.Run(name, $"out/{name}", drop: entry => entry.Index is < 20 && entry.Index % 4 == 0);
        Assert.Empty(written.Unverified.Concat(faults.Select(fault => fault.Message)));
    });
}
