using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A directive or an assertion, before it is built.</summary>
/// <param name="Heading">A property that has only its name, text and place.</param>
/// <param name="Path">What goes before the names of its region.</param>
/// <param name="Build">Gives the heading its formula; null if this is assumed.</param>
internal sealed record PendingAssertion(Property Heading, string Path, Func<Property, Property>? Build)
{
    /// <summary>Null for an assertion among sequential statements.</summary>
    public Directive? Directive { get; init; }

    public Region? Scope { get; init; }

    public bool IsTemporal =>
        Directive is { Keyword.Text: "assume" } or { Keyword.Text: "assert", IsVhdlAssertion: false };
}

/// <summary>
/// Collects what a design asserts and assumes, in VHDL and in PSL. A property reads the circuit's own literals, so all
/// are built only once every process has run.
/// </summary>
internal sealed class Assertions(VhdlElaborator design)
{
    private const int MostAssumptionsNamed = 8;

    private readonly List<PendingAssertion> _asserted = [];
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>When each sequential assertion fails, in the draft.</summary>
    private readonly Dictionary<(string Path, SourceSpan Place), Literal> _failures = [];
    private readonly Queue<Action> _unbuiltEndpoints = [];

    public ObserverLatches Observer => field ??= new ObserverLatches(Graph);

    public PslDirectives<Expression> Psl => field ??= new PslDirectives<Expression>(Observer);

    public List<PendingAssertion> Assumptions { get; } = [];

    public List<Compassion> Compassion { get; } = [];

    private Aig Graph => design.Wiring.Graph;

    /// <summary>Whether a report has the severity <c>note</c>, and so is a message and no claim.</summary>
    public bool IsOnlyANote(Expression? severity, Region scope) =>
        severity is not null
        && ValueGates.PositionOf(design.Evaluator.Evaluate(severity, Standard.Severity, scope)).ConstantValue == 0;

    /// <summary>An assertion that is passed several times, in a loop or a subprogram, is one property.</summary>
    public void AddSequential(string path, Assertion assertion, Literal fails)
    {
        var key = (path, assertion.Place);
        if (_failures.TryAdd(key, Literal.False))
        {
            var heading = NewHeading(path, assertion.Label, assertion.Text, assertion.Place);
            _asserted.Add(new PendingAssertion(heading, path, named => Never(named, _failures[key])));
        }

        _failures[key] = design.Draft.Or(_failures[key], fails);
    }

    public void AddDirective(Directive directive, Region scope)
    {
        VhdlPslHost host = new(design, scope);
        bool isPlain =
            directive is { Keyword.Text: "assert", IsMarkedAsPsl: false } && IsPlainBoolean(directive.Body, host);
        if (isPlain && IsOnlyANote(directive.Severity, scope))
        {
            return;
        }

        directive = directive with { IsVhdlAssertion = isPlain };
        bool isAssumed = directive.Keyword.Text is not ("assert" or "cover");
        string prefix = isAssumed && directive.Label is null ? "assumed_" : "";
        var heading = NewHeading(scope.Path + prefix, directive.Label, directive.Text, directive.Place);
        Func<Property, Property>? build = isAssumed ? null : named => BuildDirective(named, directive, host);
        var list = isAssumed ? Assumptions : _asserted;
        list.Add(new PendingAssertion(heading, scope.Path, build) { Directive = directive, Scope = scope });
    }

    /// <summary>The wire of a register that is set at the edge where a sequence ends, as in GHDL.</summary>
    public Literal Endpoint(PslNode<Expression> sequence, Region scope)
    {
        return design.Wiring.NewWire(AddRegister);

        // The sequence may read the endpoint itself, so its observer is built later.
        Literal AddRegister()
        {
            var latch = Observer.AddLatch(false);
            _unbuiltEndpoints.Enqueue(() =>
                Observer.Assign(latch, Psl.BuildMatchMonitor(sequence, new VhdlPslHost(design, scope)))
            );
            return latch.Current;
        }
    }

    /// <summary>Builds the observer of an endpoint that has been read; false if there is none left.</summary>
    public bool BuildNextEndpoint()
    {
        if (!_unbuiltEndpoints.TryDequeue(out var build))
        {
            return false;
        }

        build();
        return true;
    }

    public void RequireClock(Expression clock, Region scope)
    {
        var condition = design.Executions.InProcess(scope.Path, () => design.Evaluator.Condition(clock, scope));
        if (!design.Clock.IsEdge(condition))
        {
            throw new InputException(
                DiagnosticCode.Clock,
                clock.Place,
                "PSL's clock must be the edge of the design's clock, and nothing more",
                "write rising_edge(clk), and put any enable in the property"
            );
        }
    }

    public Literal Condition(PslNode<Expression> node, VhdlPslHost host) =>
        Psl.Bind(node, host).Condition
        ?? throw new InputException(DiagnosticCode.Misplaced, node.Place, "a Boolean is needed here");

    /// <summary>The formulas that the call gives, or else the design's own; of those, the ones that it names.</summary>
    public List<PendingAssertion> Wanted(ReadRequest request, Region top)
    {
        var chosen = request.Formulas?.Select(given => ParseGiven(given, top)) ?? _asserted;
        List<PendingAssertion> offered = [.. chosen, .. request.AddedFormulas.Select(given => ParseGiven(given, top))];
        var names = offered.ConvertAll(assertion => assertion.Heading.Name);
        string AsDeclared(string name) =>
            names.Find(declared => declared.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? name;

        var respelt = request with { PropertyNames = [.. request.PropertyNames.Select(AsDeclared)] };
        return respelt.SelectProperties(offered, assertion => assertion.Heading.Name, design.Diagnostics);
    }

    /// <summary>
    /// Builds the assumptions and then the wanted properties, which can fail only in a cycle that meets them.
    /// </summary>
    public List<Property> Build(ReadRequest request, Region top)
    {
        foreach (var assumption in Assumptions)
        {
            design.Diagnostics.Attempt(() => Assume(assumption.Directive!, new VhdlPslHost(design, assumption.Scope!)));
        }

        List<Property> properties = [];
        foreach (var assertion in Wanted(request, top))
        {
            design.Budget.ThrowIfSpent();
            design.Diagnostics.Attempt(() => properties.Add(BuildProperty(assertion)));
        }

        design.RangeWarnings.EndDesign();
        return properties;
    }

    /// <summary>Asks whether no run at all meets the assumptions; null if there are none.</summary>
    public WarningQuery? ContradictionQuery()
    {
        if (Assumptions.Count == 0)
        {
            return null;
        }

        string names = string.Join(", ", Assumptions.Take(MostAssumptionsNamed).Select(ShortNameOf));
        string rest = Assumptions.Count > MostAssumptionsNamed ? ", ..." : "";
        return new WarningQuery(
            new Property("the assumptions", PropertyKind.Ltl, Formula.False, "", Assumptions[0].Heading.Place),
            Verdict.Holds,
            DiagnosticCode.NoFairRun,
            $"the assumptions contradict one another or the design: no run meets them for ever ({names}{rest})",
            "a property that holds was checked only on the cycles before that shows, which may be none"
        );
    }

    /// <summary>
    /// Weakens an invariant to the cycles that meet the assumptions. Other properties see only such cycles anyway.
    /// </summary>
    public Property UnderAssumptions(Property property)
    {
        var assumed = Graph.And(Psl.Assumed);
        if (property.Kind != PropertyKind.Invariant)
        {
            return property;
        }

        Premise Restricted(Premise premise) =>
            premise with
            {
                Formula = Formula.Atom(Graph.And(assumed, premise.Formula.Literal)),
            };
        return property with
        {
            Formula = Formula.Atom(Graph.Implies(assumed, property.Formula.Literal)),
            Premises = [.. property.Premises.Select(Restricted)],
        };
    }

    private static string ShortNameOf(PendingAssertion assumption) =>
        assumption.Directive!.Label?.Spelling() ?? $"line {assumption.Heading.Place.Location.Line}";

    /// <summary>
    /// A concurrent <c>assert</c> of such a thing is VHDL's own, and speaks of every cycle. PSL's speaks of the first.
    /// </summary>
    private static bool IsPlainBoolean(PslNode<Expression> node, VhdlPslHost host) =>
        node.Operator == "host"
            ? host.Expand(node.Expression!) is null
            : VhdlPslHost.IsConnective(node.Operator) && node.Operands.All(part => IsPlainBoolean(part, host));

    private static Expression AsVhdl(PslNode<Expression> plain) =>
        plain.Expression ?? new Operation(plain.Operator, [.. plain.Operands.Select(AsVhdl)], plain.Place);

    private Property Never(Property heading, Literal draftedFailure) =>
        heading with
        {
            Formula = Formula.Atom(!design.Clock.ResolveAtAnyTime(draftedFailure)),
        };

    private Property BuildDirective(Property heading, Directive directive, VhdlPslHost host)
    {
        if (directive.IsVhdlAssertion)
        {
            var scope = host.Scope;
            return design.Executions.InProperty(scope.Path, () =>
                Never(heading, !design.Evaluator.Condition(AsVhdl(directive.Body), scope))
            );
        }

        // A cover is the invariant that its sequence never ends, and the run that breaks that is the one that is
        // wanted.
        return directive.Keyword.Text == "cover"
            ? heading with
            {
                IsCover = true,
                Formula = Formula.Atom(!Psl.BuildMatchMonitor(directive.Body, host)),
            }
            : Psl.Assert(heading, directive.Body, host, safetyAsInvariant: true);
    }

    private Property BuildProperty(PendingAssertion assertion)
    {
        design.RangeWarnings.StartProperty();
        var claimed = assertion.Build!(assertion.Heading);
        var property = UnderAssumptions(claimed);
        design.RangeWarnings.EndProperty(
            property,
            claimed.Kind == PropertyKind.Invariant ? claimed.Formula.Literal : null
        );
        return property;
    }

    private Property NewHeading(string path, Token? label, string text, SourceSpan place)
    {
        string stem = path + (label?.Spelling() ?? $"line_{place.Location.Line}");
        string name = stem;
        for (int copy = 2; !_names.Add(name); copy++)
        {
            name = $"{stem}_{copy}";
        }

        return new Property(name, PropertyKind.Invariant, Formula.True, text, place);
    }

    /// <summary>A formula from the command line, as if the top's architecture asserted it.</summary>
    private PendingAssertion ParseGiven(GivenFormula given, Region top)
    {
        bool isInvariant = given.Kind == PropertyKind.Invariant;
        var tokens = new VhdlLexer(given.Text, design.Diagnostics).Scan();
        var node = new VhdlExpressionParser(tokens, hasLetters: !isInvariant, name =>
            top.Find(name) is not null
        ).Parse();
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end of the formula");
        }

        string text = tokens.SpellingSince(0);
        var body = isInvariant ? new PslNode<Expression>(node.Place, "always", node) : node;
        Token keyword = new(TokenKind.Name, "assert", body.Place);
        Directive directive = new(
            null,
            keyword,
            body,
            isInvariant ? $"always ({text})" : text,
            IsMarkedAsPsl: true,
            null
        );
        Property heading = new(given.Name, given.Kind, Formula.True, text, body.Place);
        VhdlPslHost host = new(design, top);
        return new PendingAssertion(heading, "", named => BuildDirective(named, directive, host))
        {
            Directive = directive,
            Scope = top,
        };
    }

    private void Assume(Directive directive, VhdlPslHost host)
    {
        var body = directive.Body;
        switch (directive.Keyword.Text)
        {
            case "assume":
                Psl.Assume(body, host);
                break;
            case "restrict":
                Psl.Assumed.Add(Psl.BuildPrefixMonitor(body, host));
                break;
            case "strong" when body.Operands is [var request, var response]:
                Compassion.Add(new Compassion(Condition(request, host), Condition(response, host)));
                break;
            default:
                Psl.Fairness.Add(Condition(body, host));
                break;
        }
    }
}
