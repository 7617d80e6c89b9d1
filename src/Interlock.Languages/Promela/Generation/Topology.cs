using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Generation;

/// <summary>A process that is active at the start, or all those that one <c>run</c> starts.</summary>
internal sealed class ProcessComponent(ProcessType type, int? pid, IReadOnlyList<Term> arguments)
{
    public ProcessType Type => type;

    public int? Pid => pid;

    public IReadOnlyList<Term> Arguments => arguments;
}

internal sealed record ChannelPort(ProcessComponent Component, Channel Channel, bool Sends);

/// <summary>Who may send and receive on which channel, by a points-to analysis (Andersen, 1994) that keeps components apart.</summary>
internal sealed class Topology
{
    private readonly PromelaProgram _program;
    private readonly Dictionary<Spawn, ProcessComponent> _started = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(ProcessComponent? Owner, Variable Variable, int Offset), HashSet<Channel>> _cells = [];
    private readonly Dictionary<(Channel Channel, int Field), HashSet<Channel>> _contents = [];
    private bool _hasGrown;

    public Topology(PromelaProgram program, IReadOnlyList<string> environment, Budget budget)
    {
        _program = program;
        Environment =
        [
            .. environment.Select(name =>
                program.ProcessTypes.FirstOrDefault(type => type.Name == name)
                ?? throw new InputException(
                    DiagnosticCode.UnknownName,
                    null,
                    $"there is no proctype '{name}'",
                    Spelling.Suggest(name, program.ProcessTypes.Select(type => type.Name))
                )
            ),
        ];
        Components = [.. program.Active.Select((type, pid) => new ProcessComponent(type, pid, []))];
        for (int i = 0; i < Components.Count; i++)
        {
            Components.AddRange(
                Components[i]
                    .Type.Reads.OfType<Spawn>()
                    .Where(spawn => !_started.ContainsKey(spawn))
                    .Select(spawn => _started[spawn] = new ProcessComponent(spawn.Type, null, spawn.Arguments))
            );
        }

        do
        {
            budget.ThrowIfSpent();
            _hasGrown = false;
            program.Globals.Initializers.ForEach(store => Follow(null, store));
            Components.ForEach(own =>
                own.Type.Memory.Initializers.Concat(own.Type.Transitions.Select(step => step.Command))
                    .ToList()
                    .ForEach(command => Follow(own, command))
            );
        } while (_hasGrown);
        Ports =
        [
            .. Components
                .SelectMany(own =>
                    own.Type.Transitions.Select(step => step.Command)
                        .OfType<Transfer>()
                        .SelectMany(transfer =>
                            Named(own, transfer.Channel)
                                .Select(channel => new ChannelPort(own, channel, transfer is Send))
                        )
                )
                .Distinct(),
        ];
        List<Channel> Facing(bool sends) =>
            [
                .. Ports
                    .Where(port => !Controls(port.Component.Type) && port.Sends == sends)
                    .Select(port => port.Channel)
                    .Distinct()
                    .Where(channel =>
                        Ports.Exists(other =>
                            other.Channel == channel
                            && Controls(other.Component.Type)
                            && (other.Sends != sends || channel.Capacity > 0)
                        ) || Inspected.Contains(channel)
                    ),
            ];
        (Inbound, Outbound) = (Facing(sends: true), Facing(sends: false));
    }

    public HashSet<ProcessType> Environment { get; }

    public List<ProcessComponent> Components { get; }

    public List<ChannelPort> Ports { get; }

    /// <summary>The channels on which the environment sends to the controller.</summary>
    public List<Channel> Inbound { get; }

    /// <summary>The channels on which the environment receives from the controller.</summary>
    public List<Channel> Outbound { get; }

    /// <summary>The proctypes of the controller that ever run.</summary>
    public List<ProcessType> Controller =>
        field ??= [
            .. _program.ProcessTypes.Where(type => Controls(type) && Components.Exists(own => own.Type == type)),
        ];

    private HashSet<Channel> Inspected =>
        field ??= [
            .. Components
                .Where(own => Controls(own.Type))
                .SelectMany(own =>
                    own.Type.Reads.Select(term =>
                            term switch
                            {
                                PollTerm probe => probe.Channel,
                                Operation { Op: TermOperator.Length or TermOperator.IsFull } query => query.Operands[0],
                                _ => null,
                            }
                        )
                        .OfType<Term>()
                        .SelectMany(channel => Named(own, channel))
                ),
        ];

    public bool Controls(ProcessType type) => !Environment.Contains(type);

    /// <summary>The channels that one cell of a variable may hold, in any process.</summary>
    public IEnumerable<Channel> Held(Variable variable, int offset) =>
        Components
            .Prepend(null)
            .SelectMany(owner => _cells.GetValueOrDefault((owner, variable, offset)) ?? [])
            .Distinct();

    public IEnumerable<Channel> Carried(Channel channel, int field) =>
        _contents.GetValueOrDefault((channel, field)) ?? [];

    /// <summary>The channel that a declaration makes and stores, if this is such a store.</summary>
    public Channel? Made(Store store) =>
        store.Target.Type != Scalar.Channel ? null
        : store.Value switch
        {
            Constant { Value: var number }
                when store.Target.Variable.IsGlobal
                    && _program.Globals.Initializers.Exists(own => ReferenceEquals(own, store)) =>
                _program.Globals.Channels.ElementAtOrDefault(number - 1),
            Operation { Op: TermOperator.OwnChannel, Operands: [Constant index] } => _program
                .Types.Find(type => type.Memory.Variables.Contains(store.Target.Variable))!
                .Memory.Channels[index.Value],
            _ => null,
        }
            is { } channel
        && store.Target.Variable.Channels.Contains(channel)
            ? channel
        : null;

    private static HashSet<Channel> At<TKey>(Dictionary<TKey, HashSet<Channel>> sets, TKey key)
        where TKey : notnull => sets.TryGetValue(key, out var known) ? known : sets[key] = [];

    private void Add(HashSet<Channel> set, IEnumerable<Channel> more) =>
        more.ToList().ForEach(channel => _hasGrown |= set.Add(channel));

    private void Assign(ProcessComponent? owner, Load target, IEnumerable<Channel> channels, int count = 1) =>
        (
            target.Type == Scalar.Channel
                ? Enumerable
                    .Range(0, count)
                    .SelectMany(copy => Cells(owner, target with { Offset = target.Offset + copy }))
                    .ToList()
                : []
        ).ForEach(cell => Add(cell, channels));

    private void Follow(ProcessComponent? owner, Command command)
    {
        foreach (
            var store in command switch
            {
                Store one => [one],
                Initialize block => block.Stores,
                _ => [],
            }
        )
        {
            Assign(owner, store.Target, Made(store) is { } made ? [made] : Named(owner, store.Value), store.Count);
        }

        foreach (var channel in command is Transfer transfer ? Named(owner, transfer.Channel) : [])
        {
            (command as Send)
                ?.Values.Index()
                .ToList()
                .ForEach(field => Add(At(_contents, (channel, field.Index)), Named(owner, field.Item)));
            (command as Receive)
                ?.Pattern.Targets.Index()
                .Where(field => field.Item is not null)
                .ToList()
                .ForEach(field => Assign(owner, field.Item!, Carried(channel, field.Index)));
        }

        foreach (var spawn in command.Reads.OfType<Spawn>())
        {
            spawn
                .Type.Parameters.Zip(spawn.Arguments)
                .ToList()
                .ForEach(pair => Assign(_started[spawn], pair.First, Named(owner, pair.Second)));
        }
    }

    private List<Channel> Named(ProcessComponent? owner, Term term) =>
        term switch
        {
            Load load when load.Type == Scalar.Channel => [.. Cells(owner, load).SelectMany(cell => cell).Distinct()],
            Operation { Op: TermOperator.Choose } choice =>
            [
                .. Named(owner, choice.Operands[1]).Union(Named(owner, choice.Operands[2])),
            ],
            _ => [],
        };

    private IEnumerable<HashSet<Channel>> Cells(ProcessComponent? owner, Load load) =>
        load
            .Indices.Aggregate((IEnumerable<int>)[load.Offset], (offsets, index) =>
                offsets.SelectMany(offset =>
                    (Known(owner, index.Value) is int at ? [at] : Enumerable.Range(0, index.Length)).Select(own =>
                        offset + (own * index.Stride)
                    )
                )
            )
            .Select(offset => At(_cells, (load.Variable.IsGlobal ? null : owner, load.Variable, offset)));

    /// <summary>A value that is the same throughout a component.</summary>
    private int? Known(ProcessComponent? owner, Term term) =>
        term switch
        {
            Constant constant => constant.Value,
            Operation { Op: TermOperator.Pid } => owner?.Pid,
            Operation
            {
                Op: >= TermOperator.Add and <= TermOperator.Greater,
                Operands: [var left, var right]
            } operation => Known(owner, left) is int a && Known(owner, right) is int b
                ? Operation.Apply(operation.Op, a, b)
                : null,
            Load { Indices: [] } load
                when !_program.Assigned.Contains(load.Variable)
                    && owner?.Type.Parameters.FindIndex(own =>
                        own.Offset == load.Offset && own.Variable == load.Variable
                    )
                        is >= 0
                            and int index => owner.Arguments.ElementAtOrDefault(index) is Constant given
                ? load.Type.Wrap(given.Value)
                : null,
            _ => null,
        };
}
