using System.CommandLine;
using UPure.Imaging;
using UPure.Imaging.Gpu;

namespace UPure.Cli;

/// <summary>The one device that purify or compare works on.</summary>
internal sealed class ImageDevice(ParseResult arguments) : IDisposable
{
    public static Option<string> Option { get; } = new("--devices")
    {
        Description = "cpu, cuda:N or opencl:N. Reading and writing files takes most of the time, so auto is the CPU",
        HelpName = "DEVICE",
        DefaultValueFactory = _ => "auto",
    };

    public IImageEngine Engine { get; } = arguments.GetRequiredValue(Option).Trim().ToLowerInvariant() switch
    {
        "auto" or "cpu" => CpuEngine.Instance,
        var name => GpuEngine.TryCreate(name is "cuda" or "opencl" ? $"{name}:0" : name) ?? throw new InputException(
            $"There is no device '{name}'. Give --devices one of: {string.Join(", ", GpuEngine.Devices().Select(device => device.Id).Prepend("cpu"))}."),
    };

    public void Dispose() => (Engine as IDisposable)?.Dispose();
}
