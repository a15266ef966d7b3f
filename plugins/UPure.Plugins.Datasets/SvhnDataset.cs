using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>SVHN (Netzer et al., 2011): the cropped digits, from their MATLAB files.</summary>
[Dataset("svhn")]
public sealed class SvhnDataset(SvhnOptions options) : IDataset
{
    private const string Site = "http://ufldl.stanford.edu/housenumbers/";
    private static readonly ImageShape Digit = new(3, 32, 32);
    private static readonly string[] Names = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];
    private static readonly Download Train = new(Site, "train_32x32.mat", "e26dedcc434d2e4c54c9b2d4a06d8373");
    private static readonly Download Extra = new(Site, "extra_32x32.mat", "a93ce644f1a588dc4d68dda5feec44a7");
    private static readonly Download Test = new(Site, "test_32x32.mat", "eb5a983be6a315427106f1b164d9cef3");

    public ImageShape? Shape => Digit;

    public IReadOnlyList<string> Classes => Names;

    public DatasetContent Load(PluginContext context)
    {
        Download[] train = options.Extra ? [Train, Extra] : [Train], files = [.. train, Test];
        var set = new StandardSet("svhn", name => files.Any(file => file.Name == name) ? name : null, files);
        var parts = set.Read(options.Path, context, file => file.Read(stream => Read(file, stream, context)));
        return new(Names, Labels.Join([.. train.Select(file => parts[file.Name])]), parts[Test.Name]);
    }

    private static LabeledImages Read(PoolFile file, Stream stream, PluginContext context)
    {
        ImageList? images = null;
        int[]? labels = null;
        MatFile.Read(file, stream, array =>
        {
            if (array is { Name: "X", IsBytes: true, Dimensions: [32, 32, 3] or [32, 32, 3, _] })
            {
                int count = array.Dimensions is [_, _, _, var last] ? last : 1;
                images = ImageList.Read(file, array.Values.Data, Digit, count, columnMajor: true, context);
            }
            else if (array.Name == "y")
            {
                // The labels are 1 to 10, and 10 stands for the digit 0.
                Limits.CheckSize($"{file.Location}: its y", array.Values.Length, Limits.LabelBytes);
                labels = [.. Labels.Check(file, array.Numbers(), 1, Names.Length).Select(label => (label + 1) % 10)];
            }
        });
        return images is not null && labels?.Length == images.Count
            ? new(images, labels)
            : throw new InvalidDataException("It does not hold X, of 32×32×3×N bytes, and y, of N labels.");
    }
}

/// <param name="Path">
/// The folder or archive with the .mat files. Unset: the user's cache, into which they are downloaded once.
/// </param>
/// <param name="Extra">Whether the 531,131 extra images join the training split, as they do in USB.</param>
public sealed record SvhnOptions([Path] string? Path = null, bool Extra = false);
