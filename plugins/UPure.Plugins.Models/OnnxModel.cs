using UPure.Imaging;
using UPure.Onnx;
using UPure.Sdk;

namespace UPure.Plugins.Models;

/// <summary>The options of <see cref="OnnxModel"/>.</summary>
/// <param name="File">An ONNX file. Weights that it keeps in other files must lie in its folder.</param>
public sealed record OnnxOptions([Path] string File);

/// <summary>
/// Any image classifier in ONNX's format, with its weights. Its graph runs on torch's operators, so it can be trained.
/// </summary>
[Model("onnx")]
public sealed class OnnxModel(OnnxOptions options) : IModel, ICheckOptions
{
    /// <inheritdoc/>
    public void Check(OptionCheck check)
    {
        try
        {
            // A plan needs no files, and a run names those that are missing.
            foreach (string data in Path.Exists(options.File) ? OnnxFile.Open(options.File).DataFiles : [])
            {
                check.Reads(data);
            }
        }
        catch (InputException fault)
        {
            check.Fail("file", fault.Message);
        }
    }

    /// <inheritdoc/>
    public Network Create(ImageShape shape, int classes) => OnnxFile.Open(options.File).Create(shape, classes);
}
