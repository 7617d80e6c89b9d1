using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Collects what a design asserts and assumes, and what must be checked of it. They are built once all of it is wired.</summary>
internal sealed class Claims(Elaborator design)
{
    private readonly OrderedDictionary<string, (Property Blank, Func<Property, Property> Build)> _properties = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(string Path, SourceSpan Place), Literal> _assertions = [];
    private readonly OrderedDictionary<(string Path, SourceSpan Place, string Message), Literal> _checks = [];
    private readonly OrderedDictionary<(string Path, SourceSpan Place, string Message), Literal> _checksInProperty = [];
    private readonly OrderedDictionary<(SourceSpan Place, string Message), (Literal When, Diagnostic Error)> _hazards = [];
    private readonly Queue<Action> _endpoints = [];
    private readonly List<(Directive Directive, Scope Scope)> _assumptions = [];

    public Observer Observer => field ??= new Observer(design.Wiring.Graph);

    public PslDirectives<Expression> Psl => field ??= new PslDirectives<Expression>(Observer);

    public List<Compassion> Compassion { get; } = [];

    private Aig Graph => design.Wiring.Graph;

    /// <summary>Whether a report has the severity <c>note</c>, and so is a message and no claim.</summary>
    public bool IsOnlyANote(Expression? severity, Scope scope) => severity is not null && Values.Gates.PositionOf(design.Evaluator.Evaluate(severity, Standard.Severity, scope)).ConstantValue == 0;

    public void AddCheck(string path, Literal happens, SourceSpan place, string message, bool isInProperty)
    {
        var checks = isInProperty ? _checksInProperty : _checks;
        checks[(path, place, message)] = design.Graph.Or(checks.GetValueOrDefault((path, place, message)), happens);
    }

    public void AddHazard(Literal when, Diagnostic error, SourceSpan place) => _hazards[(place, error.Message)] = (design.Graph.Or(_hazards.GetValueOrDefault((place, error.Message)).When, when), error);

    /// <summary>An assertion that is passed several times, in a loop or a subprogram, is one property.</summary>
    public void AddAssertion(string path, Assertion assertion, Literal fails)
    {
        var key = (path, assertion.Place);
        if (_assertions.TryAdd(key, Literal.False))
        {
            Add(path, assertion.Label, assertion.Text, assertion.Place, blank => blank with { Formula = Formula.Atom(!Resolve(_assertions[key])) });
        }

        _assertions[key] = design.Graph.Or(_assertions[key], fails);
    }

    public void AddDirective(Directive directive, Scope scope)
    {
        var (body, host) = (directive.Body, new VhdlPslHost(design, scope));
        bool IsPlain(PslNode<Expression> node) => node.Operator == "host" ? host.Expand(node.Expression!) is null : node.Operator is "not" or "and" or "or" or "xor" or "nand" or "nor" or "xnor" && node.Parts.All(IsPlain);
        Expression AsVhdl(PslNode<Expression> node) => node.Expression ?? new Operation(node.Operator, [.. node.Parts.Select(AsVhdl)], node.Place);
        bool isVhdl = directive is { Keyword.Text: "assert", IsMarked: false } && IsPlain(body);
        if (directive.Keyword.Text is not ("assert" or "cover"))
        {
            _assumptions.Add((directive, scope));
        }
        else if (!isVhdl || !IsOnlyANote(directive.Severity, scope))
        {
            Add(scope.Path, directive.Label, directive.Text, directive.Place, blank =>
                isVhdl ? blank with { Formula = Formula.Atom(design.In(new Flow(design, scope) { IsInPsl = true }, () => !Resolve(!design.Evaluator.Condition(AsVhdl(body), scope)))) }
                : directive.Keyword.Text == "cover" ? blank with { IsCover = true, Formula = Formula.Atom(!Psl.Ended(body, host)) }
                : Psl.Assert(blank, body, host, isHardware: true));
        }
    }

    /// <summary>A register that is set at the edge where a sequence ends, as in GHDL.</summary>
    public Literal Endpoint(PslNode<Expression> sequence, Scope scope) => design.Wiring.NewWire(() =>
    {
        var latch = Observer.AddLatch(false);
        _endpoints.Enqueue(() => Observer.Assign(latch, Psl.Ended(sequence, new VhdlPslHost(design, scope))));
        return latch.Current;
    });

    /// <summary>Builds the observer of an endpoint that has been read; false if there is none left.</summary>
    public bool BuildEndpoint()
    {
        _endpoints.TryDequeue(out var build);
        build?.Invoke();
        return build is not null;
    }

    public void RequireClock(Expression clock, Scope scope)
    {
        if (!design.Clock.IsEdge(design.In(new Flow(design, scope), () => design.Evaluator.Condition(clock, scope))))
        {
            throw new InputException(DiagnosticCode.Clock, clock.Place, "PSL's clock must be the edge of the design's clock, and nothing more", "write rising_edge(clk), and put any enable in the property");
        }
    }

    /// <summary>Builds the assumptions and then the wanted properties, which can fail only in a cycle that meets them.</summary>
    public List<Property> Build(ReadRequest request, Scope top)
    {
        _assumptions.ForEach(own => design.Diagnostics.Attempt(() => Assume(own.Directive, new VhdlPslHost(design, own.Scope))));
        var wanted = request.Formulas?.Select(given => Given(given, top)).ToList() ?? [.. _properties.Values];
        string Spelt(string name) => wanted.Find(own => own.Blank.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Blank?.Name ?? name;
        List<Property> properties = [];
        foreach (var (blank, build) in (request with { PropertyNames = [.. request.PropertyNames.Select(Spelt)] }).Select(wanted, own => own.Blank.Name, design.Diagnostics))
        {
            design.Budget.ThrowIfSpent();
            _checksInProperty.Clear();
            design.Diagnostics.Attempt(() => properties.Add(UnderAssumptions(build(blank))));
            foreach (var ((path, place, message), happens) in properties is [.., { Kind: PropertyKind.Invariant, IsCover: false }] ? _checksInProperty : [])
            {
                var fails = !properties[^1].Formula.Literal;
                AddCheck(path, design.Graph.And(happens, design.Wiring.NewWire(() => fails)), place, $"{message}, when '{blank.Name}' fails", isInProperty: false);
            }
        }

        return properties;
    }

    public List<Hazard> Hazards() => [.. _hazards.Select(own => new Hazard(Resolve(own.Value.When), own.Key.Place, _ => own.Value.Error))];

    public List<Finding> Findings()
    {
        string names = string.Join(", ", _assumptions.Take(8).Select(own => own.Directive.Label?.Spelling() ?? $"line {own.Directive.Place.Location.Line}")) + (_assumptions.Count > 8 ? ", ..." : "");
        return
        [
            .. _assumptions.Take(1).Select(first => new Finding(
                new Property("the assumptions", PropertyKind.Ltl, Formula.False, "", first.Directive.Place),
                Verdict.Holds,
                DiagnosticCode.NoFairRun,
                $"the assumptions contradict one another or the design: no run meets them for ever ({names})",
                "a property that holds was checked only on the cycles before that shows, which may be none")),
            .. _checks.Select(check => new Finding(
                UnderAssumptions(new Property($"the range at {check.Key.Place.Location}", PropertyKind.Invariant, Formula.Atom(!Resolve(check.Value)), "", check.Key.Place)),
                Verdict.Fails,
                DiagnosticCode.LeavesRange,
                check.Key.Path.Length == 0 ? check.Key.Message : $"{check.Key.Message}, in {check.Key.Path[..^1]}",
                "a simulation stops there; the verdicts are for hardware, which goes on")).Where(finding => !finding.Probe.Formula.IsTrue),
        ];
    }

    private Literal Resolve(Literal draft) => design.Wiring.Resolve(design.Clock.AtAnyTime(draft));

    private void Add(string path, Token? label, string text, SourceSpan place, Func<Property, Property> build)
    {
        string stem = path + (label?.Spelling() ?? $"line_{place.Location.Line}"), name = stem;
        for (int copy = 2; _properties.ContainsKey(name); copy++)
        {
            name = $"{stem}_{copy}";
        }

        _properties[name] = (new Property(name, PropertyKind.Invariant, Formula.True, text, place), build);
    }

    private (Property Blank, Func<Property, Property> Build) Given(GivenFormula given, Scope top)
    {
        var (tokens, host) = (new VhdlLexer(given.Text, design.Diagnostics).Scan(), new VhdlPslHost(design, top));
        var node = new ExpressionParser(tokens, hasLetters: given.Kind != PropertyKind.Invariant).Parse();
        node = !tokens.AtEnd ? throw tokens.Unexpected("the end of the formula") : given.Kind == PropertyKind.Invariant ? new(node.Place, "always", node) : node;
        return (new Property(given.Name, given.Kind, Formula.True, tokens.SpellingSince(0), node.Place), blank => Psl.Assert(blank, node, host, isHardware: true));
    }

    private void Assume(Directive directive, VhdlPslHost host)
    {
        var body = directive.Body;
        Literal Condition(PslNode<Expression> node) => Psl.Bind(node, host).Condition ?? throw new InputException(DiagnosticCode.Misplaced, node.Place, "a Boolean is needed here");
        switch (directive.Keyword.Text)
        {
            case "assume":
                Psl.Assume(body, host);
                break;
            case "restrict":
                Psl.Restrict(body, host);
                break;
            case "strong" when body.Parts is [var request, var response]:
                Compassion.Add(new Compassion(Condition(request), Condition(response)));
                break;
            default:
                Psl.Fairness.Add(Condition(body));
                break;
        }
    }

    private Property UnderAssumptions(Property property)
    {
        var assumed = Graph.And(Psl.Assumed);
        return property.Kind != PropertyKind.Invariant ? property : property with
        {
            Formula = Formula.Atom(Graph.Implies(assumed, property.Formula.Literal)),
            Premises = [.. property.Premises.Select(premise => premise with { Formula = Formula.Atom(Graph.And(assumed, premise.Formula.Literal)) })],
        };
    }
}
