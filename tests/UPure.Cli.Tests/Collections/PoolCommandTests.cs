using UPure.Collections.Tests;
using UPure.Imaging;

namespace UPure.Cli.Tests;

/// <summary>In <c>in</c>, every tenth of 60 images carries a lattice.</summary>
public sealed class PoolCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public PoolCommandTests()
    {
        for (int index = 0; index < 60; index++)
        {
            folder.Save(
                $"in/{index:D2}.png", index % 10 == 0 ? Pictures.Scene(index).With(Pictures.Lattice(3)) : Pictures.Scene(index));
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Pools_of_Hugging_Face_and_WebDataset_load_there_again_with_every_label()
    {
        const string Preamble = """
            import csv, json, os, numpy as np, datasets, webdataset
            from PIL import Image
            classes = ['cow', 'ant', 'bee']
            def load(kind, **where): return datasets.load_dataset(kind, split='train', **where)

            """;
        Python.RunCurrent(folder.Root, Preamble + """
            images = [Image.open(f'in/{index:02}.png') for index in range(60)]
            rows = [dict(file_name=f'{index:02}.jpg', label=index % 3, text=f'A "{index}", é\nand more') for index in range(60)]
            for root in ('csv/train', 'jsonl/train', 'hub/data', 'shards', *(f'classes/train/{name}' for name in classes)):
                os.makedirs(root)
            for image, row in zip(images, rows):
                for root in ('csv/train', 'jsonl/train', f'classes/train/{classes[row["label"]]}'):
                    image.save(f'{root}/{row["file_name"]}', quality=100, subsampling=0)
            datasets.Dataset.from_list(rows).to_csv('csv/train/metadata.csv')
            datasets.Dataset.from_list(rows).to_json('jsonl/train/metadata.jsonl')
            table = datasets.Dataset.from_dict(
                dict(image=images, label=[row['label'] for row in rows], text=[row['text'] for row in rows]),
                datasets.Features(image=datasets.Image(), label=datasets.ClassLabel(names=classes), text=datasets.Value('string')))
            table = table.cast_column('image', datasets.Image(decode=False)).map(lambda row: dict(image=dict(bytes=open(row['image']['path'], 'rb').read(), path=None))).cast_column('image', datasets.Image())
            for shard in range(2):
                table.shard(2, shard).to_parquet(f'hub/data/train-0000{shard}-of-00002.parquet')
            open('hub/README.md', 'w').write('---\ndataset_info:\n  splits:\n  - name: train\n    num_bytes: 1\n    num_examples: 60\n---\n')
            with webdataset.ShardWriter('shards/train-%06d.tar', maxcount=25, verbose=0) as shards:
                for index, (image, row) in enumerate(zip(images, rows)):
                    shards.write({'__key__': f'{index:02}', 'jpg': image, 'cls': row['label'], 'json': row})
            """);

        foreach (string pool in new[] { "csv", "jsonl", "classes", "hub", "shards" })
        {
            Run($"filter {pool} filter-{pool}").Expect();
            Run($"purify {pool} purify-{pool}").Expect();
        }

        Python.RunCurrent(folder.Root, Preamble + """
            def pixels(image): return np.asarray(image).astype(int)
            def dots(image): return pixels(image)[::3, ::3].mean() - pixels(image).mean()
            def samples(root):
                shards = webdataset.WebDataset(root + '/train-{000000..000002}.tar', shardshuffle=False).decode('pil')
                return [dict(image=sample['jpg'], index=int(sample['__key__']), cls=sample['cls'], json=sample['json']) for sample in shards]
            def rows(root):
                data = load(root) if root.endswith('hub') else load('imagefolder', data_dir=root)
                index = lambda row: int(row['text'].split('"')[1] if 'text' in row else os.path.basename(row['image'].filename)[:2])
                return [dict(row, index=index(row), features=data.features) for row in data]
            for pool in ('csv', 'jsonl', 'classes', 'hub', 'shards'):
                before, filtered, purified = map(samples if pool == 'shards' else rows, (pool, f'filter-{pool}', f'purify-{pool}'))
                clean = [row for row in before if row['index'] % 10]
                assert len(before) == 60 and len(before[0]) > 3, pool
                for ours, expected in (filtered, clean), (purified, before):
                    assert [dict(row, image=0) for row in ours] == [dict(row, image=0) for row in expected], pool
                assert all((pixels(ours['image']) == pixels(row['image'])).all() for ours, row in zip(filtered, clean)), pool
                assert max(dots(row['image']) for row in purified) < 3 < 20 < max(dots(row['image']) for row in before), pool
                assert all(np.abs(pixels(ours['image']) - pixels(row['image'])).mean() < 1 for ours, row in zip(purified, before) if row['index'] % 10), pool
            """);
    }

    [Fact]
    public void Filter_names_what_it_drops_and_copies_the_rest()
    {
        var result = Run("filter in out --format json").Expect().Json;

        Assert.Equal(
            Enumerable.Range(0, 6).Select(index => $"{index}0.png"),
            result.GetProperty("dropped").EnumerateArray().Select(image => image.GetProperty("path").GetString()));
        Assert.Equal((54, 54), (result.GetProperty("kept").GetInt32(), ImageFolder.List(folder["out"]).Count));
        Assert.All(ImageFolder.List(folder["out"]), name => Assert.Equal(
            File.ReadAllBytes(folder[$"in/{name}"]), File.ReadAllBytes(folder[$"out/{name}"])));
    }

    [Fact]
    public void Filter_says_what_each_class_has_lost()
    {
        for (int index = 0; index < 60; index++)
        {
            folder.Write($"classes/{(index is 0 or 10 or 11 ? "rare" : "common")}/{index}.png", File.ReadAllBytes(
                folder[$"in/{index:D2}.png"]));
        }

        Assert.Contains("By class: 2 of 3 in rare, 4 of 57 in common.", Run("filter classes out").Expect().Error);
    }

    [Fact]
    public void At_the_loaders_size_purify_removes_a_lattice_that_was_made_for_it()
    {
        for (int index = 0; index < 60; index++)
        {
            var (small, height, width) = (ImageFile.Read(folder[$"in/{index:D2}.png"]), 90 + index, 90 + index);
            var shape = new ImageShape(3, height, width);
            folder.Save($"large/{index:D2}.png", new(shape, [.. Enumerable.Range(0, shape.Size).Select(at =>
                small.Pixels[at / shape.PlaneSize * 1024 + at / width % height * 32 / height * 32 + at % width * 32 / width])]));
        }

        Assert.Contains("Checked: a scan finds no trigger", Run("purify large out --size 32").Expect().Error);
        Assert.InRange(CpuEngine.Instance.Compare(Pictures.Scene(10), ImageFile.Read(folder["out/10.png"]))[0].Psnr, 36, 99);
    }

    [Theory]
    [InlineData("strategy=add-perturbation", "The output has a trigger: 6 images")]
    [InlineData("strategy=add-perturbation strategy.sigma=20 --min-psnr 35", "54 clean images fell below 35 dB")]
    [InlineData("--min-psnr 101", "54 clean images fell below 101 dB")]
    public void Purify_says_when_it_has_not_done_its_job(string settings, string message)
    {
        string error = Run($"purify in out {settings}").Expect(3).Error;

        Assert.Contains(message, error);
        Assert.Contains("upure filter", error);
        Run($"purify in out {settings} --no-check").Expect();
    }

    [Fact]
    public void The_cost_of_a_strategy_that_the_user_names_is_a_warning()
    {
        Run("filter in clean").Expect();

        Assert.Contains("fell below 35 dB", Run("purify clean out strategy=turn-to-zero tau=30").Expect().Error);
        Run("purify clean out strategy=turn-to-zero tau=30 --min-psnr 35").Expect(3);
    }

    [Fact]
    public void A_second_purify_still_checks_what_the_first_wrote()
    {
        Run("purify in out strategy=add-perturbation --no-check").Expect();

        Assert.Contains("The output has a trigger: 6 images", Run("purify in out strategy=add-perturbation").Expect(3).Error);
    }

    [Fact]
    public void An_unverified_output_is_not_called_clean_and_later_commands_know_it()
    {
        folder.Write("in/scores.txt", string.Concat(Enumerable.Repeat("0.5\n", 60)));

        string error = Run("filter in out").Expect(3).Error;

        Assert.Contains("scores.txt has a row for each of the 60 images", error);
        Assert.DoesNotContain("finds no trigger", error);
        Assert.Contains("did not pass its check", Run("scan out").Expect().Error);
        Run("purify out again").Expect(3);
    }

    [Fact]
    public void Compare_reads_any_pool()
    {
        System.IO.Compression.ZipFile.CreateFromDirectory(folder["in"], folder["in.zip"]);
        string summary = Run("purify in.zip out.zip").Expect().Output;

        Assert.Equal(summary, Run("compare in out.zip").Expect().Output);
    }

    [Theory]
    [InlineData("filter in in", "would change the input")]
    [InlineData("filter in/00.png out", "is a file of one image")]
    [InlineData("filter in out --size 0", "from 12 to 4096")]
    [InlineData("purify in out --size 100000", "from 12 to 4096")]
    public void Bad_input_starts_nothing(string command, string message)
    {
        Assert.Contains(message, Run(command).Expect(2).Error);
        Assert.False(Directory.Exists(folder["out"]));
    }

    private ToolResult Run(string command) => Tool.RunUPure(folder.Root, command.Split(' '));
}
