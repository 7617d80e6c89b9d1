using System.CommandLine;
using System.CommandLine.Parsing;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The commands and their options.</summary>
internal sealed class CommandLine
{
    private readonly Argument<string[]> _models = new("MODEL")
    {
        Description = "The model's files.",
        Arity = ArgumentArity.OneOrMore,
    };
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
    private readonly Option<string[]> _properties = Repeatable("--property", "NAME", "Only this property.");
    private readonly Option<string[]> _ctl = Repeatable(
        "--ctl",
        "FORMULA",
        "Check this in place of the model's properties."
    );
    private readonly Option<string[]> _ltl = Repeatable(
        "--ltl",
        "FORMULA",
        "Check this in place of the model's properties."
    );
    private readonly Option<string[]> _invariants = Repeatable(
        "--invariant",
        "EXPRESSION",
        "Check this in place of the model's properties."
    );
    private readonly Option<string[]> _formulas = Repeatable(
        "--formula",
        "FILE.mcf",
        "Check this formula of the modal µ-calculus."
    );
    private readonly Option<string> _circuit = new("-o")
    {
        HelpName = "FILE",
        Description = "The file to write, .aig or .aag.",
        Required = true,
    };
    private readonly Option<string> _certificate = Single(
        "--certificate",
        "FILE|DIR",
        "Write each proved invariant as an AIGER witness circuit, or a schedule's proof as JSON."
    );
    private readonly Option<string[]> _evidence = new("--evidence")
    {
        HelpName = "FILE|DIR",
        Description = "A trace, a JSON report or a certificate. Repeatable.",
        Required = true,
    };
    private readonly Option<string> _witness = Single(
        "--witness",
        "FILE",
        "AIGER: write the verdicts and counterexamples in the competition's format."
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
    private readonly Option<string> _traces = Single(
        "--traces",
        "DIR",
        "Save each counterexample there, as JSON, VCD and, for VHDL, a test bench."
    );
    private readonly Option<string> _seed = Single(
        "--seed",
        "N",
        "Repeat the random run, or vary the bitstate search, with this seed."
    );
    private readonly Option<string> _project = new("-o")
    {
        HelpName = "DIR",
        Description = "The folder for the project.",
        Required = true,
    };
    private readonly Option<string[]> _environment = Repeatable(
        "--environment",
        "A,B",
        "The proctypes that model the plant. They are left out."
    );
    private readonly Option<string> _report = Single("--report", "FILE.html", "Write a report that opens offline.");
    private readonly Option<string> _junit = Single("--junit", "FILE.xml", "Write the verdicts for a CI server.");
    private readonly Option<string> _counterexamples = Single(
        "--counterexamples",
        "N",
        "Processes: go on after a failure, and give up to N runs for each safety property."
    );

    private readonly Option<string> _warningEffort = Single(
        "--warning-effort",
        "FACTOR",
        "Circuits: let the search for warnings do this many times its usual work."
    );

    private readonly Option<bool> _fullTrace = new("--full-trace")
    {
        Description = "Show all of a counterexample, and not only what matters to the failure.",
    };
    private readonly Option<bool> _fair = new("--fair") { Description = "Promela: weak fairness among processes." };
    private readonly Option<bool> _noReduction = new("--no-reduction") { Description = "Search every order of steps." };
    private readonly Option<bool> _bitstate = new("--bitstate")
    {
        Description = "Promela: search more states than fit. It can refute, but never prove.",
    };
    private readonly Option<bool> _strict = new("--strict") { Description = "A warning makes the exit code 1." };
    private readonly Option<bool> _json = new("--json") { Description = "Write one JSON document to standard output." };

    public CommandLine(string[] arguments)
    {
        Arguments = arguments;
        Option[] shared = [_definitions, _top, _language, _reset, _engine, _threads, _timeout, _memory, _strict, _json];
        Command check = new("check", "Do the properties hold? If not, show a run.")
        {
            _models,
            _properties,
            _ctl,
            _ltl,
            _invariants,
            _formulas,
            _fair,
            _noReduction,
            _bitstate,
            _seed,
            _traces,
            _certificate,
            _witness,
        };
        check.Add(_counterexamples);
        check.Add(_warningEffort);
        Command export = new("export", "Write a circuit and its properties as AIGER.")
        {
            _models,
            _circuit,
            _properties,
            _ctl,
            _ltl,
            _invariants,
        };
        Command generate = new("generate", "Write a program that runs this model as a controller.")
        {
            _models,
            _project,
            _environment,
        };
        Require(_project, text => text.Length > 0 && !text.Contains('\0'), "a folder");
        Actions = new ActionCommands(_models, _traces, () => Parsed!);
        Simulation = new SimulateCommand(_models, _seed, _traces, () => Parsed!);
        Control = new ControlOptions(_models, _properties, [_ctl, _ltl, _invariants], _traces, () => Parsed!);
        Scheduling = new ScheduleCommands(_models, _traces, () => Parsed!);
        Scheduling.Schedule.Add(_certificate);
        Command recheck = new("recheck", "Does saved evidence fit this model? No search is made.")
        {
            _models,
            _evidence,
            _properties,
            _ctl,
            _ltl,
            _invariants,
            _formulas,
            _fair,
        };
        Array.ForEach(Scheduling.Objective, recheck.Add);
        Array.ForEach([_certificate, _report, _junit, _witness, _traces], RequireFile);
        Sweep = new SweepCommand(_models, [check, Scheduling.Schedule, Control.Synth], () => Parsed!);
        Cluster = new ClusterOptions(check, Actions.Explore, Sweep.Command, [_threads, _timeout, _memory], () =>
            Parsed!
        );
        Command[] commands =
        [
            check,
            Actions.Explore,
            Actions.Compare,
            Control.Synth,
            Control.Assemble,
            Scheduling.Schedule,
            Scheduling.Recover,
            recheck,
            generate,
            Simulation.Command,
            export,
            Sweep.Command,
        ];
        Array.ForEach(commands, command => Array.ForEach(shared, command.Add));
        foreach (var command in commands.Except([generate, export]))
        {
            Array.ForEach<Option>(
                command == Sweep.Command ? [_report, _junit] : [_report, _junit, _fullTrace],
                command.Add
            );
        }

        check.Validators.Add(result =>
            Demand(
                result,
                !Given(result, "--seed") || Given(result, "--bitstate") || Given(result, "--swarm"),
                "--seed needs --bitstate or --swarm"
            )
        );
        Require(_circuit, Output.AigerFiles.IsCircuit, "a file that ends in .aig or .aag");
        Require(_seed, text => ParseWhole(text) is not null, "a whole number");
        Require(_counterexamples, text => ParseWhole(text) > 0, "a whole number above 0");
        Require(_warningEffort, text => ParsePositive(text) <= 1e9, "a number above 0");
        Require(_definitions, text => Definition(text) is not null, "NAME=VALUE");
        Require(_engine, text => ParseEngine(text) is not null, "auto, bdd, sat or explicit");
        Require(_threads, text => ParseWhole(text) is > 0 and <= 1024, "a whole number from 1 to 1024");
        Require(_timeout, text => ParseSeconds(text) is not null, "a number of seconds above 0");
        Require(_memory, text => ParseSize(text) is not null, "a size such as 500M or 8G");
        _models.Validators.Add(result =>
            RejectUnknownOptions(
                result,
                [.. ((CommandResult)result.Parent!).Command.Options.Select(option => option.Name)]
            )
        );

        // A compiler's "-DN=4" is taken too.
        arguments =
        [
            .. arguments.SelectMany(argument =>
                argument is ['-', 'D', not ('=' or ':'), ..] ? ["-D", argument[2..]] : (string[])[argument]
            ),
        ];

        // What follows --reset is its input, unless it is a file.
        arguments =
        [
            .. arguments.SelectMany(
                (argument, i) =>
                    argument == "--reset"
                    && arguments.ElementAtOrDefault(i + 1) is { } next
                    && (next.Contains('.') || File.Exists(next))
                        ? [argument, ""]
                        : (string[])[argument]
            ),
        ];
        Command root = new("interlock", "Proves a control design right, or shows why it is wrong.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        Array.ForEach([.. commands, Cluster.Worker, Serve.Command, Guidance.Examples, Guidance.Completion], root.Add);
        arguments = HelpCommands.WithHelpAsOption(arguments);
        Parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        UnknownCommand = HelpCommands.UnknownCommand(
            arguments[0],
            [.. root.Subcommands.Select(command => command.Name)]
        );
        WantsJson = arguments.Contains("--json");
    }

    public ParseResult Parsed { get; }

    public string[] Arguments { get; }

    /// <summary>The error, if the first word is no command.</summary>
    public Diagnostic? UnknownCommand { get; }

    public ServeCommand Serve { get; } = new();

    public string? ReportFile => Parsed.GetValue(_report);

    public string? JUnitFile => Parsed.GetValue(_junit);

    public bool ShowsFullTraces => Parsed.GetValue(_fullTrace);

    /// <summary>Why the workbench does not take this call; null if it does.</summary>
    public string? Refusal =>
        Parsed.Action is not null
        || Command
            is "serve"
                or "generate"
                or "export"
                or "sweep"
                or "worker"
                or "recheck"
                or "examples"
                or "completion"
            ? "this belongs on the command line"
        : Parsed
            .CommandResult.Children.OfType<OptionResult>()
            .FirstOrDefault(own =>
                own
                    is {
                        Implicit: false,
                        Option.Name: "-o"
                            or "--traces"
                            or "--certificate"
                            or "--witness"
                            or "--report"
                            or "--junit"
                            or "--interactive"
                            or "--cluster"
                    }
            )
            is { } option
            ? $"{option.Option.Name} belongs on the command line"
        : null;

    public HelpCommands Guidance { get; } = new();

    public ActionCommands Actions { get; }

    public SimulateCommand Simulation { get; }

    public ControlOptions Control { get; }

    public ScheduleCommands Scheduling { get; }

    public SweepCommand Sweep { get; }

    public ClusterOptions Cluster { get; }

    public Distribution.JobLimits Limits =>
        new(CheckOptions.Threads, CheckOptions.Timeout?.TotalSeconds, CheckOptions.MemoryBytes);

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
            List<PropertyText> formulas =
            [
                .. Parsed.All(_ctl).Select(PropertyText.Ctl),
                .. Parsed.All(_ltl).Select(PropertyText.Ltl),
                .. Parsed.All(_invariants).Select(PropertyText.Invariant),
            ];
            Dictionary<string, string> definitions = [];
            foreach (string[] definition in Parsed.All(_definitions).Select(text => Definition(text)!))
            {
                definitions[definition[0]] = definition[1];
            }

            return new LoadOptions
            {
                Language = Parsed.GetValue(_language),
                Definitions = definitions,
                Top = Parsed.GetValue(_top),
                Reset = Parsed.GetResult(_reset) is null ? null : Parsed.GetValue(_reset) ?? "",
                PropertyNames = Command == "synth" ? [] : Parsed.All(_properties),
                FormulaFiles = Parsed.All(_formulas),
                Formulas =
                    formulas.Count > 0
                    || Command is "explore" or "compare" or "simulate" or "schedule" or "recover" or "generate"
                        ? formulas
                        : null,
                Timeout = ParseSeconds(Parsed.GetValue(_timeout)),
            };
        }
    }

    public CheckOptions CheckOptions =>
        Actions.Options with
        {
            Engine = ParseEngine(Parsed.GetValue(_engine)) ?? Engine.Auto,
            Threads = ParseWhole(Parsed.GetValue(_threads)),
            Timeout = ParseSeconds(Parsed.GetValue(_timeout)),
            MemoryBytes = ParseSize(Parsed.GetValue(_memory)),
            WeakFairness = Parsed.GetValue(_fair),
            PartialOrderReduction = !Parsed.GetValue(_noReduction),
            Bitstate = Parsed.GetValue(_bitstate) || Cluster.Swarm > 0,
            Seed = ParseWhole(Parsed.GetValue(_seed)),
            Certificates = CertificatePath is not null,
            WarningEffort = ParsePositive(Parsed.GetValue(_warningEffort)) ?? 1,
            MaxCounterexamples = ParseWhole(Parsed.GetValue(_counterexamples)),
        };

    public string? OutputFile => Parsed.GetValue(_circuit) ?? Actions.SystemFile;

    public string[] Evidence => Parsed.All(_evidence);

    public string? CertificatePath => Parsed.GetValue(_certificate);

    public string? WitnessFile => Parsed.GetValue(_witness);

    public string? ProjectFolder => Parsed.GetValue(_project);

    public string[] Environment => Parsed.Names(_environment);

    // The list of files would swallow a misspelt option.
    private static void RejectUnknownOptions(ArgumentResult files, string[] options)
    {
        if (
            files.Tokens.FirstOrDefault(token => token.Value.StartsWith('-') && !File.Exists(token.Value)) is
            { } unknown
        )
        {
            string? hint = Core.Text.Spelling.Suggest(unknown.Value, options);
            files.AddError($"this command has no option '{unknown.Value}'{(hint is null ? "" : "; " + hint)}");
        }
    }
}
