using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Sdk;

namespace UPure.Datasets.Tests;

/// <summary>A folder of tiny images, each of which holds its own number, so that a test can see which went where.</summary>
internal sealed class Album : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<string> names = [];

    /// <param name="files">Names apart by spaces, in which + stands for a space.</param>
    public Album(string files) =>
        Array.ForEach(files.Split(' ', StringSplitOptions.RemoveEmptyEntries), name => Add(name.Replace('+', ' ')));

    public string Root => folder["set"];

    public string this[string relative] => folder[$"set/{relative}"];

    public void Add(string name)
    {
        Write(name, ImageFile.EncodePng(new(new(1, 1, 2), [(byte)names.Count, (byte)(names.Count >> 8)])));
        names.Add(name);
    }

    public void Write(string name, byte[] bytes) => folder.Write($"set/{name}", bytes);

    public void Write(string name, string text) => folder.Write($"set/{name}", text);

    public string Pack(string name) => Archives.Pack(Root, folder[name]);

    public DatasetContent Load(FolderOptions? options = null) =>
        new FolderDataset((options ?? new()) with { Path = options?.Path ?? Root }).Load(new());

    public string Refusal(FolderOptions? options = null) => Assert.Throws<InputException>(() => Load(options)).Message;

    /// <summary>Such as <c>1=cat 2=dog | 3=cat | 4</c>: the training, test and unlabeled images by their files' stems.</summary>
    public string Show(DatasetContent content)
    {
        string Labeled(LabeledImages part) =>
            string.Join(' ', Names(part.Images).Zip(part.Labels, (name, label) => $"{name}={content.Classes[label]}"));
        return $"{Labeled(content.Train)} | {Labeled(content.Test)}{(content.Unlabeled is { } more ? $" | {string.Join(' ', Names(more))}" : "")}";
    }

    public string Show(FolderOptions? options = null) => Show(Load(options));

    public string[] Names(IReadOnlyImageSet images) =>
        [.. Enumerable.Range(0, images.Count)
            .Select(index => Path.GetFileNameWithoutExtension(names[images[index][0] + 256 * images[index][1]]))];

    public void Dispose() => folder.Dispose();
}
