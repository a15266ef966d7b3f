using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Plugins.Strategies;
using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Cli;

/// <summary>
/// The <c>key=value</c> arguments of purify: the options of the <c>upure</c> defense, <c>donors</c> and <c>seed</c>.
/// </summary>
internal sealed record PurifySettings(PluginChoice Defense, string? Donors, long Seed, IServiceProvider Services)
{
    private static readonly string[] Method = ["strategy", "tau", "region"];

    /// <summary>
    /// What purify does unless it is given a strategy, tau or region. In experiments the defense keeps the paper's defaults.
    /// </summary>
    public static IReadOnlyList<string> Recommended { get; } = ["strategy=notch"];

    public PluginChoice Strategy => (PluginChoice)Defense.Options["strategy"];

    private bool UsesRegion => Strategy.Create<IStrategy>(Services).UsesRegion;

    public string Description => !UsesRegion
        ? Strategy.Plugin.Name
        : $"{Strategy.Plugin.Name}, region {Defense.Options["region"]}, " +
          $"tau {Defense.Options.GetValueOrDefault("tau", "half the shorter side")}";

    public string Identity { get; } = Identities.Of(Defense);

    public static PurifySettings Read(IReadOnlyList<string> arguments, IServiceProvider services, Terminal terminal)
    {
        var byKey = arguments.ToLookup(argument => argument.Split('=', '.')[0].Trim(), StringComparer.OrdinalIgnoreCase);
        string? Own(string key) => byKey[key].LastOrDefault()?.Split('=', 2, StringSplitOptions.TrimEntries) switch
        {
            null => null,
            [var whole, { Length: > 0 } value] when whole.Length == key.Length => value,
            _ => throw new InputException($"'{byKey[key].Last()}': a value is expected; write {key}=VALUE."),
        };

        string[] options = [.. arguments.Where(argument => !byKey["donors"].Concat(byKey["seed"]).Contains(argument))];
        var settings = new PurifySettings(
            Resolve(Method.Any(byKey.Contains) ? options : [.. options, .. Recommended], services),
            Own("donors") is { } donors ? Paths.Expanded(donors) : null,
            long.TryParse(Own("seed") ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out long seed)
                ? seed
                : throw new InputException($"'seed={Own("seed")}': a whole number from 0 is expected."),
            services);

        bool named = byKey["strategy"].Any(argument => argument.Split('=')[0].Trim().Split('.') is [_] or [_, "use"]);
        if (!named && Method.Any(byKey.Contains))
        {
            terminal.Warn(
                $"With these settings, the strategy is the paper's {settings.Strategy.Plugin.Name}. " +
                "Choose one with strategy=NAME.");
        }

        if (!named && settings.Donors is not null)
        {
            terminal.Warn($"{settings.Strategy.Plugin.Name} uses no donors. For them, add strategy=replace-from-other.");
        }

        if (!settings.UsesRegion && (byKey.Contains("tau") || byKey.Contains("region")))
        {
            terminal.Warn($"{settings.Description} finds its own frequencies, so tau and region do not change its result.");
        }

        return settings.Donors is null && settings.Strategy.Plugin.Implementation == typeof(ReplaceFromOtherStrategy)
            ? throw new InputException(
                "replace-from-other takes coefficients from clean images. Name a folder of them with donors=DIR.")
            : settings;
    }

    private static PluginChoice Resolve(string[] options, IServiceProvider services)
    {
        try
        {
            return PluginSettings.Resolve(new(services.GetServices<PluginDescriptor>()), PluginKind.Defense, "upure", options);
        }
        catch (InputException fault)
        {
            throw new InputException(
                $"{fault.Message}\nPurify also takes donors=DIR and seed=N, and a strategy's options as in strategy.sigma=4.",
                fault);
        }
    }
}
