using UPure.Imaging;

namespace UPure.Collections.Tests;

public sealed class ImageFolderTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Images_are_listed_in_order_and_without_junk()
    {
        string[] images = ["B.JPG", "a.jpg", "a.png", "café noir/deep/x y.WebP"];
        string[] others = [".DS_Store", "Thumbs.db", "__MACOSX/._a.png", "._a.png", ".git/a.png", "labels.csv"];
        Array.ForEach([.. others, .. images.Reverse()], name => folder.Write(name, "x"));

        Assert.Equal(images, ImageFolder.List(folder.Root));
        Assert.Equal(["labels.csv"], new PictureFolder(folder.Root).OtherFiles);
        Assert.DoesNotContain(others, ImageFolder.IsImageName);
    }

    [Fact]
    public void Links_are_followed_but_never_in_a_circle()
    {
        Array.ForEach(["in/z/a.png", "elsewhere/b.png", "sibling/c.png"], name => folder.Save(name, Pictures.Scene(0)));
        Directory.CreateSymbolicLink(folder["in/z/loop"], "..");
        Directory.CreateSymbolicLink(folder["in/up"], "..");
        Directory.CreateSymbolicLink(folder["in/alias"], "z");
        Directory.CreateSymbolicLink(folder["in/linked"], "../elsewhere");
        File.CreateSymbolicLink(folder["in/self.png"], "self.png");
        File.CreateSymbolicLink(folder["in/gone.png"], "nowhere.png");
        File.CreateSymbolicLink(folder["elsewhere/d.png"], "../sibling/c.png");

        var pictures = new PictureFolder(folder["in"]);

        Assert.Equal(["gone.png", "linked/b.png", "linked/d.png", "self.png", "z/a.png"], pictures.Paths);
        Assert.Equal([false, true, true, false, true], pictures.Paths.Select((_, index) => pictures.Read(index) is not null));
        Assert.Equal(["gone.png", "self.png"], pictures.Faults.Select(fault => fault.Path));
    }

    [Fact]
    public void Nesting_has_a_limit()
    {
        folder.Write(string.Concat(Enumerable.Repeat("d/", 101)) + "a.png", "x");

        Assert.Contains("more than 100 folders deep", Assert.Throws<InputException>(() => ImageFolder.List(folder.Root)).Message);
    }

    [Fact]
    public void Output_names_never_collide() => Assert.Equal(
        ["a.jpg.png.png", "a.jpg.png", "a.png", "B.PNG", "b.webp.png", "c.png", "d.png.png", "d.png/e.png"],
        OutputNames.For(["a.jpg", "a.jpg.png", "a.png", "B.PNG", "b.webp", "c.JPEG", "d.jpg", "d.png/e.gif"]));

    [Fact]
    public void Folders_are_compared_by_name_whatever_the_extension()
    {
        static Picture Flat(byte level, int side = 8) => new(new(1, side, side), [.. Enumerable.Repeat(level, side * side)]);
        folder.Save("a/x.jpg", Flat(10));
        folder.Save("b/x.jpg.png", Flat(12));
        folder.Save("a/x.png", Flat(100));
        folder.Save("b/x.png", Flat(104).WithChannels(3));
        folder.Save("a/size.png", Flat(0));
        folder.Save("b/size.png", Flat(0, 9));
        folder.Save("b/alone.png", Flat(0));
        PictureFolder first = new(folder["a"]), second = new(folder["b"]);

        var fidelity = FolderComparison.Compare(first, second, CpuEngine.Instance);

        Assert.Equal((2, (4 + 16) / 2.0), (fidelity.Images, fidelity.Distortion));
        Assert.Equal(10 * Math.Log10(255 * 255 / 8.0), fidelity.Psnr, 1e-9);
        Assert.Equal(["size.png", "alone.png"], first.Faults.Concat(second.Faults).Select(fault => fault.Path));
    }
}
