using System.CommandLine;
using System.CommandLine.Parsing;
using Interlock.Core.Text;
using Interlock.Distribution;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>The options that many commands share: how to read the model, the limits, and where reports go.</summary>
internal sealed class CommonOptions
{
    private readonly Option<string[]> _definitions = Repeatable(
        "-D",
        "NAME=VALUE",
        "Set a macro or a top-level generic. It wins over the file's own #define."
    );
    private readonly Option<string> _top = Single(
        "--top",
        "NAME",
        "The top entity, module, agent or process. Default: main, or the only one that nothing instantiates."
    );
    private readonly Option<string> _language = Single(
        "--language",
        "smv|promela|mcrl2|mucrl|ccs|aut|vhdl|aiger",
        "The language, if the extension does not tell."
    );
    private readonly Option<string> _reset = new("--reset")
    {
        HelpName = "NAME[=0|1]",
        Description = "VHDL: start from reset. Without a name, the input is found.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _engine = Single(
        "--engine",
        "auto|bdd|sat|explicit",
        "The technique. Default: auto."
    );
    private readonly Option<string> _threads = Single("--threads", "N", "The most threads to use.");
    private readonly Option<string> _timeout = Single(
        "--timeout",
        "SECONDS",
        "Stop after this long; what is undecided is unknown."
    );
    private readonly Option<string> _memory = Single(
        "--memory",
        "SIZE",
        "The most memory for the engines' tables, such as 500M or 8G."
    );
    private readonly Option<bool> _strict = Flag("--strict", "A warning makes the exit code 1.");
    private readonly Option<bool> _json = Flag("--json", "Write one JSON document to standard output.");
    private readonly Option<string> _report = Single("--report", "FILE.html", "Write a report that opens offline.");
    private readonly Option<string> _junit = Single("--junit", "FILE.xml", "Write the verdicts for a CI server.");
    private readonly Func<ParseResult> _parsed;

    public CommonOptions(Func<ParseResult> parsed)
    {
        _parsed = parsed;
        Models.Validators.Add(RejectUnknownOptions);
        Require(_definitions, text => ParseDefinition(text) is not null, "NAME=VALUE");
        Require(_engine, text => ParseEngine(text) is not null, "auto, bdd, sat or explicit");
        Require(Seed, text => ParseInteger(text) is not null, "a whole number");
        RequireCountUpTo(_threads, MaxThreads);
        RequireSeconds(_timeout);
        RequireSize(_memory);
        RequireFile(Certificate, Traces, _report, _junit);
    }

    public Argument<string[]> Models { get; } =
        new("MODEL") { Description = "The model's files.", Arity = ArgumentArity.OneOrMore };

    public Option<string> Traces { get; } =
        Single("--traces", "DIR", "Save each counterexample there, as JSON, VCD and, for VHDL, a test bench.");

    public Option<string> Seed { get; } =
        Single("--seed", "N", "Repeat the random run, or vary the bitstate search, with this seed.");

    public Option<string> Certificate { get; } =
        Single(
            "--certificate",
            "FILE|DIR",
            "Write each proved invariant as an AIGER witness circuit, or a schedule's proof as JSON."
        );

    public Option<bool> FullTrace { get; } =
        Flag("--full-trace", "Show all of a counterexample, and not only what matters to the failure.");

    public Option[] LimitOptions => [_threads, _timeout, _memory];

    public Option[] ForEveryModelCommand =>
        [_definitions, _top, _language, _reset, _engine, .. LimitOptions, _strict, _json];

    public Option[] ReportFiles => [_report, _junit];

    public string? ReportFile => _parsed().GetValue(_report);

    public string? JUnitFile => _parsed().GetValue(_junit);

    public string? TraceFolder => _parsed().GetValue(Traces);

    public string? CertificatePath => _parsed().GetValue(Certificate);

    public int? GivenSeed => ParseInteger(_parsed().GetValue(Seed));

    public bool ShowsFullTraces => _parsed().GetValue(FullTrace);

    public bool IsStrict => _parsed().GetValue(_strict);

    public JobLimits Limits => new(Threads, Timeout?.TotalSeconds, MemoryBytes);

    /// <summary>How to read the model, apart from its properties.</summary>
    public LoadOptions LoadOptions =>
        new()
        {
            Language = _parsed().GetValue(_language),
            Definitions = Definitions(),
            Top = _parsed().GetValue(_top),
            Reset = _parsed().GetResult(_reset) is null ? null : _parsed().GetValue(_reset) ?? "",
            Timeout = Timeout,
        };

    private int? Threads => ParseInteger(_parsed().GetValue(_threads));

    private TimeSpan? Timeout => ParseSeconds(_parsed().GetValue(_timeout));

    private long? MemoryBytes => ParseSize(_parsed().GetValue(_memory));

    public CheckOptions ApplyTo(CheckOptions options) =>
        options with
        {
            Engine = ParseEngine(_parsed().GetValue(_engine)) ?? Engine.Auto,
            Threads = Threads,
            Timeout = Timeout,
            MemoryBytes = MemoryBytes,
            Seed = GivenSeed,
            Certificates = CertificatePath is not null,
        };

    /// <summary>The list of the model's files would swallow a misspelt option.</summary>
    private static void RejectUnknownOptions(ArgumentResult files)
    {
        var words = files.Tokens.Select(token => token.Value);
        if (words.FirstOrDefault(word => word.StartsWith('-') && !File.Exists(word)) is not { } unknown)
        {
            return;
        }

        var command = ((CommandResult)files.Parent!).Command;
        string[] options = [.. command.Options.Select(option => option.Name)];
        string hint = Spelling.Suggest(unknown, options) is { } suggestion ? $"; {suggestion}" : "";
        files.AddError($"this command has no option '{unknown}'{hint}");
    }

    /// <summary>Of two definitions of one name, the later wins.</summary>
    private Dictionary<string, string> Definitions()
    {
        Dictionary<string, string> definitions = [];
        foreach (string text in _parsed().All(_definitions))
        {
            var (name, value) = ParseDefinition(text)!.Value;
            definitions[name] = value;
        }

        return definitions;
    }
}
