using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Observers;
using Interlock.Core.Text;

namespace Interlock.Languages.Psl;

/// <summary>Turns PSL's directives into properties of a circuit, and into restrictions of it, with the observers that they need.</summary>
internal sealed class PslDirectives<T>(ObserverLatches observer)
    where T : class
{
    private readonly PslBinder<T> _binder = new(observer.Graph);
    private Literal? _hasStarted;

    /// <summary>What the assumptions ask of every cycle.</summary>
    public List<Literal> Assumed { get; } = [];

    /// <summary>What they ask to be true again and again.</summary>
    public List<Literal> Fairness { get; } = [];

    /// <summary>The nodes of the user's expressions.</summary>
    public IReadOnlySet<int> Atoms => _binder.Atoms;

    private Aig Graph => observer.Graph;

    private Literal IsFirstCycle => !(_hasStarted ??= observer.Remember(Literal.True));

    public PslMeaning Bind(PslNode<T> node, IPslHost<T> host) => _binder.Property(node, host);

    /// <summary>A property that says what an assertion does.</summary>
    /// <param name="blank">Has its name, text and place.</param>
    /// <param name="node">What is asserted.</param>
    /// <param name="host">Where.</param>
    /// <param name="safetyAsInvariant">If so, a safety property is an invariant of an observer. If not, it is about the fair runs, and a formula if it can be.</param>
    public Property Assert(Property blank, PslNode<T> node, IPslHost<T> host, bool safetyAsInvariant)
    {
        var meaning = Bind(node, host);
        var property = Assert(blank, meaning, node, host, safetyAsInvariant);

        // An invariant's trace ends where it is broken, and shows its observer. Any other needs to be told.
        return property.Kind == PropertyKind.Ltl
            ? property with
            {
                Narration = new Narration(property.Formula, run => new PslNarrator(run).Tell(meaning)),
            }
            : property;
    }

    public Obligation Assumable(PslNode<T> node, IPslHost<T> host) =>
        Bind(node, host).Obligation
        ?? throw new InputException(DiagnosticCode.Misplaced, node.Place, "CTL cannot be assumed");

    public void Assume(PslNode<T> node, IPslHost<T> host)
    {
        var (holds, recurs) = AssumedObligation.Build(observer, Assumable(node, host), Atoms);
        Assumed.Add(holds);
        Fairness.AddRange(recurs == Literal.True ? [] : [recurs]);
    }

    /// <summary>True while the run is the start of a match.</summary>
    public Literal IsAlive(PslNode<T> node, IPslHost<T> host) =>
        _binder.Sequence(node, host).Watch(observer, IsFirstCycle).IsAlive;

    /// <summary>True in each cycle where a match ends.</summary>
    public Literal Ended(PslNode<T> node, IPslHost<T> host) =>
        _binder.Sequence(node, host).Watch(observer, Literal.True).Ends;

    private Property Assert(
        Property blank,
        PslMeaning meaning,
        PslNode<T> node,
        IPslHost<T> host,
        bool safetyAsInvariant
    )
    {
        var (formula, obligation) = meaning;
        if (obligation is null)
        {
            return
                formula is not null
                && formula
                    .Parts()
                    .TrueForAll(part =>
                        part.Paths != PathQuantifier.This
                        || part.Operator is FormulaOperator.Atom or FormulaOperator.And or FormulaOperator.Or
                    )
                && !formula.Atoms.Any(atom => Graph.Reads(atom, LeafKinds.Step))
                ? blank with
                {
                    Kind = PropertyKind.Ctl,
                    Formula = formula,
                }
                : throw new InputException(
                    DiagnosticCode.Misplaced,
                    node.Place,
                    "CTL's operators cannot go with PSL's others, nor read inputs"
                );
        }

        if (formula is not null && !safetyAsInvariant)
        {
            return blank with
            {
                Kind = PropertyKind.Ltl,
                Formula = formula,
                Premises = [.. Premises(node, host, PropertyKind.Ltl)],
            };
        }

        if (!obligation.IsSafety)
        {
            // The first part adds nothing, but lets a failure that needs no loop be shown without one.
            var violation = GuessingObserver.Build(observer, !obligation);
            var neverViolated =
                Formula.Always(Formula.Atom(!violation.IsPaid))
                & Formula.Eventually(Formula.Always(Formula.Atom(!violation.IsAtBreakpoint)));
            return blank with
            {
                Kind = PropertyKind.Ltl,
                Formula = neverViolated,
                Premises = [.. Premises(node, host, PropertyKind.Ltl)],
            };
        }

        var outputs = DeterministicObserver.Build(observer, obligation, _binder.Atoms);
        var (good, kind) = (
            Formula.Atom(!(outputs?.Error ?? GuessingObserver.Build(observer, !obligation).IsPaid)),
            safetyAsInvariant ? PropertyKind.Invariant : PropertyKind.Ltl
        );
        Signal Output(string name, Literal bit) =>
            new($"{blank.Name}.{name}", [bit], code => code.IsZero ? "FALSE" : "TRUE", blank.Place);
        return blank with
        {
            Kind = kind,
            Formula = safetyAsInvariant ? good : Formula.Always(good),
            Premises = [.. Premises(node, host, kind)],
            Outputs =
                safetyAsInvariant && outputs is var (error, pending, _) && pending != Literal.False
                    ? [Output("pending", pending), Output("error", error)]
                    : [],
        };
    }

    /// <summary>The premise of an implication that is the whole property, or stands under its "always".</summary>
    private IEnumerable<Premise> Premises(PslNode<T> node, IPslHost<T> host, PropertyKind kind, bool isAlways = false)
    {
        (node, host) = PslBinder<T>.Unwrap(node, host);
        if (node.Operator is "always" or "abort")
        {
            return Premises(node.Parts[0], host, kind, isAlways || node.Operator == "always");
        }

        var met =
            node.Operator == "->" ? Bind(node.Parts[0], host).Condition
            : node.Operator is "|->" or "|=>"
                ? _binder.Sequence(node.Parts[0], host) is { MatchesEmpty: false } sequence
                        ? sequence.Watch(observer, isAlways ? Literal.True : IsFirstCycle).Ends
                    : null
            : null;
        bool onlyInitially = !isAlways && node.Operator == "->";
        return met is not { } literal
            ? []
            :
            [
                new Premise(
                    Formula.Atom(
                        onlyInitially && kind == PropertyKind.Invariant ? Graph.And(IsFirstCycle, literal) : literal
                    ),
                    onlyInitially,
                    node.Parts[0].Place.Quoted,
                    node.Parts[0].Place
                ),
            ];
    }
}
