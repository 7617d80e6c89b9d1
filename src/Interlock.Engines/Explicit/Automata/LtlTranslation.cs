using System.Collections.Immutable;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>
/// Translates LTL to an automaton (Couvreur, FM 1999). A state is a set of obligations. Unfolding them gives the ways to
/// meet them: what must be true now, what is owed next, and which "until" is put off. No "until" may be put off for ever.
/// For the past operators a state also remembers the truth of their operands, which each step guesses and then owes.
/// </summary>
internal sealed class LtlTranslation
{
    private const int MostEdges = 1_000_000;

    private readonly Budget _budget;
    private readonly Dictionary<Formula, int> _numbers = [];
    private readonly List<Formula> _formulas = [];
    private readonly List<Formula> _remembered;
    private int _edges;

    private LtlTranslation(Formula formula, Budget budget)
    {
        _budget = budget;
        Dictionary<(FormulaOperator, int, int), int> shapes = [];
        foreach (var part in formula.Parts().SelectMany(part => (Formula[])[part, !part]))
        {
            var shape = part.IsAtom
                ? (part.Operator, part.Literal.Code, 0)
                : (part.Operator, IsUnary(part) ? 0 : _numbers[part.Left], _numbers[part.Right]);
            if (shapes.TryAdd(shape, _formulas.Count))
            {
                _formulas.Add(part);
            }

            _numbers[part] = shapes[shape];
        }

        _remembered =
        [
            .. formula
                .Parts()
                .Where(part => part.Operator >= FormulaOperator.Previous)
                .Select(part => IsUnary(part) ? part.Right : part)
                .DistinctBy(part => _numbers[part]),
        ];
    }

    /// <summary>A small automaton that accepts just the runs on which a formula is true.</summary>
    public static BuchiAutomaton Translate(Formula formula, Budget budget) =>
        AutomatonReduction.Reduce(new LtlTranslation(formula, budget).Build(formula), budget);

    private static bool IsUnary(Formula formula) =>
        formula.Operator is FormulaOperator.Next or FormulaOperator.Previous or FormulaOperator.WeakPrevious;

    private BuchiAutomaton Build(Formula formula)
    {
        List<Way> states = [new Way([], [.. Conjuncts(formula)], [], [])];
        Dictionary<string, int> known = new() { [states[0].StateKey] = 0 };
        Dictionary<int, int> sets = [];
        List<BuchiEdge[]> edges = [];
        int StateAfter(Way way)
        {
            way = way with { Memory = way.Owed.IsEmpty ? [] : way.Memory };
            if (known.TryAdd(way.StateKey, states.Count))
            {
                states.Add(way);
            }

            return known[way.StateKey];
        }

        int SetOf(int until) => sets.TryAdd(until, sets.Count) ? sets.Count - 1 : sets[until];
        while (edges.Count < states.Count)
        {
            edges.Add([
                .. Unfold(states[edges.Count])
                    .Select(way => new BuchiEdge(
                        [.. way.Guard.Select(code => new Literal(code))],
                        StateAfter(way),
                        [.. way.PutOff.Select(SetOf)]
                    )),
            ]);
        }

        return new BuchiAutomaton(edges, sets.Count, states.FindIndex(state => state.Owed.IsEmpty));
    }

    private List<Way> Unfold(Way state)
    {
        Dictionary<int, List<Way>> unfolded = [];
        List<Way> now = [new Way([], [], [], [])];
        List<Way> Later(Formula owed, bool putOff = false) =>
            [new Way([], [.. Conjuncts(owed)], putOff ? [_numbers[owed]] : [], [])];
        List<Way> Before(Formula operand, bool weak) =>
            state.Memory.Contains(_numbers[operand]) || (weak && state.Memory.IsEmpty) ? now : [];
        List<Way> Ways(Formula formula) =>
            unfolded.TryGetValue(_numbers[formula], out var ways)
                ? ways
                : unfolded[_numbers[formula]] = formula.Operator switch
                {
                    FormulaOperator.Atom => formula.IsTrue ? now
                    : formula.IsFalse ? []
                    : [new Way([formula.Literal.Code], [], [], [])],
                    FormulaOperator.And => Both(Ways(formula.Left), Ways(formula.Right)),
                    FormulaOperator.Or => Either(Ways(formula.Left), Ways(formula.Right)),
                    FormulaOperator.Next => Later(formula.Right),
                    FormulaOperator.Until => Either(
                        Ways(formula.Right),
                        Both(Both(Ways(formula.Left), Later(formula, putOff: true)), Unless(formula.Right))
                    ),
                    FormulaOperator.Release => Both(
                        Ways(formula.Right),
                        Either(Ways(formula.Left), Both(Later(formula), Unless(formula.Left)))
                    ),
                    FormulaOperator.Previous or FormulaOperator.WeakPrevious => Before(
                        formula.Right,
                        weak: formula.Operator == FormulaOperator.WeakPrevious
                    ),
                    FormulaOperator.Since => Either(
                        Ways(formula.Right),
                        Both(Ways(formula.Left), Before(formula, weak: false))
                    ),
                    _ => Both(Ways(formula.Right), Either(Ways(formula.Left), Before(formula, weak: true))),
                };

        // Waiting only while an atom is false makes the automaton more deterministic, and so the product smaller.
        List<Way> Unless(Formula end) => end.IsAtom ? Ways(!end) : now;
        List<Way> Guess(Formula operand) => Both(Ways(operand), [new Way([], [], [], [_numbers[operand]])]);

        var all = state
            .Owed.Select(owed => Ways(_formulas[owed]))
            .Concat(state.Owed.IsEmpty ? [] : _remembered.Select(operand => Either(Guess(operand), Guess(!operand))));
        return Either(
            all.Aggregate(now, Both)
                .ConvertAll(way =>
                    way with
                    {
                        Owed = way.Owed.Except(way.Owed.SelectMany(owed => Implied(_formulas[owed]))),
                    }
                ),
            []
        );
    }

    /// <summary>What a "release" unfolds at every step anyway, and so need not be owed beside it.</summary>
    private IEnumerable<int> Implied(Formula formula) =>
        formula.Operator == FormulaOperator.Release ? Conjuncts(formula.Right) : [];

    private IEnumerable<int> Conjuncts(Formula formula)
    {
        HashSet<Formula> seen = [];
        for (Stack<Formula> pending = new([formula]); pending.TryPop(out var part); )
        {
            if (part.Operator != FormulaOperator.And)
            {
                yield return _numbers[part];
            }
            else if (seen.Add(part))
            {
                pending.Push(part.Left);
                pending.Push(part.Right);
            }
        }
    }

    private List<Way> Both(List<Way> left, List<Way> right) =>
        Either(
            from a in left
            from b in right
            where !a.Guard.Any(code => b.Guard.Contains(code ^ 1))
            select new Way(
                a.Guard.Union(b.Guard),
                a.Owed.Union(b.Owed),
                a.PutOff.Union(b.PutOff),
                a.Memory.Union(b.Memory)
            ),
            []
        );

    /// <summary>All the ways, but for those that ask more than another does.</summary>
    private List<Way> Either(IEnumerable<Way> left, IEnumerable<Way> right)
    {
        List<Way> kept = [];
        foreach (var way in left.Concat(right))
        {
            _budget.ThrowIfSpent();
            if (++_edges > MostEdges)
            {
                throw new LimitException("the formula's automaton is too large");
            }

            if (!kept.Exists(other => other.AsksNoMoreThan(way)))
            {
                kept.RemoveAll(way.AsksNoMoreThan);
                kept.Add(way);
            }
        }

        return kept;
    }

    /// <summary>One way to take a step: literal codes, and the numbers of formulas.</summary>
    private sealed record Way(
        ImmutableSortedSet<int> Guard,
        ImmutableSortedSet<int> Owed,
        ImmutableSortedSet<int> PutOff,
        ImmutableSortedSet<int> Memory
    )
    {
        public string StateKey => $"{string.Join(' ', Owed)}/{string.Join(' ', Memory)}";

        public bool AsksNoMoreThan(Way other) =>
            Within(Guard, other.Guard)
            && Within(Owed, other.Owed)
            && Within(PutOff, other.PutOff)
            && Within(Memory, other.Memory)
            && Memory.Count == other.Memory.Count;

        private static bool Within(ImmutableSortedSet<int> some, ImmutableSortedSet<int> all) =>
            some.Count <= all.Count && some.All(all.Contains);
    }
}
