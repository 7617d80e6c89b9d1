using System.CommandLine;
using System.CommandLine.Parsing;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>Helpers to declare options, to state which values and combinations are valid, and to read them.</summary>
internal static class OptionRules
{
    /// <summary>The most threads, or jobs at once, that an option may ask for. A larger number is a typo.</summary>
    public const int MaxThreads = 1024;

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string> Single(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name)
        {
            HelpName = value,
            Description = description + " Repeatable.",
            Arity = ArgumentArity.OneOrMore,
        };

    public static void AddOptions(this Command command, params Option[] options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    /// <summary>Rejects a value with the message "OPTION needs EXPECTED, not 'VALUE'".</summary>
    public static void Require(Option option, Func<string, bool> isValid, string expected, bool hidesValue = false)
    {
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => !isValid(token.Value)) is { } wrong)
            {
                string given = hidesValue ? "" : $", not '{wrong.Value}'";
                result.AddError($"{option.Name} needs {expected}{given}");
            }
        });
    }

    public static void RequireFile(params Option[] options)
    {
        foreach (var option in options)
        {
            Require(option, IsPath, "a file");
        }
    }

    public static void RequireExtension(Option option, IReadOnlyList<string> extensions) =>
        Require(
            option,
            path => HasExtension(path, extensions),
            $"a file that ends in one of {string.Join(", ", extensions)}"
        );

    public static void RequireOneOf(Option option, IEnumerable<string> words) =>
        Require(option, words.Contains, string.Join(", ", words));

    public static void RequireCountUpTo(Option option, int max) =>
        Require(option, text => ParseInteger(text) is > 0 and int n && n <= max, $"a whole number from 1 to {max}");

    public static void RequireSeconds(Option option) =>
        Require(option, text => ParseSeconds(text) is not null, "a number of seconds above 0");

    public static void RequireSize(Option option) =>
        Require(option, text => ParseSize(text) is not null, "a size such as 500M or 8G");

    public static void RejectIf(Command command, Func<CommandResult, bool> isWrong, string message)
    {
        command.Validators.Add(call =>
        {
            if (isWrong(call))
            {
                call.AddError(message);
            }
        });
    }

    public static void Needs(Command command, string option, string other) =>
        RejectIf(command, call => call.Has(option) && !call.Has(other), $"{option} needs {other}");

    public static void Excludes(Command command, string option, params string[] others)
    {
        foreach (string other in others)
        {
            RejectIf(command, call => call.Has(option) && call.Has(other), $"{option} cannot go with {other}");
        }
    }

    /// <summary>Whether the call names an option. A default does not count.</summary>
    public static bool Has(this CommandResult call, string option) =>
        call.Children.Any(child => child is OptionResult { Implicit: false } given && given.Option.Name == option);

    /// <summary>All values of a repeatable option.</summary>
    public static string[] All(this ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) ?? [];

    /// <summary>The names in all values of a repeatable option, each of which is a list with commas.</summary>
    public static string[] Names(this ParseResult parsed, Option<string[]> option) =>
        [.. parsed.All(option).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
}
