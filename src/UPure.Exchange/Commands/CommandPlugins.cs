using Microsoft.Extensions.DependencyInjection;
using UPure.Sdk.Registration;

namespace UPure.Exchange;

/// <summary>Describes <c>command</c>. The generator cannot, since an option decides which contract it implements.</summary>
public static class CommandPlugins
{
    private const string Name = "command";

    private static readonly OptionDescriptor OwnOptions = new()
    {
        Name = "options",
        Type = OptionType.Mapping,
        Summary = "The program's own options, which it finds in job.json. Each can be swept like any other.",
    };

    public static IServiceCollection AddCommands(this IServiceCollection services)
    {
        var kinds = new OrderedDictionary<string, PluginDescriptor>();
        var kind = new OptionDescriptor
        {
            Name = "kind",
            Type = OptionType.Choice,
            Required = true,
            Choices = ["filter", "purifier", "repair", "guard"],
            Variants = kinds,
            Summary = "What it does, which decides the arrays that it finds and leaves.",
        };
        const string Defense = "Any program as a filter, purifier, repair or guard, through a folder of NumPy's arrays.";
        kinds["filter"] = Describe(PluginKind.Defense, Defense, command => new CommandFilter(command), kind);
        kinds["purifier"] = Describe(PluginKind.Defense, Defense, command => new CommandPurifier(command), kind);
        kinds["repair"] = Describe(PluginKind.Defense, Defense, command => new CommandRepair(command), kind);
        kinds["guard"] = Describe(PluginKind.Defense, Defense, command => new CommandGuard(command), kind);
        const string Attack = "Any program as an attack, through a folder of NumPy's arrays.";
        return services.AddSingleton(kinds["purifier"])
            .AddSingleton(Describe(PluginKind.Attack, Attack, command => new CommandAttack(command)));
    }

    private static PluginDescriptor Describe<TPlugin>(
        PluginKind kind, string summary, Func<Command, TPlugin> create, params OptionDescriptor[] more)
        where TPlugin : CommandPlugin => new()
        {
            Kind = kind,
            Name = Name,
            Summary = summary,
            Implementation = typeof(TPlugin),
            Options = [.. more, .. CommandOptions.Descriptors, OwnOptions],
            Create = (values, _) =>
                create(new(CommandOptions.Bind(values), (string?)values.GetValueOrDefault(OwnOptions.Name) ?? "{}")),
        };
}
