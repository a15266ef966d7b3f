using System.CommandLine;
using System.CommandLine.Parsing;

namespace UPure.Cli;

/// <summary>Mistakes on the command line, in the user's words.</summary>
internal static class UsageErrors
{
    /// <summary>Null if the command can run.</summary>
    public static string? Of(ParseResult arguments)
    {
        if (arguments.Action is { Terminating: true, ClearsParseErrors: true })
        {
            return null;
        }

        string? mistake = UnknownOption(arguments) ?? UnknownCommand(arguments) ?? arguments.Errors.Select(Describe).FirstOrDefault();
        var path = arguments.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        return mistake is null ? null : $"{mistake}\nSee '{string.Join(' ', ["upure", .. path, "--help"])}'.";
    }

    // The parser would take a misspelt option for a path or a key=value.
    private static string? UnknownOption(ParseResult arguments)
    {
        var unknown = arguments.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
        if (unknown is null)
        {
            return null;
        }

        var command = arguments.CommandResult.Command;
        string name = unknown.Value.Split('=')[0];
        string hint = Suggest(name, command.Options.Where(option => !option.Hidden))
            ?? (command.Arguments.Any(argument => argument.Name == "key=value") ? $" A setting is written {name[2..]}=VALUE." : "");
        return $"There is no option '{name}'.{hint}";
    }

    private static string? UnknownCommand(ParseResult arguments) =>
        arguments is { CommandResult.Command.Subcommands: [_, ..] commands, UnmatchedTokens: [var name, ..] }
            ? $"There is no command '{name}'.{Suggest(name, commands.Where(command => !command.Hidden))}"
            : null;

    private static string Describe(ParseError error) => error.SymbolResult switch
    {
        ArgumentResult { Parent: CommandResult, Tokens: [] } missing => $"{missing.Argument.Name} is missing.",
        OptionResult { Option.ValueType.IsEnum: true, Tokens: [var token] } choice =>
            $"{choice.Option.Name} takes {choice.Option.HelpName}, not '{token.Value}'.",
        _ => error.Message,
    };

    private static string? Suggest(string name, IEnumerable<Symbol> known) => known
        .Select(symbol => (symbol.Name, Distance: Fastenshtein.Levenshtein.Distance(symbol.Name, name)))
        .Where(candidate => candidate.Distance <= 2)
        .OrderBy(candidate => candidate.Distance)
        .Select(candidate => $" Did you mean '{candidate.Name}'?")
        .FirstOrDefault();
}
