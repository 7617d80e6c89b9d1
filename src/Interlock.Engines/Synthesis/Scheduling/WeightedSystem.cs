using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Scheduling;
using Interlock.Core.Text;
using Interlock.Engines.Symbolic.Diagrams;
using Interlock.Engines.Symbolic.ModelChecking;
using Interlock.Engines.Symbolic.Ordering;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Scheduling;

/// <summary>Some steps of one process that all have one price.</summary>
/// <param name="Transition">The steps, or more.</param>
/// <param name="From">The states and commands to which they are confined.</param>
/// <param name="Price">Their price.</param>
internal sealed record StepKind(TransitionRelation Transition, Bdd From, StepWeights Price);

/// <summary>A circuit as diagrams, with its steps sorted by price. The commands are quantified only after an image, so that a game can tell them apart.</summary>
internal sealed class WeightedSystem : IDisposable
{
    private const int MostKinds = 20_000;

    private readonly Objective _objective;
    private readonly Aig _scratch;
    private readonly int[] _commands;
    private readonly Projection _anyCommand;

    public WeightedSystem(Circuit circuit, Objective objective, Budget budget)
    {
        (Circuit, _objective, _scratch, Budget) = (circuit, objective, circuit.Graph.Clone(), budget);
        var order = StaticOrder.For(
            circuit,
            [
                objective.Keep,
                objective.Fault,
                objective.Goal ?? Literal.True,
                .. objective.Measures.SelectMany(own => own.Signal.Bits),
            ]
        );
        Encoding = new BddEncoding(
            circuit.Graph,
            [.. circuit.Inputs, .. circuit.Latches.Select(latch => latch.Current)],
            order,
            budget
        );
        _commands = [.. objective.Commands.Select(Encoding.VariableOf)];
        _anyCommand = Manager.Quantifying(_commands);
    }

    public Circuit Circuit { get; }

    public Budget Budget { get; }

    public BddEncoding Encoding { get; }

    public BddManager Manager => Encoding.Manager;

    public int[] StateVariables => System.StateVariables;

    /// <summary>The states that are not ruled out at once.</summary>
    public Bdd Kept =>
        field ??= Circuit.Graph.Reads(_objective.Keep, LeafKinds.Step)
            ? Manager.True
            : Encoding.Convert(_objective.Keep);

    public Bdd Initial => System.Initial & Kept;

    /// <summary>The controller's steps, with no price yet.</summary>
    public List<StepKind> Moves => field ??= Where(_scratch.And(_objective.Keep, !_objective.Fault));

    public List<StepKind> Faults => field ??= Where(_scratch.And(_objective.Keep, _objective.Fault));

    /// <summary>The faults that are themselves steps that must not be taken.</summary>
    public List<StepKind> Fatal => field ??= Where(_scratch.And(!_objective.Keep, _objective.Fault));

    private SymbolicSystem System =>
        field ??= new SymbolicSystem(
            Circuit with
            {
                Inputs = [.. Circuit.Inputs.Except(_objective.Commands)],
            },
            Encoding,
            Budget
        );

    public static string Spell(IEnumerable<bool> values) => string.Concat(values.Select(value => value ? '1' : '0'));

    public Bdd SetOf(string state) => Manager.Cube(StateVariables, [.. state.Select(bit => bit == '1')]);

    public Bdd SetOf(IEnumerable<string> states) => !Manager.Conjoin([.. states.Select(state => !SetOf(state))]);

    public Bdd CommandsOf(CircuitStep move) =>
        Manager.Cube(_commands, [.. _objective.Commands.Select(input => move.Inputs.Contains(input.Node))]);

    public string Pick(Bdd states) => Spell(states.LeastAssignment(StateVariables));

    public Bdd ForSomeCommand(Bdd pairs) => _commands.Length == 0 ? pairs : pairs.Project(_anyCommand);

    public Bdd After(StepKind kind, Bdd from) => ForSomeCommand(kind.Transition.Image(from & kind.From));

    /// <summary>The states and commands of a set that have a step into the targets.</summary>
    public static Bdd Leading(StepKind kind, Bdd targets, Bdd within) =>
        kind.Transition.PreImage(targets, within & kind.From);

    public Bdd Before(IEnumerable<StepKind> kinds, Bdd targets, Bdd within) =>
        ForSomeCommand(kinds.Aggregate(Manager.False, (found, kind) => found | Leading(kind, targets, within)));

    /// <summary>Ever more states: those that some steps lead to or come from, within a set. Each kind starts from all that those before it found.</summary>
    public IEnumerable<Bdd> Spreading(Bdd states, IReadOnlyList<StepKind> kinds, Bdd within, bool forwards)
    {
        yield return states;
        for (int turn = 0, quiet = 0; quiet < kinds.Count; turn = (turn + 1) % kinds.Count)
        {
            Budget.ThrowIfSpent();
            var (transition, from, _) = kinds[forwards ? turn : kinds.Count - 1 - turn];
            var grown =
                states
                | (
                    forwards
                        ? ForSomeCommand(transition.ImageOfChanges(states & from)) & within
                        : ForSomeCommand(transition.PreImageOfChanges(states, within & from))
                );
            (quiet, states) = (grown.SameAs(states) ? quiet + 1 : 0, grown);
            if (quiet == 0)
            {
                yield return states;
            }
        }
    }

    public Bdd Spread(Bdd states, IReadOnlyList<StepKind> kinds, Bdd within, bool forwards) =>
        Spreading(states, kinds, within, forwards).Last();

    /// <summary>Splits the steps out of some states by their prices.</summary>
    public List<StepKind> Priced(List<StepKind> kinds, Bdd states)
    {
        List<StepKind> priced = [];
        foreach (var kind in kinds)
        {
            var own = Specialiser(kind.Transition.Process);
            List<(Bdd When, BigInteger[] Values)> cases = [(Manager.True, [])];
            foreach (var measure in _objective.Measures)
            {
                var bits = measure.Signal.Bits.Select(bit => Encoding.Convert(own.Apply(bit), _scratch)).ToList();
                cases =
                [
                    .. cases
                        .SelectMany(known =>
                            Values(bits, known.When, states & kind.From)
                                .Select(value =>
                                    (value.When, (BigInteger[])[.. known.Values, measure.Offset!.Value + value.Code])
                                )
                        )
                        .Take(MostKinds + 1),
                ];
            }

            if (cases.Count + priced.Count > MostKinds)
            {
                throw new LimitException($"the steps have more than {MostKinds:N0} different prices");
            }

            priced.AddRange(
                cases
                    .Select(known => (Kind: Narrowed(kind, known.When), known.Values))
                    .Where(known => !Leading(known.Kind, Manager.True, states).IsFalse)
                    .Select(known => known.Kind with { Price = PriceOf(known.Values) })
            );
        }

        return priced;
    }

    /// <summary>A step from one state, with one of some commands, into some targets; null if there is none.</summary>
    public Transition? Step(string state, StepKind kind, Bdd targets, Bdd? commands = null)
    {
        var (source, transition) = (SetOf(state), kind.Transition);
        if ((After(kind, source & (commands ?? source)) & targets) is not { IsFalse: false } reached)
        {
            return null;
        }

        string next = Pick(reached);
        bool[] chosen =
            _commands.Length == 0
                ? []
                : Leading(kind, SetOf(next), source & (commands ?? source)).LeastAssignment(_commands);
        source &= Manager.Cube(_commands, chosen);
        var values = StateVariables.Zip(next).ToDictionary();
        var inputs = System
            .Circuit.Inputs.Zip(transition.InputsFor(source, variable => values[variable] == '1'))
            .Concat(_objective.Commands.Zip(chosen));
        return new Transition(
            state,
            new CircuitStep(
                transition.Process,
                inputs.Where(input => input.Second).Select(input => input.First.Node).ToHashSet()
            ),
            next,
            kind.Price
        );
    }

    public void Dispose() => Encoding.Dispose();

    /// <summary>The codes that some bits can have in some states, each with its condition.</summary>
    private static IEnumerable<(Bdd When, BigInteger Code)> Values(List<Bdd> bits, Bdd when, Bdd states) =>
        !when.Intersects(states) ? []
        : bits is not [.. var lower, var top] ? [(when, 0)]
        : Values(lower, when - top, states)
            .Concat(
                Values(lower, when & top, states).Select(own => (own.When, own.Code + (BigInteger.One << lower.Count)))
            );

    private StepWeights PriceOf(BigInteger[] values)
    {
        foreach (var (measure, value, least) in _objective.Measures.Zip(values, [-int.MaxValue, 0, 0]))
        {
            if (value < least || value > int.MaxValue)
            {
                throw new InputException(
                    DiagnosticCode.OutOfRange,
                    measure.Signal.Place,
                    $"'{measure.Signal.Name}' is {value} at a step that can be reached",
                    $"it must lie between {least} and {int.MaxValue}"
                );
            }
        }

        return new StepWeights((long)values[0], (long)values[1], (long)values[2]);
    }

    private Substitution Specialiser(int process) =>
        Substitution.ForProcess(_scratch, Circuit.Processes[process].Running, Circuit.Processes[process].Writes);

    private List<StepKind> Where(Literal condition) =>
        [
            .. System
                .Transitions.Select(transition =>
                    (
                        Transition: transition,
                        When: Encoding.Convert(Specialiser(transition.Process).Apply(condition), _scratch)
                    )
                )
                .Where(own => !own.When.IsFalse)
                .Select(own => Narrowed(new StepKind(own.Transition, Manager.True, default), own.When)),
        ];

    /// <summary>A condition on the state alone needs no relation of its own.</summary>
    private StepKind Narrowed(StepKind kind, Bdd condition) =>
        condition.Support().Except([.. StateVariables, .. _commands]).Any()
            ? kind with
            {
                Transition = kind.Transition.Where(condition),
            }
            : kind with
            {
                From = kind.From & condition,
            };
}
