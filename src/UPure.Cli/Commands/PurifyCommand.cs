using System.CommandLine;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PurifyCommand
{
    private static readonly Argument<string> In = new("IN") { Description = "The folder of images; it is never changed" };
    private static readonly Argument<string> Out = new("OUT") { Description = "The folder for the purified PNG files" };

    private static readonly Argument<string[]> Settings = new("key=value")
    {
        Description = "Options of the upure defense (strategy=turn-to-zero region=band tau=4), donors=DIR and seed=N. " +
            $"With no strategy, tau or region: {string.Join(' ', PurifySettings.Recommended)}",
    };

    public static Command Create() => new Command(
        "purify", "Remove repeated triggers from a folder of images; a second run does only what is left")
    {
        In, Out, Settings, ImageDevice.Option, CommonOptions.Format, CommonOptions.Plugins,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        string output = arguments.GetRequiredValue(Out);
        if (output.Split('=') is [var key, _, ..] && key.All(letter => char.IsAsciiLetter(letter) || letter is '.' or '_'))
        {
            throw new InputException($"OUT is missing: '{output}' is a setting. For a folder of that name, write ./{output}.");
        }

        var services = invocation.BuildHost();
        var settings = PurifySettings.Read(arguments.GetValue(Settings) ?? [], services, terminal);
        var purifier = new FolderPurifier(arguments.GetRequiredValue(In), output, terminal, invocation.Cancellation)
        {
            Seed = settings.Seed,
            Engine = ImageDevice.Engine(arguments),
        };

        terminal.Info($"Purifying {Words.Counted(purifier.Input.Paths.Count, "image")} with {settings.Description}.");
        var result = purifier.Run(new FolderDefense(settings, purifier, services, terminal).EditFor);
        terminal.Info($"Wrote {Words.Counted(result.Fidelity.Images - result.Kept, "image")} to {output}" +
            (result.Kept > 0 ? $"; up to date: {result.Kept:N0}." : "."));
        if (settings.Defense.Options["cutout"] is int cutout and > 0)
        {
            terminal.Info($"Each image also got a cutout of {cutout} pixels. The figures are from before it.");
        }

        if (result.Leftovers is [var first, ..])
        {
            terminal.Warn(
                $"{output} still holds {Words.Counted(result.Leftovers.Count, "image")} of earlier runs, such as {first}, " +
                "whose input has gone or has failed. Delete them, or purify into a new folder.");
        }

        var exitCode = FolderOutput.ListFaults(terminal, purifier.Input);
        FolderOutput.Write(invocation, result.Fidelity);
        return exitCode;
    }
}
