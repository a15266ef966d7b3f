using System.CommandLine;
using UPure.Curation;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PurifyCommand
{
    private static readonly Argument<string[]> Settings = new("key=value")
    {
        Description = "Options of the upure defense (strategy=turn-to-zero region=band tau=4), donors=DIR and seed=N. " +
            $"With no strategy, tau or region: {string.Join(' ', PurifySettings.Recommended)}",
    };

    private static readonly Option<int?> Size =
        PoolArguments.Size("First make each image what torchvision's Resize(N) and CenterCrop(N) would, and write it so");

    private static readonly Option<bool> KeepFormat = new("--keep-format")
    {
        Description = "Keep the files' names and formats instead of writing PNG, and copy unchanged images byte for byte",
    };

    private static readonly Option<double> MinPsnr = new("--min-psnr")
    {
        Description = "The check fails if a clean image falls below this. Unless it is given, only notch can fail it",
        HelpName = "DB",
        DefaultValueFactory = _ => 35,
    };

    private static readonly Option<bool> NoCheck = new("--no-check") { Description = "Do not scan the output" };

    public static Command Create() => new Command(
        "purify", "Remove repeated triggers from a pool's images, and check the result; a second run does only what is left")
    {
        PoolArguments.Input, PoolArguments.Output, Settings, Size, KeepFormat, MinPsnr, NoCheck,
        ScanOptions.Trusted, ImageDevice.Option, CommonOptions.Format, CommonOptions.Plugins,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        string output = arguments.GetRequiredValue(PoolArguments.Output);
        if (output.Split('=') is [var key, _, ..] && key.All(letter => char.IsAsciiLetter(letter) || letter is '.' or '_'))
        {
            throw new InputException($"OUT is missing: '{output}' is a setting. For a folder of that name, write ./{output}.");
        }

        var services = invocation.BuildHost();
        var settings = PurifySettings.Read(arguments.GetValue(Settings) ?? [], services, terminal);

        // Whoever names a strategy that edits every image has chosen its cost.
        bool limitsCost = settings.Strategy.Plugin.Name == "notch" || arguments.GetResult(MinPsnr) is { Implicit: false };
        var options = new PurifyOptions(settings.Defense.Create<IPurifier>(services), settings.Identity)
        {
            Seed = settings.Seed,
            Donors = settings.Donors,
            Size = PoolArguments.SizeOf(arguments, Size),
            KeepFormat = arguments.GetValue(KeepFormat),
            Check = !arguments.GetValue(NoCheck),
            LeastPsnr = arguments.GetValue(MinPsnr),
            SparesCarriers = limitsCost,
            Engine = ImageDevice.Engine(arguments),
            Inform = terminal.Info,
            Warn = terminal.Warn,
        };
        using var input = new ScanPurifyInput(invocation, output);
        var pool = input.Pool;
        var purifier = new PoolPurifier(pool, input.Output, options with { Trusted = input.Trusted });
        terminal.Info($"Purifying {Words.Counted(pool.Entries.Count, "image")} with {settings.Description}.");
        var (written, check) = purifier.Run();
        written = input.Publish(written);
        var exitCode = FolderOutput.Describe(terminal, pool, written);
        var fidelity = FolderFidelity.Of([.. written.Fidelities.OfType<ImageFidelity>()]);
        if (settings.Defense.Options["cutout"] is int cutout and > 0)
        {
            terminal.Info($"Each image also got a cutout of {cutout} pixels. The figures are from before it.");
        }
        else if (fidelity.Distortion == 0)
        {
            terminal.Info($"{settings.Strategy.Plugin.Name} changed no pixel.");
        }

        FolderOutput.Write(invocation, fidelity);
        return check is null || Passes(terminal, check, options, written.IsVerified) ? exitCode : ExitCode.CheckFailed;
    }

    private static bool Passes(Terminal terminal, SelfCheck check, PurifyOptions options, bool verified)
    {
        foreach (var finding in check.Scan.Findings)
        {
            terminal.Error(
                $"The output has a trigger: {Words.Counted(finding.Images.Count, "image")} share " +
                $"{finding.Description}, {finding.Place}.");
        }

        if (check.Harmed is [var (worst, psnr), ..])
        {
            Action<string> say = options.SparesCarriers ? terminal.Error : terminal.Warn;
            say($"{Words.Counted(check.Harmed.Count, options.SparesCarriers ? "clean image" : "image")} fell below " +
                $"{options.LeastPsnr:0.##} dB, and {worst.Name} to {psnr:F1} dB. --min-psnr sets a limit.");
        }

        bool passed = !check.Scan.Suspicious && (check.Harmed.Count == 0 || !options.SparesCarriers);
        if (!passed)
        {
            terminal.Info(
                $"The output did not pass its check. " +
                $"'upure filter POOL OUT{(options.Size is { } size ? $" --size {size}" : "")}' " +
                "on the input drops the images that a scan flags, and changes no other.");
        }
        else if (verified)
        {
            terminal.Info("Checked: a scan finds no trigger in the output" +
                (check.Harmed.Count == 0 ? $", and no clean image is below {options.LeastPsnr:0.##} dB." : "."));
        }

        return passed;
    }
}
