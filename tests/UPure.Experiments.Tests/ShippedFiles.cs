namespace UPure.Experiments.Tests;

internal static class ShippedFiles
{
    public static string[] Paths { get; } =
        Directory.GetFiles(Repository.PathOf("experiments"), "*.yaml", SearchOption.AllDirectories);
}
