using System.CommandLine;
using System.CommandLine.Parsing;
using UPure.Experiments;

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

        string? mistake = UnknownOption(arguments)
            ?? UnknownCommand(arguments)
            ?? arguments.CommandResult.Children.Select(BadValue).FirstOrDefault(found => found is not null)
            ?? arguments.Errors.Select(Describe).FirstOrDefault();
        var path = arguments.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        return mistake is null ? null : $"{mistake}\nSee '{string.Join(' ', ["upure", .. path, "--help"])}'.";
    }

    // The parser would take a misspelt option for a path or a key=value.
    private static string? UnknownOption(ParseResult arguments)
    {
        static bool LooksLikeOption(string word) => word is ['-', var second, ..] && (second == '-' || char.IsLetter(second));
        var unknown = arguments.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && LooksLikeOption(token.Value));
        if (unknown is null)
        {
            return null;
        }

        var command = arguments.CommandResult.Command;
        string name = unknown.Value.Split('=')[0];
        string hint = name is "-m" or "--multirun"
            ? " A sweep needs none: seed=0,1,2 is three jobs."
            : Hint(name, command.Options);
        bool mayBeSetting = hint.Length == 0 && command.Arguments.Any(argument => argument.Name == "key=value");
        return $"There is no option '{name}'.{(mayBeSetting ? $" A setting is written {name.TrimStart('-')}=VALUE." : hint)}";
    }

    private static string? UnknownCommand(ParseResult arguments) =>
        arguments is { CommandResult.Command.Subcommands: [_, ..] commands, UnmatchedTokens: [var name, ..] }
            ? $"There is no command '{name}'.{Hint(name, commands)}"
            : null;

    // An empty value is what an unset shell variable leaves, and the parser would take any number for an enum.
    private static string? BadValue(SymbolResult given) => given switch
    {
        OptionResult { Option: var option } when option == TrackingOptions.Uri || option == LaunchOptions.LibTorch => null,
        OptionResult { Option: var option } when HasEmpty(given) => $"{option.Name} is empty. Give it a value, or leave it out.",
        ArgumentResult { Argument: var argument } when HasEmpty(given) => $"{argument.Name} is empty. Give it a value.",
        OptionResult { Option: var option, Tokens: [var token] }
            when (Nullable.GetUnderlyingType(option.ValueType) ?? option.ValueType) is { IsEnum: true } choices
            && !Enum.GetNames(choices).Contains(token.Value, StringComparer.OrdinalIgnoreCase) =>
            $"{option.Name} takes {option.HelpName}, not '{token.Value}'.",
        _ => null,
    };

    private static bool HasEmpty(SymbolResult given) => given.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value));

    private static string Describe(ParseError error) =>
        error.SymbolResult is ArgumentResult { Parent: CommandResult, Tokens: [] } missing
            ? $"{missing.Argument.Name} is missing."
            : error.Message;

    private static string Hint(string name, IEnumerable<Symbol> known) =>
        Names.Hint(name, known.Where(symbol => !symbol.Hidden).Select(symbol => symbol.Name));
}
