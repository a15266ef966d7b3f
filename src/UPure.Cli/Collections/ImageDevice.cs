using System.CommandLine;
using UPure.Imaging;
using UPure.Orchestration;

namespace UPure.Cli;

/// <summary>The device that purify or compare works on.</summary>
internal static class ImageDevice
{
    public static Option<string> Option { get; } = new("--devices")
    {
        Description = "cpu, auto, cuda:N or opencl:N; of a list, the first is used. A GPU can help only with large images",
        HelpName = "DEVICE",
        DefaultValueFactory = _ => Devices.Cpu,
    };

    public static IImageEngine Engine(ParseResult arguments) =>
        Devices.EngineOf(Devices.Resolve(arguments.GetRequiredValue(Option), forTraining: false)[0]);
}
