using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// A program's routines, each compiled when it is first needed. A routine takes its frame as an argument, so it suits
/// any layout, and all searches share it.
/// </summary>
internal sealed class CompiledCode
{
    /// <summary>Each routine costs time to set up, and a long one more than its share to optimise.</summary>
    private const int StepsPerRoutine = 24;

    // By the number of the location. They are read without the lock, and written under it.
    private readonly Routine?[] _stepRoutines;
    private readonly Routine?[] _acceptRoutines;
    private readonly Lock _compileLock = new();

    private readonly ConcurrentDictionary<PromelaTerm, Routine> _termRoutines = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<ProcessType, Routine> _initializerRoutines = [];

    public CompiledCode(PromelaProgram program)
    {
        Program = program;
        Locations = [.. program.Locations];
        LocationType = Scalar.SmallestFor(Locations.Length);
        Faults = new PossibleFaults(program);
        AcceptsOffers = [.. Locations.Select(location => location?.Transitions.Exists(MayAcceptOffer) == true)];
        ReadsLocations = program.Types.SelectMany(type => type.Reads).Any(DependsOnLocations);
        MostFields = CountMostFields(program);
        _stepRoutines = new Routine[Locations.Length];
        _acceptRoutines = new Routine[Locations.Length];
    }

    public PromelaProgram Program { get; }

    public PossibleFaults Faults { get; }

    /// <summary>By number. There is none with the number 0.</summary>
    public Location?[] Locations { get; }

    /// <summary>How the number of a location is stored in a state.</summary>
    public Scalar LocationType { get; }

    /// <summary>The bytes just before a process's memory: its priority, if any are used, and its location.</summary>
    public int HeaderBytes => LocationType.Bytes + (Program.UsesPriorities ? 1 : 0);

    /// <summary>For each location, whether a process there may take part in a rendezvous as the receiver.</summary>
    public bool[] AcceptsOffers { get; }

    /// <summary>A process may ask where it is itself, so its location must be right even inside a step.</summary>
    public bool ReadsLocations { get; }

    /// <summary>The most values in a message or in a <c>run</c>.</summary>
    public int MostFields { get; }

    public bool MayAcceptOffer(LocationEdge step) => step.Command is Receive && Program.MayRendezvous(step.Command);

    /// <summary>The routine that makes the successors that a process starts from a location.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Routine StepRoutine(int location) => _stepRoutines[location] ?? Compile(location, acceptsOffer: false);

    /// <summary>The routine that makes the successors in which a process takes the offered message.</summary>
    public Routine AcceptRoutine(int location) => _acceptRoutines[location] ?? Compile(location, acceptsOffer: true);

    /// <summary>The routine that gives a term's value.</summary>
    public Routine TermRoutine(PromelaTerm term) => _termRoutines.GetOrAdd(term, CompileTerm);

    /// <summary>The routine that gives a new process's variables their first values.</summary>
    public Routine InitializerRoutine(ProcessType type) => _initializerRoutines.GetOrAdd(type, CompileInitializers);

    private static bool DependsOnLocations(PromelaTerm term) =>
        term
            is AtLabel
                or OperatorTerm
                {
                    Op: PromelaOperator.Enabled or PromelaOperator.AnyProcessAt or PromelaOperator.FirstPid
                };

    private static int CountMostFields(PromelaProgram program)
    {
        var inStatements = program.Types.SelectMany(type => type.Transitions).Select(step => CountFields(step.Command));
        var inChannels = program.AllChannels.Select(channel => channel.Fields.Length);
        var inParameters = program.Types.Select(type => type.Parameters.Count);
        return inStatements.Concat(inChannels).Concat(inParameters).Append(1).Max();
    }

    private static int CountFields(Command command) =>
        command switch
        {
            Send send => send.Values.Count,
            Receive receive => receive.Pattern.Matches.Count,
            _ => 0,
        };

    private static Routine CompileTerm(PromelaTerm term)
    {
        Assembler code = new("term");
        new TermEmitter(code).PushValue(term);
        return code.Finish();
    }

    private static Routine CompileInitializers(ProcessType type)
    {
        Assembler code = new("term");
        new TermEmitter(code).AssignAll(type.Memory.Initializers);
        return code.Push(0).Finish();
    }

    private Routine Compile(int number, bool acceptsOffer)
    {
        var routines = acceptsOffer ? _acceptRoutines : _stepRoutines;
        lock (_compileLock)
        {
            if (routines[number] is { } compiledMeanwhile)
            {
                return compiledMeanwhile;
            }

            bool NeedsRoutine(int other) => routines[other] is null && (!acceptsOffer || AcceptsOffers[other]);
            var first = Locations[number]!;
            var batch = ChooseBatch(first, NeedsRoutine);
            var routine = new StepEmitter(this, first.Owner, acceptsOffer).Compile(batch);
            foreach (var location in batch)
            {
                routines[location.Number] = routine;
            }

            return routine;
        }
    }

    /// <summary>
    /// A location, and some that follow it in its process, to compile together. One inside an atomic sequence is mostly
    /// run through by inlined code, so it gets a routine only if it is asked for, and then alone.
    /// </summary>
    private List<Location> ChooseBatch(Location first, Func<int, bool> needsRoutine)
    {
        List<Location> batch = [first];
        if (first.IsInAtomic)
        {
            return batch;
        }

        int stepCount = first.Transitions.Count;
        for (int number = first.Number + 1; number < Locations.Length && stepCount < StepsPerRoutine; number++)
        {
            var next = Locations[number]!;
            if (next.Owner != first.Owner)
            {
                break;
            }

            if (next is { IsInAtomic: false, IsInDeterministicStep: false } && needsRoutine(number))
            {
                batch.Add(next);
                stepCount += next.Transitions.Count;
            }
        }

        return batch;
    }
}
