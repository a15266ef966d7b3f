using System.Text;

namespace UPure.Pools.Tests;

/// <summary>In each test, the JPEG files become PNG and <c>train/2.jpg</c> is dropped.</summary>
public sealed class SidecarTests : IDisposable
{
    private readonly TempFolder folder = new();

    public SidecarTests()
    {
        foreach (string name in new[] { "train/1.jpg", "train/2.jpg", "train/3.jpg", "train/my café, 4.jpg", "test/1.jpg",
            "test/2.jpg" })
        {
            folder.Write($"in/{name}", Archives.Png(0));
        }
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("train/metadata.csv", "file_name,text\r\n1.jpg,\"a, \"\"b\"\"\"\r\n2.jpg,\"two\nlines\"\r\n\"my café, 4.jpg\",2",
        "file_name,text\r\n1.png,\"a, \"\"b\"\"\"\r\n\"my café, 4.png\",2")]
    [InlineData("all.csv", "sep=;\nlabel;path\n1,5; train\\2.jpg\n0; test\\2.jpg \n;\n", "sep=;\nlabel;path\n0; test\\2.png \n;\n")]
    [InlineData("all.csv", "/old/place/train/2.jpg,http://host.invalid/train/1.jpg\n./train/1.jpg,http://host.invalid/train/2.jpg\n", "./train/1.png,http://host.invalid/train/2.jpg\n")]
    [InlineData("train.csv", "file,label\n1.jpg,2\n2.jpg,1\n", "file,label\n1.png,2\n")]
    [InlineData("test.csv", "file,label\n1.jpg,2\n2.jpg,1\n", "file,label\n1.png,2\n2.png,1\n")]
    [InlineData("trainLabels.csv", ",id,label\n1,3,2\n2,1,2\n3,2,1\n", ",id,label\n1,3,2\n2,1,2\n")]
    [InlineData("meta/train.txt", "train/2.jpg 0\ntrain/my cafe\u0301, 4.jpg 1\n", "train/my cafe\u0301, 4.png 1\n")]
    [InlineData("train/boxes.tsv", "1.jpg\t5\" nail\n2.jpg\t\"quoted\n3.jpg\tx\n", "1.png\t5\" nail\n3.png\tx\n")]
    [InlineData("classes.txt", "cat\ndog\n", "cat\ndog\n")]
    [InlineData("train/metadata.jsonl", "{\"file_name\": \"1.jpg\", \"n\": 1.50, \"s\": NaN}\r\n{\"file_name\": \"2.jpg\"}\r\n\r\n{\"other\": 1}", "{\"file_name\":\"1.png\",\"n\":1.50,\"s\":NaN}\r\n\r\n{\"other\": 1}")]
    [InlineData("train.json", """{"file": {"0": 3, "1": 2, "2": 1}, "label": {"0": 7, "1": 8, "2": 7}}""", """{"file":{"0":3,"2":1},"label":{"0":7,"2":7}}""")]
    [InlineData("train.json", """{"label": [7, 8, 7], "id": [3, 2, 1]}""", """{"label":[7,7],"id":[3,1]}""")]
    [InlineData("labels.json", """{"train/2.jpg": 1, "test/2.jpg": 0}""", """{"test/2.png":0}""")]
    [InlineData("dataset.json", """{"labels": [["train/1.jpg", 6], ["train/2.jpg", 9]]}""", """{"labels":[["train/1.png",6]]}""")]
    [InlineData("by-id.json", """{"v": 1, "items": {"a": {"file": "train/2.jpg"}, "b": {"file": "train/3.jpg"}}}""", """{"v":1,"items":{"b":{"file":"train/3.png"}}}""")]
    [InlineData(
        "instances_train.json",
        """{"images": [{"id": 7, "file_name": "1.jpg"}, {"id": 8, "file_name": "2.jpg"}], "annotations": [{"image_id": 8}, {"image_id": 7}]}""",
        """{"images":[{"id":7,"file_name":"1.png"}],"annotations":[{"image_id":7}]}""")]
    [InlineData(
        "README.md",
        "---\nsplits:\n- name: train\n  num_bytes: 4\n  num_examples: 4\n- name: test\n  num_examples: 2\n---\n4 images",
        "---\nsplits:\n- name: train\n  num_bytes: 4\n  num_examples: 3\n- name: test\n  num_examples: 2\n---\n4 images")]
    public void A_list_follows_its_images_and_is_otherwise_as_it_was(string name, string before, string after)
    {
        folder.Write($"in/{name}", before);

        var written = Run();

        Assert.Empty(written.Warnings.Concat(written.Unverified));
        Assert.Equal(after, File.ReadAllText(folder[$"out/{name}"]));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("iso-8859-1")]
    public void A_list_keeps_its_encoding(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        folder.Write("in/train/list.csv", [.. encoding.Preamble, .. encoding.GetBytes("2.jpg;é\nmy café, 4.jpg;ü\n")]);

        Run();

        Assert.Equal(
            [.. encoding.Preamble, .. encoding.GetBytes("my café, 4.png;ü\n")], File.ReadAllBytes(folder["out/train/list.csv"]));
    }

    [Fact]
    public void Captions_stay_and_go_with_their_images()
    {
        Array.ForEach(
            ["1.txt", "2.txt", "1.jpg.json", "2.jpg.json", "2.caption.txt"], name => folder.Write($"in/train/{name}", "2.jpg"));

        Run();

        Assert.Equal(["1.png", "1.png.json", "1.txt", "3.png", "my café, 4.png"], folder.Files("out/train"));
        Assert.Equal("2.jpg", File.ReadAllText(folder["out/train/1.txt"]));
    }

    [Fact]
    public void Labels_by_position_and_an_emptied_class_are_pointed_out()
    {
        folder.Write("in/labels.txt", "a\nb\na\nb\na\nb\n");

        var written = folder.Run("in", "out", drop: entry => entry.Index < 2).Written;

        Assert.Contains("No image is left in test", written.Warnings.Single());
        Assert.StartsWith("labels.txt has a row for each of the 6 images", written.Unverified.Single());
        Assert.True(Directory.Exists(folder["out/test"]));
    }

    private WrittenPool Run() =>
        folder.Run("in", "out", Rewrite.Idle(), keepFormat: false, entry => entry.Name == "train/2.jpg").Written;
}
