using UPure.Imaging;

namespace UPure.Natives;

/// <summary>Finds a libtorch, and tells what it is without loading it.</summary>
internal static class LibTorchFolder
{
    public const string Variable = "UPURE_LIBTORCH";

    /// <summary>The folder that the user has named, if any.</summary>
    public static string? Chosen => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } set ? set : null;

    /// <summary>Where .NET looks for the native files of packages.</summary>
    public static IEnumerable<string> OfPackages =>
        (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Append(AppContext.BaseDirectory);

    /// <summary>The user's libtorch, or else the program's own.</summary>
    public static string Locate()
    {
        if (Platform.Current.WhyNoTorch is { } reason)
        {
            throw new InputException(reason);
        }

        return TryLocate() ?? throw new InputException(
            $"There is no {Platform.Current.FileName("torch")} in {Path.GetFullPath(Candidates().First())}. Name the folder " +
            $"of a libtorch {LibTorch.Wanted}, or an environment with PyTorch {LibTorch.Wanted}, with --libtorch or {Variable}.");
    }

    public static string? TryLocate() => Candidates().Select(Path.GetFullPath).FirstOrDefault(folder => Holds(folder, "torch"));

    public static bool HasCuda(string folder) => Holds(folder, "torch_cuda");

    private static bool Holds(string folder, string library) =>
        File.Exists(Path.Combine(folder, Platform.Current.FileName(library)));

    // A build with CUDA can find the CPU libtorch of an earlier build beside it.
    private static IEnumerable<string> Candidates() => Chosen is { } chosen
        ? Within(chosen)
        : OfPackages.Prepend(Path.Combine(AppContext.BaseDirectory, "libtorch")).OrderByDescending(HasCuda);

    /// <summary>The libraries' own folder, libtorch's root, the package <c>torch</c>, or a conda or Python environment.</summary>
    private static IEnumerable<string> Within(string root)
    {
        string lib = Path.Combine(root, "lib");
        string[] pythons = Directory.Exists(lib) ? Directory.GetDirectories(lib, "python3*") : [];
        return
        [
            root,
            lib,
            Path.Combine(root, "Library", "bin"),
            .. pythons.Append(Path.Combine(root, "Lib")).Select(python => Path.Combine(python, "site-packages", "torch", "lib")),
        ];
    }
}
