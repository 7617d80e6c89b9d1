using System.CommandLine;

namespace Interlock.Cli;

/// <summary>The shapes that options have, and how to get at what they were given.</summary>
internal static class OptionKinds
{
    public static Option<string> Single(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    public static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description + " Repeatable.", Arity = ArgumentArity.OneOrMore };

    public static void Require(Option option, Func<string, bool> isValid, string expected) => option.Validators.Add(result =>
    {
        if (result.Tokens.FirstOrDefault(token => !isValid(token.Value)) is { } wrong)
        {
            result.AddError($"{option.Name} needs {expected}, not '{wrong.Value}'");
        }
    });

    /// <summary>Refuses to write over a model's own files.</summary>
    public static void Protect(Command command, Option output, Argument models) => command.Validators.Add(result =>
    {
        if (result.GetResult(output)?.Tokens.FirstOrDefault(file => file.Value.Length > 0 && result.GetResult(models)?.Tokens.Any(model => model.Value.Length > 0 && Path.GetFullPath(model.Value) == Path.GetFullPath(file.Value)) == true) is { } source)
        {
            result.AddError($"{output.Name} would overwrite '{source.Value}', which is part of the model");
        }
    });

    public static string[] All(this ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) ?? [];

    /// <summary>The names in lists with commas.</summary>
    public static string[] Names(this ParseResult parsed, Option<string[]> option) => [.. parsed.All(option).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
}
