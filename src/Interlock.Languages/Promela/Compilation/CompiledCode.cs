using System.Collections.Concurrent;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>A program's routines, compiled when they are first needed. They suit any layout, so all searches share them.</summary>
internal sealed class CompiledCode
{
    /// <summary>Each routine costs time to set up, and a long one more than its share to optimise.</summary>
    private const int StepsInRoutine = 24;

    private readonly Routine?[] _steps;
    private readonly Routine?[] _answers;
    private readonly ConcurrentDictionary<object, Routine> _others = new(ReferenceEqualityComparer.Instance);
    private readonly Lock _compiling = new();

    public CompiledCode(PromelaProgram program)
    {
        (Program, LocationType) = (program, Scalar.Holding(program.Locations.Count));
        (_steps, _answers) = (new Routine[program.Locations.Count], new Routine[program.Locations.Count]);
        Locations = [.. program.Locations];
        Faults = new PossibleFaults(program);
        MayAnswer =
        [
            .. program.Locations.Select(location =>
                location?.Transitions.Exists(step => step.Command is Receive && program.MayMeet(step.Command)) == true
            ),
        ];
        WatchesOwnProgress = program.Types.Exists(type =>
            type.Reads.Any(term =>
                term
                    is AtLabel
                        or Operation { Op: TermOperator.Enabled or TermOperator.AnyProcessAt or TermOperator.FirstPid }
            )
        );
        int Width(Command command) =>
            command switch
            {
                Send put => put.Values.Count,
                Receive take => take.Pattern.Matches.Count,
                _ => 0,
            };
        var commands = program.Types.SelectMany(type => type.Transitions).Select(step => Width(step.Command));
        MostFields = commands
            .Concat(program.AllChannels.Select(channel => channel.Fields.Length))
            .Concat(program.Types.Select(type => type.Parameters.Count))
            .Append(1)
            .Max();
    }

    public PromelaProgram Program { get; }

    public PossibleFaults Faults { get; }

    public Location?[] Locations { get; }

    public Scalar LocationType { get; }

    public int HeaderBytes => LocationType.Bytes + (Program.UsesPriorities ? 1 : 0);

    /// <summary>For each location, whether a process there may take part in a rendezvous as the receiver.</summary>
    public bool[] MayAnswer { get; }

    /// <summary>A process may ask where it is itself, so its location must be true even inside a step.</summary>
    public bool WatchesOwnProgress { get; }

    /// <summary>The most values in a message or in a call.</summary>
    public int MostFields { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Routine Steps(int location) => _steps[location] ?? Compile(location, _steps);

    public Routine Answers(int location) => _answers[location] ?? Compile(location, _answers);

    /// <summary>The routine that gives a term's value.</summary>
    public Routine Of(Term term) => _others.GetOrAdd(term, _ => Build(terms => terms.Value(term)));

    /// <summary>The routine that gives a new process's variables their first values.</summary>
    public Routine Initializer(ProcessType type) =>
        _others.TryGetValue(type, out var routine)
            ? routine
            : _others[type] = Build(terms =>
            {
                type.Memory.Initializers.ForEach(terms.Assign);
                return terms.Value(new Constant(0));
            });

    private static Routine Build(Func<TermEmitter, Assembler> pushResult)
    {
        Assembler code = new("term");
        pushResult(new TermEmitter(code)).Emit(OpCodes.Ret);
        return code.Finish();
    }

    /// <summary>Compiles a location with its neighbours. One inside an atomic is mostly run through, so it waits to be asked for.</summary>
    private Routine Compile(int number, Routine?[] table)
    {
        lock (_compiling)
        {
            if (table[number] is null)
            {
                var wanted = Locations[number]!;
                List<Location> together = [wanted];
                for (
                    int next = number + 1, steps = wanted.Transitions.Count;
                    next < Locations.Length
                        && Locations[next]!.Owner == wanted.Owner
                        && steps < StepsInRoutine
                        && !wanted.IsInAtomic;
                    next++
                )
                {
                    if (
                        Locations[next] is { IsInAtomic: false, IsInDeterministicStep: false } neighbour
                        && table[next] is null
                        && (table == _steps || MayAnswer[next])
                    )
                    {
                        together.Add(neighbour);
                        steps += neighbour.Transitions.Count;
                    }
                }

                var routine = new StepEmitter(this, wanted.Owner, answersOffer: table == _answers).Compile(together);
                together.ForEach(location => table[location.Number] = routine);
            }

            return table[number]!;
        }
    }
}
