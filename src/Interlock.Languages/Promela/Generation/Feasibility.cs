using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>Finds what a program could not do as the model does, once the environment is no part of it.</summary>
internal sealed class Feasibility(PromelaProgram program, Topology topology, DiagnosticBag diagnostics)
{
    private const string ByMessage = "let the two sides exchange a message";

    private readonly List<ProcessType> _outside =
    [
        .. topology.Components.Select(own => own.Type).Distinct().Where(type => !topology.Controls(type)),
    ];

    public void Check()
    {
        if (topology.Controller.Count == 0)
        {
            Refuse(null, "every process belongs to the environment, so there is no controller");
        }

        foreach (var (place, complaint) in program.OverlongMessages)
        {
            Refuse(place, complaint);
        }

        var changed = _outside
            .SelectMany(type => type.Transitions)
            .SelectMany(step => step.Command.Writes)
            .Select(target => target.Variable)
            .ToHashSet();
        var watched = _outside
            .SelectMany(type =>
                type.Transitions.Where(step => step.Command is not (Assert or Evaluate { Format: not null }))
                    .SelectMany(step => step.Command.Reads)
                    .Concat(type.OtherReads)
            )
            .OfType<Load>()
            .Select(load => load.Variable)
            .ToHashSet();
        foreach (var (type, command, place) in topology.Controller.SelectMany(CommandsOf))
        {
            Refuse(
                place,
                command is SetPriority
                    ? "priorities cannot be implemented"
                    : command
                        .Reads.Select(term => Objection(type, command, term))
                        .FirstOrDefault(own => own is not null)
            );
            Refuse(
                place,
                command
                    .Reads.OfType<Load>()
                    .Where(load => changed.Contains(load.Variable))
                    .Select(load => $"the controller cannot read '{load.Variable.Name}', which the environment changes")
                    .FirstOrDefault(),
                ByMessage
            );
            Refuse(
                place,
                command
                    .Writes.Where(load => watched.Contains(load.Variable))
                    .Select(load =>
                        $"the plant cannot see this change of '{load.Variable.Name}', which the environment reads"
                    )
                    .FirstOrDefault(),
                ByMessage
            );
        }

        foreach (var (_, command, place) in _outside.SelectMany(CommandsOf))
        {
            Refuse(
                place,
                command
                    .Reads.OfType<Spawn>()
                    .Where(spawn => topology.Controls(spawn.Type))
                    .Select(spawn =>
                        $"the environment cannot start '{spawn.Type.Name}', which is part of the controller"
                    )
                    .FirstOrDefault(),
                "start it from 'init'"
            );
        }

        topology.Controller.ForEach(type =>
            Refuse(
                type.Syntax.Provided?.Place ?? type.Syntax.Priority?.Place,
                type.Provided is not null ? "a 'provided' clause cannot be implemented"
                    : type.Syntax.Priority is not null ? "priorities cannot be implemented"
                    : null
            )
        );
        foreach (var channel in topology.Inbound.Union(topology.Outbound))
        {
            var variable = program
                .Types.Select(type => type.Memory)
                .Append(program.Globals)
                .SelectMany(memory => memory.Variables)
                .First(own => own.Channels.Contains(channel));
            Refuse(
                variable.Place,
                !variable.IsGlobal ? $"'{channel.Name}' leads to the environment, so it must be global"
                    : channel.Fields.Contains(Scalar.Channel)
                        ? $"'{channel.Name}' leads to the environment, so it cannot carry channels"
                    : null
            );
        }
    }

    private static IEnumerable<(ProcessType Type, Command Command, SourceSpan Place)> CommandsOf(ProcessType type) =>
        type
            .Memory.Initializers.Select(store => (type, (Command)store, store.Target.Variable.Place))
            .Concat(type.Transitions.Select(step => (type, step.Command, step.Place)));

    private string? Objection(ProcessType type, Command command, Term term) =>
        term switch
        {
            AtLabel
            or RemoteLoad
            or Operation { Op: TermOperator.Enabled or TermOperator.AnyProcessAt or TermOperator.FirstPid } =>
                "a process cannot look into another",
            Operation { Op: TermOperator.PriorityOf } or Spawn { Priority: not Constant { Value: 1 } } =>
                "priorities cannot be implemented",
            Operation { Op: TermOperator.Timeout } when _outside.Count > 0 =>
                "a controller cannot tell that the environment will never move, so it cannot use 'timeout'",
            Operation { Op: TermOperator.Pid }
                when topology.Components.Exists(own => own.Type == type && own.Pid is null) =>
                "the pid of a process that 'run' starts depends on all the others; give it a number as a parameter",
            Operation { Op: TermOperator.Divide or TermOperator.Remainder, Operands: [_, Constant { Value: 0 }] } =>
                "this divides by zero",
            Spawn when command is not Evaluate { Format: null, Values: [Spawn] } =>
                "the pid that 'run' gives depends on all the other processes, and cannot be used",
            Load load
                when load.Variable == program.ProcessCount.Variable || load.Variable == program.LastMover?.Variable =>
                $"'{load.Variable.Name}' speaks of all processes, and cannot be implemented",
            _ => null,
        };

    private void Refuse(SourceSpan? place, string? message, string? hint = null)
    {
        if (message is not null)
        {
            diagnostics.Error(DiagnosticCode.NotImplementable, place, message, hint);
        }
    }
}
