using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;

namespace UPure.Cli;

/// <summary>What the commands on pools are given alike.</summary>
internal static class PoolArguments
{
    private const int SmallestSize = 12, LargestSize = 4096;

    public static Argument<string> Input { get; } = new("POOL")
    {
        Description = "A folder of images or of shards; a zip or tar; Parquet, .npy, .npz or CIFAR's .bin. It is never changed",
    };

    public static Argument<string> Output { get; } = new("OUT")
    {
        Description = "The folder for the result or, if POOL is a file, a file of its kind",
    };

    public static Option<int?> Size(string description) => new("--size") { Description = description, HelpName = "N" };

    public static Option<string> Page(string description) => new("--out") { Description = description, HelpName = "FILE" };

    /// <summary>Where the HTML page goes. A program that asks for a format gets none unless it names one.</summary>
    public static string? PageOf(ParseResult arguments, Option<string> option, string usual) =>
        (arguments.GetValue(option) ?? (arguments.GetValue(CommonOptions.Format) == TableFormat.Table ? usual : null)) is var page
        && (page is null || (!Directory.Exists(page) && Path.GetExtension(page).ToLowerInvariant() is ".html" or ".htm"))
            ? page
            : throw new InputException($"'{page}' names no HTML file. Give --out one, such as sheets/{usual}.");

    public static int? SizeOf(ParseResult arguments, Option<int?> option) => arguments.GetValue(option) switch
    {
        (< SmallestSize or > LargestSize) and var size => throw new InputException(
            $"--size {size}: give the side of the images that training sees, from {SmallestSize} to {LargestSize}."),
        var size => size,
    };
}
