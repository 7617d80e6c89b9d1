using System.CommandLine;
using System.CommandLine.Parsing;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The commands and their options.</summary>
internal sealed class CommandLine
{
    private readonly Argument<string[]> _models = new("MODEL") { Description = "The model's files.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string[]> _definitions = Repeatable("-D", "NAME=VALUE", "Set a macro or a top-level generic. It wins over the file's own #define.");
    private readonly Option<string> _top = Single("--top", "NAME", "The top entity, module, agent or process. Default: main, or the only one that nothing instantiates.");
    private readonly Option<string> _language = Single("--language", "smv|promela|mcrl2|mucrl|ccs|aut|vhdl|aiger", "The language, if the extension does not tell.");
    private readonly Option<string[]> _properties = Repeatable("--property", "NAME", "Only this property.");
    private readonly Option<string[]> _ctl = Repeatable("--ctl", "FORMULA", "Check this in place of the model's properties.");
    private readonly Option<string[]> _ltl = Repeatable("--ltl", "FORMULA", "Check this in place of the model's properties.");
    private readonly Option<string[]> _invariants = Repeatable("--invariant", "EXPRESSION", "Check this in place of the model's properties.");
    private readonly Option<string[]> _formulas = Repeatable("--formula", "FILE.mcf", "Check this formula of the modal µ-calculus.");
    private readonly Option<string> _reduce = Single("--reduce", string.Join('|', Equivalences.Keys.Take(4)), "Minimise under this bisimilarity.");
    private readonly Option<string> _output = Single("-o", "FILE", "Write the states and steps, as .aut or .dot.");
    private readonly Option<string> _circuit = new("-o") { HelpName = "FILE", Description = "The file to write, .aig or .aag.", Required = true };
    private readonly Option<string> _certificate = Single("--certificate", "FILE|DIR", "Write each proved invariant as an AIGER witness circuit.");
    private readonly Option<string> _witness = Single("--witness", "FILE", "AIGER: write the verdicts and counterexamples in the competition's format.");
    private readonly Option<string> _reset = new("--reset") { HelpName = "NAME[=0|1]", Description = "VHDL: start from reset. Without a name, the input is found.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> _maxStates = Single("--max-states", "N", "Stop once more states than this have been found.");
    private readonly Option<string> _equivalence = Single("--equivalence", string.Join('|', Equivalences.Keys), "Do the two models behave the same?");
    private readonly Option<string> _refines = Single("--refines", string.Join('|', Refinements.Keys), "Does the first model refine the second?");
    private readonly Option<string[]> _hide = Repeatable("--hide", "A,B", "Make these actions internal.");
    private readonly Option<string[]> _keep = Repeatable("--keep-actions", "A,B", "Make all other actions internal.");
    private readonly Option<bool> _dropData = new("--drop-data") { Description = "Tell actions apart by their names alone." };
    private readonly Option<string> _engine = Single("--engine", "auto|bdd|sat|explicit", "The technique. Default: auto.");
    private readonly Option<string> _threads = Single("--threads", "N", "The most threads to use.");
    private readonly Option<string> _timeout = Single("--timeout", "SECONDS", "Stop after this long; what is undecided is unknown.");
    private readonly Option<string> _memory = Single("--memory", "SIZE", "The most memory for the engines' tables, such as 500M or 8G.");
    private readonly Option<string> _traces = Single("--traces", "DIR", "Save each counterexample there, as JSON, VCD and, for VHDL, a test bench.");
    private readonly Option<string> _seed = Single("--seed", "N", "Repeat the random run, or vary the bitstate search, with this seed.");
    private readonly Option<string> _steps = Single("--steps", "N", "The most steps of a random run. Default: 200.");
    private readonly Option<string> _replay = Single("--replay", "FILE", "Follow a saved trace or a generated controller's log, and say whether it is a run of the model.");
    private readonly Option<string> _project = new("-o") { HelpName = "DIR", Description = "The folder for the project.", Required = true };
    private readonly Option<string[]> _environment = Repeatable("--environment", "A,B", "The proctypes that model the plant. They are left out.");
    private readonly Option<string> _report = Single("--report", "FILE.html", "Write a report that opens offline.");
    private readonly Option<string> _junit = Single("--junit", "FILE.xml", "Write the verdicts for a CI server.");
    private readonly Option<bool> _fullTrace = new("--full-trace") { Description = "Show all of a counterexample, and not only what matters to the failure." };
    private readonly Option<bool> _interactive = new("--interactive") { Description = "Choose each step." };
    private readonly Option<bool> _fair = new("--fair") { Description = "Promela: weak fairness among processes." };
    private readonly Option<bool> _noReduction = new("--no-reduction") { Description = "Search every order of steps." };
    private readonly Option<bool> _bitstate = new("--bitstate") { Description = "Promela: search more states than fit. It can refute, but never prove." };
    private readonly Option<bool> _strict = new("--strict") { Description = "A warning makes the exit code 1." };
    private readonly Option<bool> _json = new("--json") { Description = "Write one JSON document to standard output." };

    public CommandLine(string[] arguments)
    {
        Arguments = arguments;
        Option[] shared = [_definitions, _top, _language, _reset, _engine, _threads, _timeout, _memory, _strict, _json];
        Command check = new("check", "Do the properties hold? If not, show a run.") { _models, _properties, _ctl, _ltl, _invariants, _formulas, _fair, _noReduction, _bitstate, _seed, _traces, _certificate, _witness };
        Command simulate = new("simulate", "Run it: at random, step by step, or along a saved trace.") { _models, _seed, _steps, _interactive, _replay, _traces };
        Command explore = new("explore", "How many states can be reached?") { _models, _reduce, _output, _hide, _keep, _dropData, _maxStates };
        Command compare = new("compare", "Do two models behave the same, or does the first refine the second?") { _models, _equivalence, _refines, _hide, _keep, _dropData, _traces };
        Command export = new("export", "Write a circuit and its properties as AIGER.") { _models, _circuit, _properties, _ctl, _ltl, _invariants };
        Command generate = new("generate", "Write a program that runs this model as a controller.") { _models, _project, _environment };
        Require(_project, text => text.Length > 0 && !text.Contains('\0'), "a folder");
        Control = new ControlOptions(_models, _properties, [_ctl, _ltl, _invariants], _traces, () => Parsed!);
        Scheduling = new ScheduleCommands(_models, _traces, () => Parsed!);
        Sweep = new SweepCommand(_models, [check, Scheduling.Schedule, Control.Synth], () => Parsed!);
        Cluster = new ClusterOptions(check, explore, Sweep.Command, [_threads, _timeout, _memory], () => Parsed!);
        Command[] commands = [check, explore, compare, Control.Synth, Control.Assemble, Scheduling.Schedule, Scheduling.Recover, generate, simulate, export, Sweep.Command];
        Array.ForEach(commands, command => Array.ForEach(shared, command.Add));
        foreach (var command in commands.Except([generate, export]))
        {
            Array.ForEach<Option>(command == Sweep.Command ? [_report, _junit] : [_report, _junit, _fullTrace], command.Add);
            Array.ForEach([_report, _junit], file => RequireFile(command, file, _models));
        }

        check.Validators.Add(result => Demand(result, !Given(result, "--seed") || Given(result, "--bitstate") || Given(result, "--swarm"), "--seed needs --bitstate or --swarm"));
        Require(_reduce, Equivalences.Keys.Take(4).Contains, string.Join(", ", Equivalences.Keys.Take(4)));
        Require(_equivalence, Equivalences.ContainsKey, string.Join(", ", Equivalences.Keys));
        Require(_refines, Refinements.ContainsKey, string.Join(", ", Refinements.Keys));
        Require(_output, text => Output.SystemFile.Extensions.Contains(Path.GetExtension(text).ToLowerInvariant()), "a file that ends in .aut or .dot");
        Require(_circuit, Output.AigerFiles.IsCircuit, "a file that ends in .aig or .aag");
        Require(_maxStates, text => ParseWhole(text) > 0, "a whole number above 0");
        compare.Validators.Add(result => Demand(result, result.GetResult(_models)?.Tokens.Count == 2 && Given(result, "--equivalence") != Given(result, "--refines"), "compare needs two models, and either --equivalence or --refines"));
        Require(_seed, text => ParseWhole(text) is not null, "a whole number");
        Require(_steps, text => ParseWhole(text) >= 0, "a whole number");
        Array.ForEach(["--seed", "--steps", "--interactive"], other => simulate.Validators.Add(result => Demand(result, !Given(result, "--replay") || !Given(result, other), $"--replay follows its trace, so it cannot go with {other}")));
        Require(_definitions, text => Definition(text) is not null, "NAME=VALUE");
        Require(_engine, text => ParseEngine(text) is not null, "auto, bdd, sat or explicit");
        Require(_threads, text => ParseWhole(text) is > 0 and <= 1024, "a whole number from 1 to 1024");
        Require(_timeout, text => ParseSeconds(text) is not null, "a number of seconds above 0");
        Require(_memory, text => ParseSize(text) is not null, "a size such as 500M or 8G");
        _models.Validators.Add(result => RejectUnknownOptions(result, [.. ((CommandResult)result.Parent!).Command.Options.Select(option => option.Name)]));

        // A compiler's "-DN=4" is taken too.
        arguments = [.. arguments.SelectMany(argument => argument is ['-', 'D', not ('=' or ':'), ..] ? ["-D", argument[2..]] : (string[])[argument])];

        // What follows --reset is its input, unless it is a file.
        arguments = [.. arguments.SelectMany((argument, i) => argument == "--reset" && arguments.ElementAtOrDefault(i + 1) is { } next && (next.Contains('.') || File.Exists(next)) ? [argument, ""] : (string[])[argument])];
        Command root = new("interlock", "Proves a control design right, or shows why it is wrong.") { new System.CommandLine.Help.HelpOption(), new VersionOption() };
        Array.ForEach([.. commands, Cluster.Worker, Serve.Command], root.Add);
        Parsed = root.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        WantsJson = arguments.Contains("--json");
    }

    public ParseResult Parsed { get; }

    public string[] Arguments { get; }

    public ServeCommand Serve { get; } = new();

    public string? ReportFile => Parsed.GetValue(_report);

    public string? JUnitFile => Parsed.GetValue(_junit);

    public bool ShowsFullTraces => Parsed.GetValue(_fullTrace);

    /// <summary>Why the workbench does not take this call; null if it does.</summary>
    public string? Refusal => Parsed.Action is not null || Command is "serve" or "generate" or "export" or "sweep" or "worker" ? "this belongs on the command line"
        : Parsed.CommandResult.Children.OfType<OptionResult>().FirstOrDefault(own => own is { Implicit: false, Option.Name: "-o" or "--traces" or "--certificate" or "--witness" or "--report" or "--junit" or "--interactive" or "--cluster" }) is { } option
            ? $"{option.Option.Name} belongs on the command line"
            : null;

    public ControlOptions Control { get; }

    public ScheduleCommands Scheduling { get; }

    public SweepCommand Sweep { get; }

    public ClusterOptions Cluster { get; }

    public Distribution.Limits Limits => new(CheckOptions.Threads, CheckOptions.Timeout?.TotalSeconds, CheckOptions.MemoryBytes);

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
            List<PropertyText> formulas = [.. Parsed.All(_ctl).Select(PropertyText.Ctl), .. Parsed.All(_ltl).Select(PropertyText.Ltl), .. Parsed.All(_invariants).Select(PropertyText.Invariant)];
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
                Formulas = formulas.Count > 0 || Command is "explore" or "compare" or "simulate" or "schedule" or "recover" or "generate" ? formulas : null,
                Timeout = ParseSeconds(Parsed.GetValue(_timeout)),
            };
        }
    }

    public CheckOptions CheckOptions => new()
    {
        Engine = ParseEngine(Parsed.GetValue(_engine)) ?? Engine.Auto,
        Threads = ParseWhole(Parsed.GetValue(_threads)),
        Timeout = ParseSeconds(Parsed.GetValue(_timeout)),
        MemoryBytes = ParseSize(Parsed.GetValue(_memory)),
        WeakFairness = Parsed.GetValue(_fair),
        PartialOrderReduction = !Parsed.GetValue(_noReduction),
        Bitstate = Parsed.GetValue(_bitstate) || Cluster.Swarm > 0,
        Seed = ParseWhole(Parsed.GetValue(_seed)),
        MaxStates = ParseWhole(Parsed.GetValue(_maxStates)),
        Reduce = Parsed.GetValue(_reduce) is { } reduction ? Equivalences[reduction] : null,
        KeepSystem = OutputFile is not null,
        Hide = Parsed.Names(_hide),
        KeepActions = Parsed.Names(_keep),
        Certificates = CertificatePath is not null,
        DropData = Parsed.GetValue(_dropData),
    };

    public Relation Relation => Parsed.GetValue(_equivalence) is { } name ? Equivalences[name] : Refinements[Parsed.GetValue(_refines)!];

    public string? OutputFile => Parsed.GetValue(Command == "export" ? _circuit : _output);

    public string? CertificatePath => Parsed.GetValue(_certificate);

    public string? WitnessFile => Parsed.GetValue(_witness);

    public SimulateOptions SimulateOptions => new() { Seed = ParseWhole(Parsed.GetValue(_seed)), Steps = ParseWhole(Parsed.GetValue(_steps)) ?? (IsInteractive ? int.MaxValue : new SimulateOptions().Steps) };

    public bool IsInteractive => Parsed.GetValue(_interactive);

    public string? ProjectFolder => Parsed.GetValue(_project);

    public string[] Environment => Parsed.Names(_environment);

    public string? ReplayFile => Parsed.GetValue(_replay);

    // The list of files would swallow a misspelt option.
    private static void RejectUnknownOptions(ArgumentResult files, string[] options)
    {
        if (files.Tokens.FirstOrDefault(token => token.Value.StartsWith('-') && !File.Exists(token.Value)) is { } unknown)
        {
            string? hint = Core.Text.Spelling.Suggest(unknown.Value, options);
            files.AddError($"this command has no option '{unknown.Value}'{(hint is null ? "" : "; " + hint)}");
        }
    }
}
