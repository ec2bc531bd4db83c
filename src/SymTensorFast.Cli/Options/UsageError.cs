using System.CommandLine;
using System.CommandLine.Invocation;
using SymTensorFast.IO;

namespace SymTensorFast.Cli.Options;

/// <summary>One message for a command line that does not parse.</summary>
internal static class UsageError
{
    public static string Explain(ParseResult parsed, ParseErrorAction refusal)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See symtensor{(command is RootCommand ? "" : $" {command.Name}")} --help.";

        // A misspelt option also leaves a required one absent, and the misspelling is the cause.
        if (parsed.UnmatchedTokens is not [string word, ..])
        {
            return $"{parsed.Errors[0].Message} {help}";
        }

        if (command is RootCommand)
        {
            string[] commands = [.. command.Subcommands.Select(known => known.Name)];
            return $"There is no command {Wording.Quote(word)}. Begin with one of {string.Join(", ", commands)}.";
        }

        const string Remedy = "Quote a glob or a name with spaces, and join a list with commas.";
        return word.StartsWith('-')
            ? $"{command.Name} has no option {Wording.Quote(word)}. {Suggestion(parsed, refusal, word)}{help}"
            : $"{Wording.Quote(word)} belongs to no option. {Remedy} {help}";
    }

    /// <summary>The parser gives its corrections only as text: a line that quotes the word, then one a line.</summary>
    private static string Suggestion(ParseResult parsed, ParseErrorAction refusal, string word)
    {
        using var text = new StringWriter();
        refusal.ShowHelp = false;
        parsed.Invoke(new() { Output = text, Error = TextWriter.Null });
        return text.ToString().Split(text.NewLine) is [string first, ['-', '-', ..] nearest, ..] && first.Contains($"'{word}'")
            ? $"Did you mean {nearest}? "
            : "";
    }
}
