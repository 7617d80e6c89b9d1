using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Who reads and writes each variable, and which locations can be seen from outside their process. From that it tells
/// which parts of a step no other process, and no property, can disturb or see.
/// </summary>
internal sealed class SharedAccesses
{
    private readonly PromelaProgram _program;

    /// <summary>The proctypes of which there is never more than one process.</summary>
    private readonly HashSet<ProcessType> _singletons;

    /// <summary>A null reader stands for the <see cref="ExternalReads"/>.</summary>
    private readonly ILookup<PromelaVariable, ProcessType?> _readers;
    private readonly ILookup<PromelaVariable, ProcessType> _writers;
    private readonly HashSet<PromelaVariable> _remotelyReadLocals;
    private readonly HashSet<Location> _observedLocations;
    private readonly LocationRoles _observedRoles;

    /// <summary>By location, whether a sender may notice that a receiver has arrived there; null if none can.</summary>
    private readonly bool[]? _noticedByRendezvous;

    public SharedAccesses(CompiledCode code, SlotPlan plan, PropertyObserver observer)
    {
        _program = code.Program;
        var types = _program.ProcessTypes.ToList();
        ExternalReads =
        [
            .. observer.Atoms.SelectMany(atom => atom.Parts()),
            .. types.SelectMany(type => type.OtherReads),
        ];
        AllReads = [.. ExternalReads, .. types.SelectMany(type => type.Reads)];

        _singletons = [.. types.Where(type => plan.Slots.Count(slot => slot.Contains(type)) <= 1)];
        _readers = FindReaders(types, ExternalReads);
        _writers = FindWriters(types);
        _remotelyReadLocals = [.. AllReads.OfType<RemoteLoad>().Select(remote => remote.Variable.Variable)];
        _observedLocations = [.. AllReads.OfType<AtLabel>().SelectMany(label => label.Locations)];
        _observedRoles = FindObservedRoles(AllReads);
        _noticedByRendezvous = AnySenderSeesBlocking(_program) ? code.AcceptsOffers : null;
    }

    /// <summary>What is evaluated outside any statement: by the property, in first values and in provided.</summary>
    public List<PromelaTerm> ExternalReads { get; }

    /// <summary>Those, and all that the processes evaluate.</summary>
    public List<PromelaTerm> AllReads { get; }

    /// <summary>Whether no other process can change a term, its operands aside.</summary>
    public bool IsPrivateRead(ProcessType reader, PromelaTerm term) =>
        term switch
        {
            Constant or OperatorTerm { Op: < PromelaOperator.Length or PromelaOperator.Pid } => true,
            Load { Variable.IsGlobal: false } => true,
            Load load => load.Variable != _program.ProcessCount.Variable && IsOnlyUser(reader, _writers[load.Variable]),
            _ => false,
        };

    /// <summary>Whether nothing else reads or writes a variable that a process writes.</summary>
    public bool IsPrivateWrite(ProcessType writer, Load target)
    {
        var variable = target.Variable;
        if (!variable.IsGlobal)
        {
            return !_remotelyReadLocals.Contains(variable);
        }

        return IsOnlyUser(writer, _readers[variable]) && IsOnlyUser(writer, _writers[variable]);
    }

    /// <summary>Whether anything else can tell that a process has gone from one location to another.</summary>
    public bool IsVisibleMove(Location source, Location target)
    {
        if (source == target)
        {
            return false;
        }

        bool changesLabel = _observedLocations.Contains(source) || _observedLocations.Contains(target);
        bool changesRole = ((source.Roles ^ target.Roles) & _observedRoles) != 0;
        bool unblocksSender = _noticedByRendezvous is not null && _noticedByRendezvous[target.Number];
        return changesLabel || changesRole || unblocksSender;
    }

    private static ILookup<PromelaVariable, ProcessType?> FindReaders(
        List<ProcessType> types,
        List<PromelaTerm> externalReads
    )
    {
        static IEnumerable<(PromelaVariable Variable, ProcessType? Reader)> ReadsBy(
            ProcessType? reader,
            IEnumerable<PromelaTerm> terms
        ) => terms.OfType<Load>().Select(load => (load.Variable, reader));

        var reads = ReadsBy(reader: null, externalReads).Concat(types.SelectMany(type => ReadsBy(type, type.Reads)));
        return reads.Distinct().ToLookup(read => read.Variable, read => read.Reader);
    }

    private static ILookup<PromelaVariable, ProcessType> FindWriters(List<ProcessType> types)
    {
        var writes =
            from type in types
            from step in type.Transitions
            from target in step.Command.Writes
            select (target.Variable, Writer: type);
        return writes.Distinct().ToLookup(write => write.Variable, write => write.Writer);
    }

    private static LocationRoles FindObservedRoles(List<PromelaTerm> reads)
    {
        var roles = LocationRoles.None;
        foreach (var term in reads)
        {
            if (term is OperatorTerm { Op: PromelaOperator.AnyProcessAt } test)
            {
                roles |= (LocationRoles)((Constant)test.Operands[0]).Value;
            }
        }

        return roles;
    }

    /// <summary>
    /// Arriving at a receive changes what a sender does only if the sender has something else to do when it is blocked.
    /// </summary>
    private static bool AnySenderSeesBlocking(PromelaProgram program)
    {
        bool MayOffer(LocationEdge step) => step.Command is Send && program.MayRendezvous(step.Command);
        var locations = program.ProcessTypes.SelectMany(type => type.Locations);
        return locations.Any(location => location.SeesBlocking && location.Transitions.Exists(MayOffer));
    }

    private bool IsOnlyUser(ProcessType type, IEnumerable<ProcessType?> users) =>
        users.All(user => user == type && _singletons.Contains(type));
}
