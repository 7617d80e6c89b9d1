using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using static Interlock.Cli.Commands.OptionRules;

namespace Interlock.Cli.Commands;

/// <summary>
/// One call of the tool, parsed. Each group of commands is a class that declares its options, and reads their values
/// once <see cref="Parsed"/> is set. The order in which commands and options are added is their order in the help.
/// </summary>
internal sealed class CommandLine
{
    /// <summary>The commands whose answer does not depend on the model's properties, so those are not read.</summary>
    private static readonly string[] CommandsWithoutProperties =
    [
        "explore",
        "compare",
        "simulate",
        "schedule",
        "recover",
        "generate",
    ];

    private CommandLine(string[] arguments)
    {
        Arguments = arguments;
        ParseResult GetParsed() => Parsed;
        Common = new CommonOptions(GetParsed);
        Properties = new PropertyOptions(GetParsed);
        Actions = new ActionCommands(Common, GetParsed);
        Simulation = new SimulateCommand(Common, GetParsed);
        Synthesis = new SynthesisCommands(Common, Properties, GetParsed);
        Scheduling = new ScheduleCommands(Common, GetParsed);
        Checking = new CheckCommands(Common, Properties, Scheduling.Objective, GetParsed);
        Generation = new GenerationCommands(Common, Properties, GetParsed);
        Sweep = new SweepCommand(Common, [Checking.Check, Scheduling.Schedule, Synthesis.Synth], GetParsed);
        Cluster = new ClusterOptions(Common, Checking.Check, Actions.Explore, Sweep.Command, GetParsed);
    }

    /// <summary>The arguments as the user gave them.</summary>
    public string[] Arguments { get; }

    public ParseResult Parsed { get; private set; } = null!;

    /// <summary>The error, if the first word is no command.</summary>
    public Diagnostic? UnknownCommand { get; private set; }

    /// <summary>Known even when the rest of the call is wrong, so that the error can be given as JSON.</summary>
    public bool WantsJson => Arguments.Contains("--json");

    /// <summary>The command's name; null if the call has none.</summary>
    public string? Command => Parsed.CommandResult.Parent is null ? null : Parsed.CommandResult.Command.Name;

    /// <summary>The options that the call names, without those that only have a default.</summary>
    public IEnumerable<OptionResult> GivenOptions =>
        Parsed.CommandResult.Children.OfType<OptionResult>().Where(given => !given.Implicit);

    public CommonOptions Common { get; }

    public PropertyOptions Properties { get; }

    public CheckCommands Checking { get; }

    public ActionCommands Actions { get; }

    public SimulateCommand Simulation { get; }

    public SynthesisCommands Synthesis { get; }

    public ScheduleCommands Scheduling { get; }

    public GenerationCommands Generation { get; }

    public SweepCommand Sweep { get; }

    public ClusterOptions Cluster { get; }

    public ServeCommand Serve { get; } = new();

    public HelpCommands Help { get; } = new();

    public string[] Models => Parsed.GetRequiredValue(Common.Models);

    public LoadOptions LoadOptions
    {
        get
        {
            // A list of formulas replaces the model's properties, even an empty one.
            var formulas = Properties.GivenFormulas();
            bool replacesProperties = formulas.Count > 0 || CommandsWithoutProperties.Contains(Command);
            return Common.LoadOptions with
            {
                // For synth, --property says what to enforce, and the other properties are still read.
                PropertyNames = Command == "synth" ? [] : Properties.GivenNames,
                FormulaFiles = Properties.GivenFormulaFiles,
                Formulas = replacesProperties ? formulas : null,
            };
        }
    }

    public CheckOptions CheckOptions
    {
        get
        {
            var options = Checking.ApplyTo(Common.ApplyTo(Actions.Options));
            return options with { Bitstate = options.Bitstate || Cluster.SwarmSize > 0 };
        }
    }

    public static CommandLine Parse(string[] arguments)
    {
        CommandLine call = new(arguments);
        var root = call.BuildRootCommand();
        string[] words = HelpCommands.WithHelpAsOption(Normalize(arguments));

        // A word that starts with '@' is a file's name, and not a response file.
        call.Parsed = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        string[] commands = [.. root.Subcommands.Select(command => command.Name)];
        call.UnknownCommand = HelpCommands.UnknownCommand(words[0], commands);
        return call;
    }

    public bool IsValidCallOf(string command) => Command == command && Parsed.Errors.Count == 0;

    /// <summary>Rewrites two spellings that the parser would misread.</summary>
    private static string[] Normalize(string[] arguments)
    {
        List<string> words = [];
        foreach (string argument in arguments)
        {
            // A compiler's "-DN=4" is taken too.
            if (argument is ['-', 'D', not ('=' or ':'), ..])
            {
                words.Add("-D");
                words.Add(argument[2..]);
            }
            else
            {
                words.Add(argument);
            }
        }

        for (int i = 1; i < words.Count; i++)
        {
            // The value of --reset is optional. If a file follows it, it gets an empty one.
            if (words[i - 1] == "--reset" && (words[i].Contains('.') || File.Exists(words[i])))
            {
                words.Insert(i, "");
            }
        }

        return [.. words];
    }

    private Command BuildRootCommand()
    {
        Command[] modelCommands =
        [
            Checking.Check,
            Actions.Explore,
            Actions.Compare,
            Synthesis.Synth,
            Synthesis.Assemble,
            Scheduling.Schedule,
            Scheduling.Recover,
            Checking.Recheck,
            Generation.Generate,
            Simulation.Command,
            Generation.Export,
            Sweep.Command,
        ];
        foreach (var command in modelCommands)
        {
            command.AddOptions(Common.ForEveryModelCommand);
            bool hasVerdicts = command != Generation.Generate && command != Generation.Export;
            if (hasVerdicts)
            {
                command.AddOptions(Common.ReportFiles);
            }

            if (hasVerdicts && command != Sweep.Command)
            {
                command.Add(Common.FullTrace);
            }
        }

        RejectIf(
            Checking.Check,
            call => call.Has("--seed") && !call.Has("--bitstate") && !call.Has("--swarm"),
            "--seed needs --bitstate or --swarm"
        );
        Command root = new("interlock", "Proves a control design right, or shows why it is wrong.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        Command[] commands = [.. modelCommands, Cluster.Worker, Serve.Command, Help.Examples, Help.Completion];
        foreach (var command in commands)
        {
            root.Add(command);
        }

        return root;
    }
}
