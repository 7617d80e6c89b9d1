using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>
/// Turns PSL's directives into properties of a circuit (<c>assert</c>, <c>cover</c>) and into restrictions of it
/// (<c>assume</c>, <c>restrict</c>), and builds the observers that they need.
/// </summary>
/// <typeparam name="T">The host language's expressions.</typeparam>
internal sealed class PslDirectives<T>(ObserverLatches observer)
    where T : class
{
    private readonly PslBinder<T> _binder = new(observer.Graph);

    /// <summary>A latch that is false in the first cycle only. It is added when first needed.</summary>
    private Literal? _hasStarted;

    /// <summary>What the assumptions ask of every cycle.</summary>
    public List<Literal> Assumed { get; } = [];

    /// <summary>What the assumptions ask to be true infinitely often.</summary>
    public List<Literal> Fairness { get; } = [];

    /// <summary>The graph's nodes for the user's expressions.</summary>
    public IReadOnlySet<int> Atoms => _binder.Atoms;

    private Aig Graph => observer.Graph;

    public PslMeaning Bind(PslNode<T> node, IPslHost<T> host) => _binder.BindProperty(node, host);

    /// <summary>The property that an assertion states.</summary>
    /// <param name="heading">Has the property's name, text and place.</param>
    /// <param name="node">What is asserted.</param>
    /// <param name="host">The scope that it is in.</param>
    /// <param name="safetyAsInvariant">
    /// If true, a safety property becomes an invariant of an observer, so any finite run can violate it. If false, it
    /// stays LTL, which speaks only of the fair infinite runs, and gets no observer if a formula can express it.
    /// </param>
    public Property Assert(Property heading, PslNode<T> node, IPslHost<T> host, bool safetyAsInvariant)
    {
        var meaning = Bind(node, host);
        if (meaning.Obligation is not { } obligation)
        {
            return AsCtl(heading, meaning.Formula, node.Place);
        }

        var property = Encode(heading, meaning.Formula, obligation, safetyAsInvariant);
        property = property with { Premises = FindPremises(node, host, property.Kind, isUnderAlways: false) };

        // An invariant's trace ends where it is violated, and shows its observer. Any other needs to be explained.
        if (property.Kind != PropertyKind.Ltl)
        {
            return property;
        }

        Narration narration = new(property.Formula, run => new PslExplainer(run).ExplainViolation(meaning));
        return property with { Narration = narration };
    }

    /// <summary>The obligation of a property that is to be assumed.</summary>
    public Obligation BindAssumption(PslNode<T> node, IPslHost<T> host)
    {
        if (Bind(node, host).Obligation is not { } obligation)
        {
            throw new InputException(DiagnosticCode.Misplaced, node.Place, "CTL cannot be assumed");
        }

        return obligation;
    }

    public void Assume(PslNode<T> node, IPslHost<T> host)
    {
        var (holds, recurs) = AssumedObligation.Build(observer, BindAssumption(node, host), Atoms);
        Assumed.Add(holds);
        if (recurs != Literal.True)
        {
            Fairness.Add(recurs);
        }
    }

    /// <summary>True while the run so far is a prefix of a match of a sequence.</summary>
    public Literal BuildPrefixMonitor(PslNode<T> node, IPslHost<T> host) =>
        _binder.BindSequence(node, host).BuildMonitor(observer, starts: IsFirstCycle()).IsAlive;

    /// <summary>True in each cycle where a match of a sequence ends, wherever it started.</summary>
    public Literal BuildMatchMonitor(PslNode<T> node, IPslHost<T> host) =>
        _binder.BindSequence(node, host).BuildMonitor(observer, starts: Literal.True).Ends;

    private static bool IsQuantifiedOrBoolean(Formula part) =>
        part.Paths != PathQuantifier.This
        || part.Operator is FormulaOperator.Atom or FormulaOperator.And or FormulaOperator.Or;

    private static Signal ObserverOutput(Property heading, string name, Literal bit) =>
        new($"{heading.Name}.{name}", [bit], code => code.IsZero ? "FALSE" : "TRUE", heading.Place);

    private Literal IsFirstCycle()
    {
        _hasStarted ??= observer.Remember(Literal.True);
        return !_hasStarted.Value;
    }

    /// <summary>A property with one path quantifier must be CTL throughout.</summary>
    private Property AsCtl(Property heading, Formula? formula, SourceSpan place)
    {
        if (
            formula is null
            || !formula.Parts().TrueForAll(IsQuantifiedOrBoolean)
            || formula.Atoms.Any(atom => Graph.Reads(atom, LeafKinds.Step))
        )
        {
            const string message = "CTL's operators cannot go with PSL's others, nor read inputs";
            throw new InputException(DiagnosticCode.Misplaced, place, message);
        }

        return heading with
        {
            Kind = PropertyKind.Ctl,
            Formula = formula,
        };
    }

    /// <summary>Chooses how a linear-time property is checked: as it stands, or through an observer.</summary>
    private Property Encode(Property heading, Formula? formula, Obligation obligation, bool safetyAsInvariant)
    {
        if (formula is not null && !safetyAsInvariant)
        {
            return heading with { Kind = PropertyKind.Ltl, Formula = formula };
        }

        return obligation.IsSafety
            ? EncodeSafety(heading, obligation, safetyAsInvariant)
            : EncodeLiveness(heading, obligation);
    }

    /// <summary>An observer guesses how the negation is met, and the formula says that it never succeeds.</summary>
    private Property EncodeLiveness(Property heading, Obligation obligation)
    {
        var violation = GuessingObserver.Build(observer, !obligation);

        // The second formula implies the first, which only lets a violation that needs no loop be shown without one.
        var noFiniteViolation = Formula.Always(Formula.Atom(!violation.IsMet));
        var noInfiniteViolation = Formula.Eventually(Formula.Always(Formula.Atom(!violation.IsAtBreakpoint)));
        return heading with { Kind = PropertyKind.Ltl, Formula = noFiniteViolation & noInfiniteViolation };
    }

    /// <summary>The observer is deterministic if one can be built. Otherwise it guesses the violation.</summary>
    private Property EncodeSafety(Property heading, Obligation obligation, bool asInvariant)
    {
        var deterministic = DeterministicObserver.Build(observer, obligation, Atoms);
        var error = deterministic?.Error ?? GuessingObserver.Build(observer, !obligation).IsMet;
        var noError = Formula.Atom(!error);
        if (!asInvariant)
        {
            return heading with { Kind = PropertyKind.Ltl, Formula = Formula.Always(noError), Outputs = [] };
        }

        // If nothing is ever pending, the property is a plain condition, and a trace gains nothing from the outputs.
        var pending = deterministic?.Pending ?? Literal.False;
        List<Signal> outputs =
            pending == Literal.False
                ? []
                : [ObserverOutput(heading, "pending", pending), ObserverOutput(heading, "error", error)];
        return heading with { Kind = PropertyKind.Invariant, Formula = noError, Outputs = outputs };
    }

    /// <summary>
    /// The premise of an implication that is the whole property, or stands under its <c>always</c>. If the premise is
    /// never met, the property holds vacuously.
    /// </summary>
    private List<Premise> FindPremises(PslNode<T> written, IPslHost<T> writtenIn, PropertyKind kind, bool isUnderAlways)
    {
        var (node, host) = PslBinder<T>.Unwrap(written, writtenIn);
        if (node.Operator is "always" or "abort")
        {
            return FindPremises(node.Operands[0], host, kind, isUnderAlways || node.Operator == "always");
        }

        if (CompileAntecedent(node, host, isUnderAlways) is not { } isMet)
        {
            return [];
        }

        bool onlyInitially = !isUnderAlways && node.Operator == "->";
        if (onlyInitially && kind == PropertyKind.Invariant)
        {
            isMet = Graph.And(IsFirstCycle(), isMet);
        }

        var place = node.Operands[0].Place;
        return [new Premise(Formula.Atom(isMet), onlyInitially, place.Quoted, place)];
    }

    /// <summary>True in the cycles where the left side of an implication is met, if a literal can say that.</summary>
    private Literal? CompileAntecedent(PslNode<T> node, IPslHost<T> host, bool isUnderAlways)
    {
        if (node.Operator == "->")
        {
            return Bind(node.Operands[0], host).Condition;
        }

        if (node.Operator is not ("|->" or "|=>"))
        {
            return null;
        }

        var sequence = _binder.BindSequence(node.Operands[0], host);
        if (sequence.MatchesEmpty)
        {
            return null;
        }

        var starts = isUnderAlways ? Literal.True : IsFirstCycle();
        return sequence.BuildMonitor(observer, starts).Ends;
    }
}
