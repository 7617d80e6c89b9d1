using System.CommandLine;
using System.CommandLine.Parsing;

namespace Interlock.Cli;

/// <summary>The shapes that options have, and how to get at what they were given.</summary>
internal static class OptionKinds
{
    public static Option<string> Single(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name)
        {
            HelpName = value,
            Description = description + " Repeatable.",
            Arity = ArgumentArity.OneOrMore,
        };

    public static void Require(Option option, Func<string, bool> isValid, string expected, bool hidesValue = false) =>
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => !isValid(token.Value)) is { } wrong)
            {
                result.AddError($"{option.Name} needs {expected}{(hidesValue ? "" : $", not '{wrong.Value}'")}");
            }
        });

    public static bool Given(CommandResult result, string name) =>
        result.Children.Any(child => child is OptionResult { Implicit: false } own && own.Option.Name == name);

    public static void Demand(CommandResult result, bool isSo, string otherwise)
    {
        if (!isSo)
        {
            result.AddError(otherwise);
        }
    }

    public static void Needs(Command command, string option, string other) =>
        command.Validators.Add(result =>
            Demand(result, !Given(result, option) || Given(result, other), $"{option} needs {other}")
        );

    public static void Excludes(Command command, string option, params string[] others) =>
        command.Validators.Add(result =>
            Array.ForEach(others, other =>
                Demand(result, !Given(result, option) || !Given(result, other), $"{option} cannot go with {other}")
            )
        );

    public static void RequireFile(Option option) =>
        Require(option, text => text.Length > 0 && !text.Contains('\0'), "a file");

    public static string[] All(this ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) ?? [];

    /// <summary>The names in lists with commas.</summary>
    public static string[] Names(this ParseResult parsed, Option<string[]> option) =>
        [.. parsed.All(option).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
}
