using Interlock.Core;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>A process that is active at the start, or all those that one <c>run</c> starts.</summary>
internal sealed class ProcessComponent(ProcessType type, int? pid, IReadOnlyList<PromelaTerm> arguments)
{
    public ProcessType Type => type;

    /// <summary>Null if <c>run</c> starts it.</summary>
    public int? Pid => pid;

    public IReadOnlyList<PromelaTerm> Arguments => arguments;
}

/// <summary>
/// Finds the channels that each variable and each field of a message may hold, by a points-to analysis (Andersen,
/// 1994). Every assignment, send, receive and <c>run</c> makes one set include another, whatever their order, and the
/// sets grow until none changes. So a set may have too many channels, but never too few. Each component has its own
/// sets for its local variables, which keeps the instances of a proctype apart.
/// </summary>
internal sealed class ChannelPointsTo
{
    private readonly PromelaProgram _program;
    private readonly Dictionary<Spawn, ProcessComponent> _componentsBySpawn = new(ReferenceEqualityComparer.Instance);

    /// <summary>The set of each scalar in a variable. A global has no owner.</summary>
    private readonly Dictionary<
        (ProcessComponent? Owner, PromelaVariable Variable, int Offset),
        HashSet<Channel>
    > _cells = [];
    private readonly Dictionary<(Channel Channel, int Field), HashSet<Channel>> _messageFields = [];
    private bool _hasGrown;

    private ChannelPointsTo(PromelaProgram program) => _program = program;

    public List<ProcessComponent> Components { get; } = [];

    public static ChannelPointsTo Analyse(PromelaProgram program, Budget budget)
    {
        ChannelPointsTo analysis = new(program);
        analysis.FindComponents();
        analysis.PropagateToFixpoint(budget);
        return analysis;
    }

    /// <summary>The channels that a term may stand for in a component.</summary>
    public List<Channel> ChannelsOf(ProcessComponent? owner, PromelaTerm term) =>
        term switch
        {
            Load load when load.Type == Scalar.Channel => [.. CellsOf(owner, load).SelectMany(cell => cell).Distinct()],
            OperatorTerm { Op: PromelaOperator.Choose } choice =>
            [
                .. ChannelsOf(owner, choice.Operands[1]).Union(ChannelsOf(owner, choice.Operands[2])),
            ],
            _ => [],
        };

    /// <summary>The channels that one scalar of a variable may hold, in any process.</summary>
    public IEnumerable<Channel> ChannelsHeldAt(PromelaVariable variable, int offset) =>
        Components
            .Prepend(null)
            .SelectMany(owner => _cells.GetValueOrDefault((owner, variable, offset)) ?? [])
            .Distinct();

    /// <summary>The channels that may be sent in one field of a channel's messages.</summary>
    public IEnumerable<Channel> ChannelsCarriedBy(Channel channel, int field) =>
        _messageFields.GetValueOrDefault((channel, field)) ?? [];

    /// <summary>The channel that a declaration such as <c>chan c = [1] of { bit }</c> stores; otherwise null.</summary>
    public Channel? ChannelCreatedBy(Store store)
    {
        if (store.Target.Type != Scalar.Channel)
        {
            return null;
        }

        var variable = store.Target.Variable;
        var channel = store.Value switch
        {
            // Global channels are numbered from 1.
            Constant number when variable.IsGlobal && IsGlobalInitializer(store) =>
                _program.Globals.Channels.ElementAtOrDefault(number.Value - 1),
            OperatorTerm { Op: PromelaOperator.OwnChannel, Operands: [Constant index] } => MemoryOf(variable).Channels[
                index.Value
            ],
            _ => null,
        };
        return channel is not null && variable.Channels.Contains(channel) ? channel : null;
    }

    private static HashSet<Channel> GetOrAdd<TKey>(Dictionary<TKey, HashSet<Channel>> sets, TKey key)
        where TKey : notnull
    {
        if (!sets.TryGetValue(key, out var set))
        {
            set = [];
            sets[key] = set;
        }

        return set;
    }

    private bool IsGlobalInitializer(Store store) =>
        _program.Globals.Initializers.Exists(initializer => ReferenceEquals(initializer, store));

    private MemoryBlock MemoryOf(PromelaVariable local) =>
        _program.Types.Find(type => type.Memory.Variables.Contains(local))!.Memory;

    private void FindComponents()
    {
        Components.AddRange(_program.Active.Select((type, pid) => new ProcessComponent(type, pid, [])));

        // The list grows while it is walked, as a process that is started may start others.
        for (int i = 0; i < Components.Count; i++)
        {
            foreach (var spawn in Components[i].Type.Reads.OfType<Spawn>())
            {
                ProcessComponent started = new(spawn.Type, pid: null, spawn.Arguments);
                if (_componentsBySpawn.TryAdd(spawn, started))
                {
                    Components.Add(started);
                }
            }
        }
    }

    private void PropagateToFixpoint(Budget budget)
    {
        do
        {
            budget.ThrowIfSpent();
            _hasGrown = false;
            foreach (var initializer in _program.Globals.Initializers)
            {
                Propagate(owner: null, initializer);
            }

            foreach (var component in Components)
            {
                var steps = component.Type.Transitions.Select(step => step.Command);
                foreach (var command in component.Type.Memory.Initializers.Concat(steps))
                {
                    Propagate(component, command);
                }
            }
        } while (_hasGrown);
    }

    private void Propagate(ProcessComponent? owner, Command command)
    {
        switch (command)
        {
            case Store store:
                PropagateStore(owner, store);
                break;
            case Initialize declaration:
                foreach (var store in declaration.Stores)
                {
                    PropagateStore(owner, store);
                }

                break;
            case Send send:
                PropagateSend(owner, send);
                break;
            case Receive receive:
                PropagateReceive(owner, receive);
                break;
        }

        foreach (var spawn in command.Reads.OfType<Spawn>())
        {
            foreach (var (parameter, argument) in spawn.Type.Parameters.Zip(spawn.Arguments))
            {
                Assign(_componentsBySpawn[spawn], parameter, ChannelsOf(owner, argument));
            }
        }
    }

    private void PropagateStore(ProcessComponent? owner, Store store)
    {
        var channels = ChannelCreatedBy(store) is { } created ? [created] : ChannelsOf(owner, store.Value);

        // A channel variable takes one byte, so the next element of an array is at the next offset.
        for (int i = 0; i < store.Count && channels.Count > 0; i++)
        {
            Assign(owner, store.Target with { Offset = store.Target.Offset + i }, channels);
        }
    }

    private void PropagateSend(ProcessComponent? owner, Send send)
    {
        foreach (var channel in ChannelsOf(owner, send.Channel))
        {
            foreach (var (field, value) in send.Values.Index())
            {
                Include(GetOrAdd(_messageFields, (channel, field)), ChannelsOf(owner, value));
            }
        }
    }

    private void PropagateReceive(ProcessComponent? owner, Receive receive)
    {
        foreach (var channel in ChannelsOf(owner, receive.Channel))
        {
            foreach (var (field, target) in receive.Pattern.Targets.Index())
            {
                if (target is not null)
                {
                    Assign(owner, target, ChannelsCarriedBy(channel, field));
                }
            }
        }
    }

    private void Assign(ProcessComponent? owner, Load target, IEnumerable<Channel> channels)
    {
        if (target.Type == Scalar.Channel)
        {
            foreach (var cell in CellsOf(owner, target))
            {
                Include(cell, channels);
            }
        }
    }

    private void Include(HashSet<Channel> set, IEnumerable<Channel> channels)
    {
        int sizeBefore = set.Count;
        set.UnionWith(channels);
        _hasGrown |= set.Count > sizeBefore;
    }

    /// <summary>The sets of the scalars that a load may name. An index that is not constant may be any.</summary>
    private IEnumerable<HashSet<Channel>> CellsOf(ProcessComponent? owner, Load load)
    {
        IEnumerable<int> offsets = [load.Offset];
        foreach (var index in load.Indices)
        {
            var elements = ConstantValue(owner, index.Value) is int only ? [only] : Enumerable.Range(0, index.Length);
            offsets = offsets.SelectMany(offset => elements.Select(element => offset + (element * index.Stride)));
        }

        var cellOwner = load.Variable.IsGlobal ? null : owner;
        return offsets.Select(offset => GetOrAdd(_cells, (cellOwner, load.Variable, offset)));
    }

    /// <summary>A term's value, if it is known to be the same throughout a component.</summary>
    private int? ConstantValue(ProcessComponent? owner, PromelaTerm term)
    {
        switch (term)
        {
            case Constant constant:
                return constant.Value;
            case OperatorTerm { Op: PromelaOperator.Pid }:
                return owner?.Pid;
            case OperatorTerm
            {
                Op: >= PromelaOperator.Add and <= PromelaOperator.Greater,
                Operands: [var left, var right]
            } binary:
                return ConstantValue(owner, left) is int a && ConstantValue(owner, right) is int b
                    ? OperatorTerm.Apply(binary.Op, a, b)
                    : null;
            case Load { Indices: [] } load
                when owner is not null && !_program.AssignedVariables.Contains(load.Variable):
                // A parameter that is never assigned keeps its argument.
                int position = owner.Type.Parameters.FindIndex(parameter =>
                    parameter.Offset == load.Offset && parameter.Variable == load.Variable
                );
                return owner.Arguments.ElementAtOrDefault(position) is Constant argument
                    ? load.Type.Wrap(argument.Value)
                    : null;
            default:
                return null;
        }
    }
}
