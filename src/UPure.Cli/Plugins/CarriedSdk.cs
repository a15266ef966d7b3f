using System.IO.Compression;
using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace UPure.Cli;

/// <summary>The packages and build files that lie beside this program, so that a new plugin needs no feed for them.</summary>
internal static class CarriedSdk
{
    private static readonly string Root = Path.Combine(AppContext.BaseDirectory, "sdk");

    public static string Version { get; } =
        typeof(CarriedSdk).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion
            .Split('+')[0];

    public static void UnpackTo(string folder)
    {
        foreach (string package in Directory.GetFiles(Path.Combine(Root, "packages")))
        {
            Install(package, Path.Combine(folder, "packages"));
        }

        string build = Directory.CreateDirectory(Path.Combine(folder, "build")).FullName;
        foreach (string file in Directory.GetFiles(Path.Combine(Root, "build")))
        {
            File.WriteAllBytes(Path.Combine(build, Path.GetFileName(file)), File.ReadAllBytes(file));
        }
    }

    // The layout of NuGet's own cache. A feed would do, but its packages would stay in that cache and outlive a rebuilt upure.
    private static void Install(string package, string packages)
    {
        string id = Path.GetFileNameWithoutExtension(package);
        string folder = Path.Combine(packages, id.ToLowerInvariant(), Version.ToLowerInvariant());
        ZipFile.ExtractToDirectory(package, folder);
        File.Move(Path.Combine(folder, $"{id}.nuspec"), Path.Combine(folder, $"{id.ToLowerInvariant()}.nuspec"));
        string hash = Convert.ToBase64String(SHA512.HashData(File.ReadAllBytes(package)));
        File.WriteAllText(
            Path.Combine(folder, ".nupkg.metadata"), new JsonObject { ["version"] = 2, ["contentHash"] = hash }.ToJsonString());
    }
}
