using System.Collections.Immutable;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Explicit.Automata;

/// <summary>Translates LTL, with past operators, to an automaton (Couvreur, FM 1999).</summary>
/// <remarks>
/// <para>
/// A state is a set of obligations: subformulas that must be true from here on. The expansion laws, such as
/// <c>a U b = b | (a &amp; X (a U b))</c>, turn their conjunction into a disjunction of terms, and each term is an
/// edge. It says what must be true now, what the obligations are next, and which "until" is postponed. There is an
/// acceptance set for each "until", of the edges that do not postpone it, so none is postponed for ever.
/// </para>
/// <para>
/// For the past operators, a state also has a memory: which of some subformulas were true at the step before. Each
/// step guesses their truth, and takes on the obligations that make the guess right.
/// </para>
/// </remarks>
internal sealed class LtlTranslation
{
    /// <summary>The terms that may be looked at in all. More allow larger formulas, and give up later.</summary>
    private const int MaxTerms = 1_000_000;

    private readonly Budget _budget;

    /// <summary>The number of each subformula and of its negation. Those of the same structure share one.</summary>
    private readonly Dictionary<Formula, int> _numberOf = [];
    private readonly List<Formula> _formulas = [];

    /// <summary>The subformulas whose truth at the step before is needed by a past operator.</summary>
    private readonly List<Formula> _remembered = [];

    private readonly List<State> _states = [];
    private readonly Dictionary<string, int> _stateByKey = [];
    private readonly Dictionary<int, int> _acceptanceSetByUntil = [];
    private int _termCount;

    private LtlTranslation(Budget budget) => _budget = budget;

    /// <summary>A small automaton that accepts just the runs on which a formula is true.</summary>
    public static BuchiAutomaton Translate(Formula formula, Budget budget)
    {
        var automaton = new LtlTranslation(budget).Build(formula);
        return AutomatonReduction.Reduce(automaton, budget);
    }

    private static bool IsUnary(Formula formula) =>
        formula.Operator is FormulaOperator.Next or FormulaOperator.Previous or FormulaOperator.WeakPrevious;

    private static bool IsPast(Formula formula) =>
        formula.Operator
            is FormulaOperator.Previous
                or FormulaOperator.WeakPrevious
                or FormulaOperator.Since
                or FormulaOperator.Triggered;

    private BuchiAutomaton Build(Formula formula)
    {
        var parts = formula.Parts();
        NumberSubformulas(parts);

        // "Previous" asks about its operand at the step before; "since" and "triggered" ask about themselves.
        var askedAbout = parts.Where(IsPast).Select(part => IsUnary(part) ? part.Right : part);
        _remembered.AddRange(askedAbout.DistinctBy(part => _numberOf[part]));

        InternState(new State(Obligations: [.. ConjunctsOf(formula)], Memory: []));

        // Making the edges of one state adds further states to the list.
        List<BuchiEdge[]> edges = [];
        while (edges.Count < _states.Count)
        {
            edges.Add(EdgesFrom(_states[edges.Count]));
        }

        int sink = _states.FindIndex(state => state.Obligations.IsEmpty);
        return new BuchiAutomaton(edges, _acceptanceSetByUntil.Count, sink);
    }

    /// <summary>Hash-conses the parts of a formula, of which operands come first, and their negations.</summary>
    private void NumberSubformulas(List<Formula> parts)
    {
        Dictionary<(FormulaOperator, int, int), int> numberByStructure = [];
        foreach (var part in parts.SelectMany(part => (Formula[])[part, !part]))
        {
            var structure = StructureOf(part);
            if (numberByStructure.TryAdd(structure, _formulas.Count))
            {
                _formulas.Add(part);
            }

            _numberOf[part] = numberByStructure[structure];
        }
    }

    private (FormulaOperator, int, int) StructureOf(Formula formula)
    {
        if (formula.IsAtom)
        {
            return (formula.Operator, formula.Literal.Code, 0);
        }

        int left = IsUnary(formula) ? 0 : _numberOf[formula.Left];
        return (formula.Operator, left, _numberOf[formula.Right]);
    }

    private int InternState(State state)
    {
        string key = $"{string.Join(' ', state.Obligations)}/{string.Join(' ', state.Memory)}";
        if (_stateByKey.TryAdd(key, _states.Count))
        {
            _states.Add(state);
        }

        return _stateByKey[key];
    }

    private BuchiEdge[] EdgesFrom(State state)
    {
        List<BuchiEdge> edges = [];
        foreach (var term in new Expansion(this, state).ExpandState())
        {
            // With no obligation left the past does not matter, so there is only one sink.
            int target = InternState(new State(term.Obligations, term.Obligations.IsEmpty ? [] : term.Memory));
            List<int> missedSets = [];
            foreach (int until in term.Postponed)
            {
                _acceptanceSetByUntil.TryAdd(until, _acceptanceSetByUntil.Count);
                missedSets.Add(_acceptanceSetByUntil[until]);
            }

            Literal[] guard = [.. term.Guard.Select(code => new Literal(code))];
            edges.Add(new BuchiEdge(guard, target, [.. missedSets]));
        }

        return [.. edges];
    }

    private IEnumerable<int> ConjunctsOf(Formula formula)
    {
        HashSet<Formula> seen = [];
        Stack<Formula> pending = new([formula]);
        while (pending.TryPop(out var part))
        {
            if (part.Operator != FormulaOperator.And)
            {
                yield return _numberOf[part];
            }
            else if (seen.Add(part))
            {
                pending.Push(part.Left);
                pending.Push(part.Right);
            }
        }
    }

    /// <summary>A "release" expands its right operand at every step anyway, so that is no obligation besides.</summary>
    private Term DropImpliedObligations(Term term)
    {
        var implied = term
            .Obligations.Select(obligation => _formulas[obligation])
            .Where(formula => formula.Operator == FormulaOperator.Release)
            .SelectMany(release => ConjunctsOf(release.Right));
        return term with { Obligations = term.Obligations.Except(implied) };
    }

    private List<Term> And(List<Term> left, List<Term> right) =>
        DropSubsumed(left.SelectMany(first => right.Where(first.IsConsistentWith).Select(first.Conjoin)));

    private List<Term> Or(List<Term> left, List<Term> right) => DropSubsumed(left.Concat(right));

    private List<Term> DropSubsumed(IEnumerable<Term> terms)
    {
        List<Term> kept = [];
        foreach (var term in terms)
        {
            _budget.ThrowIfSpent();
            _termCount++;
            if (_termCount > MaxTerms)
            {
                throw new LimitException("the formula's automaton is too large");
            }

            if (!kept.Exists(other => other.Subsumes(term)))
            {
                kept.RemoveAll(term.Subsumes);
                kept.Add(term);
            }
        }

        return kept;
    }

    /// <summary>Both sets hold numbers of formulas. The memory is empty in the initial state and the sink.</summary>
    private sealed record State(ImmutableSortedSet<int> Obligations, ImmutableSortedSet<int> Memory);

    /// <summary>One way to take a step.</summary>
    /// <param name="Guard">The codes of the literals that must be true now.</param>
    /// <param name="Obligations">The formulas that must be true from the next step.</param>
    /// <param name="Postponed">The "until" formulas that wait for another step.</param>
    /// <param name="Memory">The formulas that are guessed to be true now.</param>
    private sealed record Term(
        ImmutableSortedSet<int> Guard,
        ImmutableSortedSet<int> Obligations,
        ImmutableSortedSet<int> Postponed,
        ImmutableSortedSet<int> Memory
    )
    {
        public static Term Empty { get; } = new([], [], [], []);

        /// <summary>The codes of a literal and of its negation differ in the lowest bit.</summary>
        public bool IsConsistentWith(Term other) => !Guard.Any(code => other.Guard.Contains(code ^ 1));

        public Term Conjoin(Term other) =>
            new(
                Guard.Union(other.Guard),
                Obligations.Union(other.Obligations),
                Postponed.Union(other.Postponed),
                Memory.Union(other.Memory)
            );

        /// <summary>Whether it asks for no more than another, and remembers the same.</summary>
        public bool Subsumes(Term other) =>
            IsSubset(Guard, other.Guard)
            && IsSubset(Obligations, other.Obligations)
            && IsSubset(Postponed, other.Postponed)
            && IsSubset(Memory, other.Memory)
            && Memory.Count == other.Memory.Count;

        private static bool IsSubset(ImmutableSortedSet<int> some, ImmutableSortedSet<int> all) =>
            some.Count <= all.Count && some.All(all.Contains);
    }

    /// <summary>Applies the expansion laws in one state. A list of terms is their disjunction.</summary>
    private sealed class Expansion(LtlTranslation translation, State state)
    {
        private readonly Dictionary<int, List<Term>> _termsByFormula = [];
        private readonly List<Term> _true = [Term.Empty];

        public List<Term> ExpandState()
        {
            var terms = _true;
            foreach (int obligation in state.Obligations)
            {
                terms = And(terms, Expand(translation._formulas[obligation]));
            }

            if (!state.Obligations.IsEmpty)
            {
                foreach (var formula in translation._remembered)
                {
                    terms = And(terms, Or(GuessTrue(formula), GuessTrue(!formula)));
                }
            }

            return translation.DropSubsumed(terms.ConvertAll(translation.DropImpliedObligations));
        }

        private List<Term> Expand(Formula formula)
        {
            if (!_termsByFormula.TryGetValue(NumberOf(formula), out var terms))
            {
                terms = ApplyLaw(formula);
                _termsByFormula[NumberOf(formula)] = terms;
            }

            return terms;
        }

        private List<Term> ApplyLaw(Formula formula) =>
            formula.Operator switch
            {
                FormulaOperator.Atom when formula.IsTrue => _true,
                FormulaOperator.Atom when formula.IsFalse => [],
                FormulaOperator.Atom => [Term.Empty with { Guard = [formula.Literal.Code] }],
                FormulaOperator.And => And(Expand(formula.Left), Expand(formula.Right)),
                FormulaOperator.Or => Or(Expand(formula.Left), Expand(formula.Right)),
                FormulaOperator.Next => Next(formula.Right),
                FormulaOperator.Until => ExpandUntil(formula),
                FormulaOperator.Release => ExpandRelease(formula),
                FormulaOperator.Previous => Previous(formula.Right, isWeak: false),
                FormulaOperator.WeakPrevious => Previous(formula.Right, isWeak: true),
                FormulaOperator.Since => ExpandSince(formula),
                _ => ExpandTriggered(formula),
            };

        /// <summary><c>a U b</c>: b now, or else a now and the same again next.</summary>
        private List<Term> ExpandUntil(Formula until)
        {
            var fulfilled = Expand(until.Right);
            var postponed = Term.Empty with { Obligations = [NumberOf(until)], Postponed = [NumberOf(until)] };
            var waiting = And(Expand(until.Left), [postponed]);
            return Or(fulfilled, And(waiting, FalseIfAtom(until.Right)));
        }

        /// <summary><c>a R b</c>: b now, and either a now or the same again next.</summary>
        private List<Term> ExpandRelease(Formula release)
        {
            var held = Expand(release.Right);
            var released = Expand(release.Left);
            var waiting = And(Next(release), FalseIfAtom(release.Left));
            return And(held, Or(released, waiting));
        }

        /// <summary><c>a S b</c>: b now, or else a now and the same at the step before.</summary>
        private List<Term> ExpandSince(Formula since)
        {
            var started = Expand(since.Right);
            var continued = And(Expand(since.Left), Previous(since, isWeak: false));
            return Or(started, continued);
        }

        /// <summary><c>a T b</c>: b now, and either a now or the same at the step before, if there is one.</summary>
        private List<Term> ExpandTriggered(Formula triggered)
        {
            var held = Expand(triggered.Right);
            var startedOrContinued = Or(Expand(triggered.Left), Previous(triggered, isWeak: true));
            return And(held, startedOrContinued);
        }

        private List<Term> Next(Formula formula) =>
            [Term.Empty with { Obligations = [.. translation.ConjunctsOf(formula)] }];

        private List<Term> Previous(Formula formula, bool isWeak)
        {
            // After the first step, the memory holds each remembered formula or its negation.
            bool isFirstStep = state.Memory.IsEmpty;
            bool holds = isFirstStep ? isWeak : state.Memory.Contains(NumberOf(formula));
            return holds ? _true : [];
        }

        /// <summary>
        /// Waiting only while an atom is false makes the automaton more deterministic, and so the product smaller.
        /// </summary>
        private List<Term> FalseIfAtom(Formula awaited) => awaited.IsAtom ? Expand(!awaited) : _true;

        private List<Term> GuessTrue(Formula formula) =>
            And(Expand(formula), [Term.Empty with { Memory = [NumberOf(formula)] }]);

        private int NumberOf(Formula formula) => translation._numberOf[formula];

        private List<Term> And(List<Term> left, List<Term> right) => translation.And(left, right);

        private List<Term> Or(List<Term> left, List<Term> right) => translation.Or(left, right);
    }
}
