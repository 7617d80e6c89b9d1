using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>
/// Reports what a generated program could not do as the model does. The environment is no part of that program, so the
/// two sides may share only channels; and a process there cannot see the state of the whole system, as one in the
/// model can.
/// </summary>
internal sealed class ImplementabilityCheck(PromelaProgram program, ChannelTopology topology, DiagnosticBag diagnostics)
{
    private const string UseMessagesHint = "let the two sides exchange a message";
    private const string NoPriorities = "priorities cannot be implemented";

    /// <summary>The proctypes of the environment that ever run.</summary>
    private readonly List<ProcessType> _environment =
    [
        .. topology
            .Components.Select(component => component.Type)
            .Distinct()
            .Where(type => !topology.IsInController(type)),
    ];

    public void Run()
    {
        if (topology.Controller.Count == 0)
        {
            Report(place: null, "every process belongs to the environment, so there is no controller");
        }

        foreach (var (place, message) in program.OverlongMessages)
        {
            Report(place, message);
        }

        CheckControllerCommands();
        CheckEnvironmentCommands();
        CheckControllerClauses();
        CheckBoundaryChannels();
    }

    private static IEnumerable<PlacedCommand> CommandsOf(ProcessType type) =>
        [
            .. type.Memory.Initializers.Select(store => new PlacedCommand(type, store, store.Target.Variable.Place)),
            .. type.Transitions.Select(step => new PlacedCommand(type, step.Command, step.Place)),
        ];

    /// <summary>What a process acts on. Its assertions and its printing only observe, so they do not count.</summary>
    private static IEnumerable<PromelaTerm> TermsActedOn(ProcessType type) =>
        type
            .Transitions.Where(step => step.Command is not (Assert or Evaluate { Format: not null }))
            .SelectMany(step => step.Command.Reads)
            .Concat(type.OtherReads);

    private void CheckControllerCommands()
    {
        var writtenByEnvironment = _environment
            .SelectMany(type => type.Transitions)
            .SelectMany(step => step.Command.Writes)
            .Select(target => target.Variable)
            .ToHashSet();
        var readByEnvironment = _environment
            .SelectMany(TermsActedOn)
            .OfType<Load>()
            .Select(load => load.Variable)
            .ToHashSet();
        foreach (var (type, command, place) in topology.Controller.SelectMany(CommandsOf))
        {
            if (FindProblem(type, command) is { } problem)
            {
                Report(place, problem);
            }

            var reads = command.Reads.OfType<Load>().Select(load => load.Variable);
            if (reads.FirstOrDefault(writtenByEnvironment.Contains) is { } read)
            {
                string message = $"the controller cannot read '{read.Name}', which the environment changes";
                Report(place, message, UseMessagesHint);
            }

            var writes = command.Writes.Select(target => target.Variable);
            if (writes.FirstOrDefault(readByEnvironment.Contains) is { } written)
            {
                string message = $"the plant cannot see this change of '{written.Name}', which the environment reads";
                Report(place, message, UseMessagesHint);
            }
        }
    }

    private void CheckEnvironmentCommands()
    {
        foreach (var (_, command, place) in _environment.SelectMany(CommandsOf))
        {
            var started = command.Reads.OfType<Spawn>().Select(spawn => spawn.Type);
            if (started.FirstOrDefault(topology.IsInController) is { } type)
            {
                string message = $"the environment cannot start '{type.Name}', which is part of the controller";
                Report(place, message, "start it from 'init'");
            }
        }
    }

    private void CheckControllerClauses()
    {
        foreach (var type in topology.Controller)
        {
            var place = type.Syntax.Provided?.Place ?? type.Syntax.Priority?.Place;
            if (type.Provided is not null)
            {
                Report(place, "a 'provided' clause cannot be implemented");
            }
            else if (type.Syntax.Priority is not null)
            {
                Report(place, NoPriorities);
            }
        }
    }

    private void CheckBoundaryChannels()
    {
        var memories = program.Types.Select(type => type.Memory).Append(program.Globals);
        var variables = memories.SelectMany(memory => memory.Variables).ToList();
        foreach (var channel in topology.Boundary)
        {
            var declaration = variables.First(variable => variable.Channels.Contains(channel));
            if (!declaration.IsGlobal)
            {
                Report(declaration.Place, $"'{channel.Name}' leads to the environment, so it must be global");
            }
            else if (channel.Fields.Contains(Scalar.Channel))
            {
                Report(declaration.Place, $"'{channel.Name}' leads to the environment, so it cannot carry channels");
            }
        }
    }

    /// <summary>The first reason why the controller cannot run a command; null if there is none.</summary>
    private string? FindProblem(ProcessType type, Command command) =>
        command is SetPriority
            ? NoPriorities
            : command.Reads.Select(term => FindProblem(type, command, term)).OfType<string>().FirstOrDefault();

    private string? FindProblem(ProcessType type, Command command, PromelaTerm term) =>
        term switch
        {
            AtLabel
            or RemoteLoad
            or OperatorTerm
            {
                Op: PromelaOperator.Enabled or PromelaOperator.AnyProcessAt or PromelaOperator.FirstPid
            } => "a process cannot look into another",
            OperatorTerm { Op: PromelaOperator.PriorityOf } or Spawn { Priority: not Constant { Value: 1 } } =>
                NoPriorities,
            OperatorTerm { Op: PromelaOperator.Timeout } when _environment.Count > 0 =>
                "a controller cannot tell that the environment will never move, so it cannot use 'timeout'",
            OperatorTerm { Op: PromelaOperator.Pid } when IsStartedByRun(type) =>
                "the pid of a process that 'run' starts depends on all the others; give it a number as a parameter",
            OperatorTerm
            {
                Op: PromelaOperator.Divide or PromelaOperator.Remainder,
                Operands: [_, Constant { Value: 0 }]
            } => "this divides by zero",
            Spawn when command is not Evaluate { Format: null, Values: [Spawn] } =>
                "the pid that 'run' gives depends on all the other processes, and cannot be used",
            Load load when IsAboutAllProcesses(load.Variable) =>
                $"'{load.Variable.Name}' speaks of all processes, and cannot be implemented",
            _ => null,
        };

    private bool IsStartedByRun(ProcessType type) =>
        topology.Components.Exists(component => component.Type == type && component.Pid is null);

    /// <summary>Whether a variable is <c>_nr_pr</c> or <c>_last</c>.</summary>
    private bool IsAboutAllProcesses(PromelaVariable variable) =>
        variable == program.ProcessCount.Variable || variable == program.LastMover?.Variable;

    private void Report(SourceSpan? place, string message, string? hint = null) =>
        diagnostics.Error(DiagnosticCode.NotImplementable, place, message, hint);

    private sealed record PlacedCommand(ProcessType Type, Command Command, SourceSpan Place);
}
