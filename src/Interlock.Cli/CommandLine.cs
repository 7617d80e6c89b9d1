using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Interlock.Cli;

/// <summary>The commands and their options.</summary>
internal sealed class CommandLine
{
    private readonly Argument<string[]> _models = new("MODEL") { Description = "The model's files.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string[]> _definitions = Repeatable("-D", "NAME=VALUE", "Set a macro. It wins over the file's own #define.");
    private readonly Option<string> _top = Single("--top", "NAME", "The top module. Default: main, or the only one that nothing instantiates.");
    private readonly Option<string> _language = Single("--language", "smv", "The language, if the extension does not tell.");
    private readonly Option<string[]> _properties = Repeatable("--property", "NAME", "Only this property.");
    private readonly Option<string[]> _ctl = Repeatable("--ctl", "FORMULA", "Check this in place of the model's properties.");
    private readonly Option<string[]> _ltl = Repeatable("--ltl", "FORMULA", "Check this in place of the model's properties.");
    private readonly Option<string[]> _invariants = Repeatable("--invariant", "EXPRESSION", "Check this in place of the model's properties.");
    private readonly Option<string> _engine = Single("--engine", "auto|bdd", "The technique. Default: auto.");
    private readonly Option<string> _threads = Single("--threads", "N", "The most threads to use.");
    private readonly Option<string> _timeout = Single("--timeout", "SECONDS", "Stop after this long; what is undecided is unknown.");
    private readonly Option<string> _memory = Single("--memory", "SIZE", "The most memory for the engines' tables, such as 500M or 8G.");
    private readonly Option<string> _traces = Single("--traces", "DIR", "Save each counterexample there, as JSON and VCD.");
    private readonly Option<bool> _strict = new("--strict") { Description = "A warning makes the exit code 1." };
    private readonly Option<bool> _json = new("--json") { Description = "Write one JSON document to standard output." };

    public CommandLine(string[] arguments)
    {
        Option[] shared = [_definitions, _top, _language, _engine, _threads, _timeout, _memory, _strict, _json];
        Command check = new("check", "Do the properties hold? If not, show a run.") { _models, _properties, _ctl, _ltl, _invariants, _traces };
        Command explore = new("explore", "How many states can be reached?") { _models };
        Array.ForEach(shared, check.Add);
        Array.ForEach(shared, explore.Add);
        Require(_definitions, text => Definition(text) is not null, "NAME=VALUE");
        Require(_engine, text => ParseEngine(text) is not null, "auto, bdd, sat or explicit");
        Require(_threads, text => int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count > 0, "a whole number above 0");
        Require(_timeout, text => ParseSeconds(text) is not null, "a number of seconds above 0");
        Require(_memory, text => ParseSize(text) is not null, "a size such as 500M or 8G");
        _models.Validators.Add(result => RejectUnknownOptions(result, [.. check.Options.Select(option => option.Name)]));

        // A compiler's "-DN=4" is taken too.
        arguments = [.. arguments.SelectMany(argument => argument is ['-', 'D', not ('=' or ':'), ..] ? ["-D", argument[2..]] : (string[])[argument])];
        Command root = new("interlock", "Proves a control design right, or shows why it is wrong.") { check, explore, new System.CommandLine.Help.HelpOption(), new VersionOption() };
        Parsed = root.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        WantsJson = arguments.Contains("--json");
    }

    public ParseResult Parsed { get; }

    /// <summary>Known even when the rest of the call is wrong, so that the error can be given as JSON.</summary>
    public bool WantsJson { get; }

    public string? Command => Parsed.CommandResult.Parent is null ? null : Parsed.CommandResult.Command.Name;

    public string[] Models => Parsed.GetRequiredValue(_models);

    public bool Strict => Parsed.GetValue(_strict);

    public string? TraceFolder => Parsed.GetValue(_traces);

    public LoadOptions LoadOptions
    {
        get
        {
            List<PropertyText> formulas = [.. All(_ctl).Select(PropertyText.Ctl), .. All(_ltl).Select(PropertyText.Ltl), .. All(_invariants).Select(PropertyText.Invariant)];
            Dictionary<string, string> definitions = [];
            foreach (string[] definition in All(_definitions).Select(text => Definition(text)!))
            {
                definitions[definition[0]] = definition[1];
            }

            return new LoadOptions
            {
                Language = Parsed.GetValue(_language),
                Definitions = definitions,
                Top = Parsed.GetValue(_top),
                PropertyNames = All(_properties),
                Formulas = formulas.Count > 0 || Command == "explore" ? formulas : null,
                Timeout = ParseSeconds(Parsed.GetValue(_timeout)),
            };
        }
    }

    public CheckOptions CheckOptions => new()
    {
        Engine = ParseEngine(Parsed.GetValue(_engine)) ?? Engine.Auto,
        Threads = Parsed.GetValue(_threads) is { } threads ? int.Parse(threads, CultureInfo.InvariantCulture) : null,
        Timeout = ParseSeconds(Parsed.GetValue(_timeout)),
        MemoryBytes = ParseSize(Parsed.GetValue(_memory)),
    };

    private static Option<string> Single(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description + " Repeatable.", Arity = ArgumentArity.OneOrMore };

    private static void Require(Option option, Func<string, bool> isValid, string expected) => option.Validators.Add(result =>
    {
        if (result.Tokens.FirstOrDefault(token => !isValid(token.Value)) is { } wrong)
        {
            result.AddError($"{option.Name} needs {expected}, not '{wrong.Value}'");
        }
    });

    // The list of files would swallow a misspelt option.
    private static void RejectUnknownOptions(ArgumentResult files, string[] options)
    {
        if (files.Tokens.FirstOrDefault(token => token.Value.StartsWith('-') && !File.Exists(token.Value)) is { } unknown)
        {
            string? hint = Core.Text.Spelling.Suggest(unknown.Value, options);
            files.AddError($"this command has no option '{unknown.Value}'{(hint is null ? "" : "; " + hint)}");
        }
    }

    private static string[]? Definition(string text) => (text.Contains('=') ? text : text + "=1").Split('=', 2) is [{ Length: > 0 } name, _] parts
        && !char.IsAsciiDigit(name[0]) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') && !text.Contains('\n') ? parts : null;

    private static Engine? ParseEngine(string? text) => text switch { "auto" => Engine.Auto, "bdd" => Engine.Bdd, "sat" => Engine.Sat, "explicit" => Engine.Explicit, _ => null };

    private static double? ParsePositive(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number > 0 && double.IsFinite(number) ? number : null;

    private static TimeSpan? ParseSeconds(string? text) => ParsePositive(text) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, 1e9)) : null;

    private static long? ParseSize(string? text)
    {
        string digits = text?.ToUpperInvariant().TrimEnd('B').TrimEnd('I') ?? "";
        int power = digits.Length == 0 ? 0 : "KMGT".IndexOf(digits[^1], StringComparison.Ordinal) + 1;
        return ParsePositive(power == 0 ? digits : digits[..^1]) is double size ? (long)Math.Min(size * Math.Pow(1024, power), 1e18) : null;
    }

    private string[] All(Option<string[]> option) => Parsed.GetValue(option) ?? [];
}
