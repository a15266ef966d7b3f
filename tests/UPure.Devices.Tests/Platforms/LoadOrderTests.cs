using System.Reflection;
using System.Runtime.InteropServices;
using AsmResolver.PE;
using ELFSharp.MachO;

namespace UPure.Devices.Tests;

/// <summary>Plays each system's loader on the real packages: an import must be the system's own, or be loaded already.</summary>
public class LoadOrderTests
{
    private static readonly string Packages = typeof(LoadOrderTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(attribute => attribute.Key == "NuGetPackageRoot").Value!;

    /// <summary>Parts of Windows, and of the Visual C++ Redistributable that the manual asks for.</summary>
    private static readonly string[] OfWindows =
    [
        "api-ms-win-", "kernel32.", "advapi32.", "ole32.", "ws2_32.", "dbghelp.", "imagehlp.", "wintrust.", "rpcrt4.",
        "vcruntime140", "msvcp140.", "vcomp140.",
    ];

    [Theory]
    [InlineData("win-x64", Architecture.X64)]
    [InlineData("win-arm64", Architecture.Arm64)]
    public void On_Windows_every_import_of_the_bridge_and_of_libtorch_is_loaded_before_it(string runtime, Architecture processor)
    {
        Dictionary<string, HashSet<string?>> exports = new(StringComparer.OrdinalIgnoreCase);
        foreach (string file in Order(new(OSPlatform.Windows, processor), runtime))
        {
            var image = PEImage.FromFile(file);
            foreach (var module in image.Imports.Where(
                module => !OfWindows.Any(own => module.Name!.StartsWith(own, StringComparison.OrdinalIgnoreCase))))
            {
                Assert.True(
                    exports.TryGetValue(module.Name!, out var offered), $"{file} imports {module.Name}, which is not loaded.");
                Assert.Empty(module.Symbols.Where(symbol => symbol.IsImportByName).Select(symbol => symbol.Name).Except(offered));
            }

            exports[Path.GetFileName(file)] = [.. image.Exports?.Entries.Select(entry => entry.Name) ?? []];
        }

        Assert.Empty(OwnCalls(windows: true).Except(exports["torch_cpu.dll"]));
    }

    [Fact]
    public void On_macOS_every_import_is_the_install_name_of_a_library_loaded_before_it()
    {
        HashSet<string> loaded = [], imports = [];
        foreach (string file in Order(new(OSPlatform.OSX, Architecture.Arm64, 15), "osx-arm64"))
        {
            var image = MachOReader.Load(file);
            imports.UnionWith(image.GetCommandsOfType<LoadDylib>().Select(library => library.Name)
                .Where(name => !name.StartsWith("/usr/lib/", StringComparison.Ordinal)
                    && !name.StartsWith("/System/", StringComparison.Ordinal)));
            Assert.Empty(imports.Except(loaded));
            loaded.Add(image.GetCommandsOfType<IdDylib>().Single().Name);
        }

        Assert.Contains("/opt/homebrew/opt/libomp/lib/libomp.dylib", imports);
        Assert.Contains("@rpath/libtorch.dylib", imports);
    }

    [Theory]
    [InlineData("OSX", Architecture.X64, 15, "Intel Macs")]
    [InlineData("OSX", Architecture.Arm64, 14, "macOS 15")]
    [InlineData("LINUX", Architecture.Arm64, 6, "Linux on Arm64")]
    [InlineData("OSX", Architecture.Arm64, 26, null)]
    [InlineData("WINDOWS", Architecture.Arm64, 10, null)]
    public void A_platform_that_cannot_train_says_so_in_one_line(
        string system, Architecture processor, int version, string? reason) =>
        Assert.Matches(
            reason is null ? "^$" : $"^Nothing can be trained here.*{reason}.*still work.$",
            new Platform(OSPlatform.Create(system), processor, version).WhyNoTorch ?? "");

    private static IEnumerable<string> OwnCalls(bool windows) =>
        new[] { TorchSwitch.OneDnn, TorchSwitch.NnPack, TorchSwitch.CudnnBenchmark }.Select(flag => flag.Symbols(windows))
            .SelectMany(names => new[] { names.Context, names.Setter }).Append("aoti_torch_abi_version");

    private static string[] Order(Platform platform, string runtime)
    {
        string Natives(string package) => Path.Combine(Packages, package, "runtimes", runtime, "native");
        string libtorch = Natives($"libtorch-cpu-{runtime}/2.10.0");
        Assert.SkipUnless(Directory.Exists(libtorch), "Needs a restore with UPURE_TEST_PLATFORMS=true, as in .ci/run.");
        return [.. platform.LoadOrder(libtorch), Path.Combine(Natives("torchsharp/0.107.0"), platform.FileName("LibTorchSharp"))];
    }
}
