using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Psl;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Library;
using Interlock.Languages.Vhdl.Syntax;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>A directive or an assertion, before it is built.</summary>
/// <param name="Blank">Has its name, text and place.</param>
/// <param name="Path">What goes before the names of its region.</param>
/// <param name="Build">Makes it a property, unless it is assumed.</param>
internal sealed record PendingAssertion(Property Blank, string Path, Func<Property, Property>? Build)
{
    public Directive? Directive { get; init; }

    public Region? Scope { get; init; }

    public bool IsTemporal => Directive is { Keyword.Text: "assume" } or { Keyword.Text: "assert", IsPlain: false };
}

/// <summary>Collects what a design asserts and assumes, and what must be checked of it. They are built once all of it is wired.</summary>
internal sealed class Assertions(VhdlElaborator design)
{
    private readonly List<PendingAssertion> _properties = [];
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(string Path, SourceSpan Place), Literal> _assertions = [];
    private readonly OrderedDictionary<(SourceSpan Place, string Message), (Literal When, Diagnostic Error)> _hazards =
    [];
    private readonly Queue<Action> _endpoints = [];

    public ObserverLatches Observer => field ??= new ObserverLatches(design.Wiring.Graph);

    public PslDirectives<Expression> Psl => field ??= new PslDirectives<Expression>(Observer);

    public List<PendingAssertion> Assumptions { get; } = [];

    public List<Compassion> Compassion { get; } = [];

    public RangeChecks Ranges => field ??= new RangeChecks(design);

    private Aig Graph => design.Wiring.Graph;

    /// <summary>Whether a report has the severity <c>note</c>, and so is a message and no claim.</summary>
    public bool IsOnlyANote(Expression? severity, Region scope) =>
        severity is not null
        && Values.Gates.PositionOf(design.Evaluator.Evaluate(severity, Standard.Severity, scope)).ConstantValue == 0;

    public void AddHazard(Literal when, Diagnostic error, SourceSpan place) =>
        _hazards[(place, error.Message)] = (
            design.Graph.Or(_hazards.GetValueOrDefault((place, error.Message)).When, when),
            error
        );

    /// <summary>An assertion that is passed several times, in a loop or a subprogram, is one property.</summary>
    public void AddAssertion(string path, Assertion assertion, Literal fails)
    {
        var key = (path, assertion.Place);
        if (_assertions.TryAdd(key, Literal.False))
        {
            _properties.Add(
                new PendingAssertion(Blank(path, assertion.Label, assertion.Text, assertion.Place), path, blank =>
                    blank with
                    {
                        Formula = Formula.Atom(!Resolve(_assertions[key])),
                    }
                )
            );
        }

        _assertions[key] = design.Graph.Or(_assertions[key], fails);
    }

    public void AddDirective(Directive directive, Region scope)
    {
        var (body, host) = (directive.Body, new VhdlPslHost(design, scope));
        bool IsPlain(PslNode<Expression> node) =>
            node.Operator == "host"
                ? host.Expand(node.Expression!) is null
                : node.Operator is "not" or "and" or "or" or "xor" or "nand" or "nor" or "xnor"
                    && node.Parts.All(IsPlain);
        Expression AsVhdl(PslNode<Expression> node) =>
            node.Expression ?? new Operation(node.Operator, [.. node.Parts.Select(AsVhdl)], node.Place);
        bool isVhdl = directive is { Keyword.Text: "assert", IsMarked: false } && IsPlain(body);
        PendingAssertion Stated(Func<Property, Property>? build) =>
            new(
                Blank(
                    scope.Path + (build is null && directive.Label is null ? "assumed_" : ""),
                    directive.Label,
                    directive.Text,
                    directive.Place
                ),
                scope.Path,
                build
            )
            {
                Directive = directive with { IsPlain = isVhdl },
                Scope = scope,
            };
        if (directive.Keyword.Text is not ("assert" or "cover"))
        {
            Assumptions.Add(Stated(null));
        }
        else if (!isVhdl || !IsOnlyANote(directive.Severity, scope))
        {
            _properties.Add(
                Stated(blank =>
                    isVhdl
                        ? blank with
                        {
                            Formula = Formula.Atom(
                                design.In(new Flow(design, scope) { IsInPsl = true }, () =>
                                    !Resolve(!design.Evaluator.Condition(AsVhdl(body), scope))
                                )
                            ),
                        }
                    : directive.Keyword.Text == "cover"
                        ? blank with
                        {
                            IsCover = true,
                            Formula = Formula.Atom(!Psl.Ended(body, host)),
                        }
                    : Psl.Assert(blank, body, host, isHardware: true)
                )
            );
        }
    }

    /// <summary>A register that is set at the edge where a sequence ends, as in GHDL.</summary>
    public Literal Endpoint(PslNode<Expression> sequence, Region scope) =>
        design.Wiring.NewWire(() =>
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

    public void RequireClock(Expression clock, Region scope)
    {
        if (!design.Clock.IsEdge(design.In(new Flow(design, scope), () => design.Evaluator.Condition(clock, scope))))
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

    public List<PendingAssertion> Wanted(ReadRequest request, Region top)
    {
        var wanted = request.Formulas?.Select(given => Given(given, top)).ToList() ?? _properties;
        string Spelt(string name) =>
            wanted.Find(own => own.Blank.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Blank.Name ?? name;
        return (request with { PropertyNames = [.. request.PropertyNames.Select(Spelt)] }).Select(
            wanted,
            own => own.Blank.Name,
            design.Diagnostics
        );
    }

    /// <summary>Builds the assumptions and then the wanted properties, which can fail only in a cycle that meets them.</summary>
    public List<Property> Build(ReadRequest request, Region top)
    {
        Assumptions.ForEach(own =>
            design.Diagnostics.Attempt(() => Assume(own.Directive!, new VhdlPslHost(design, own.Scope!)))
        );
        List<Property> properties = [];
        foreach (var (blank, _, build) in Wanted(request, top))
        {
            design.Budget.ThrowIfSpent();
            Ranges.StartProperty();
            design.Diagnostics.Attempt(() =>
            {
                var property = build!(blank);
                properties.Add(UnderAssumptions(property));
                Ranges.EndProperty(
                    properties[^1],
                    property.Kind == PropertyKind.Invariant ? property.Formula.Literal : null
                );
            });
        }

        Ranges.EndDesign();
        return properties;
    }

    public List<WellFormednessCheck> Hazards() =>
        [
            .. _hazards.Select(own => new WellFormednessCheck(Resolve(own.Value.When), own.Key.Place, _ =>
                own.Value.Error
            )),
        ];

    public List<WarningQuery> Findings()
    {
        string names =
            string.Join(
                ", ",
                Assumptions
                    .Take(8)
                    .Select(own => own.Directive!.Label?.Spelling() ?? $"line {own.Blank.Place.Location.Line}")
            ) + (Assumptions.Count > 8 ? ", ..." : "");
        return
        [
            .. Assumptions
                .Take(1)
                .Select(first => new WarningQuery(
                    new Property("the assumptions", PropertyKind.Ltl, Formula.False, "", first.Blank.Place),
                    Verdict.Holds,
                    DiagnosticCode.NoFairRun,
                    $"the assumptions contradict one another or the design: no run meets them for ever ({names})",
                    "a property that holds was checked only on the cycles before that shows, which may be none"
                )),
        ];
    }

    public Property UnderAssumptions(Property property)
    {
        var assumed = Graph.And(Psl.Assumed);
        return property.Kind != PropertyKind.Invariant
            ? property
            : property with
            {
                Formula = Formula.Atom(Graph.Implies(assumed, property.Formula.Literal)),
                Premises =
                [
                    .. property.Premises.Select(premise =>
                        premise with
                        {
                            Formula = Formula.Atom(Graph.And(assumed, premise.Formula.Literal)),
                        }
                    ),
                ],
            };
    }

    public Literal Resolve(Literal draft) => design.Wiring.Resolve(design.Clock.AtAnyTime(draft));

    private Property Blank(string path, Token? label, string text, SourceSpan place)
    {
        string stem = path + (label?.Spelling() ?? $"line_{place.Location.Line}"),
            name = stem;
        for (int copy = 2; !_names.Add(name); copy++)
        {
            name = $"{stem}_{copy}";
        }

        return new Property(name, PropertyKind.Invariant, Formula.True, text, place);
    }

    private PendingAssertion Given(GivenFormula given, Region top)
    {
        var (tokens, host) = (new VhdlLexer(given.Text, design.Diagnostics).Scan(), new VhdlPslHost(design, top));
        bool hasLetters = given.Kind != PropertyKind.Invariant;
        var node = new ExpressionParser(tokens, hasLetters, name => top.Find(name) is not null).Parse();
        node =
            !tokens.AtEnd ? throw tokens.Unexpected("the end of the formula")
            : given.Kind == PropertyKind.Invariant ? new(node.Place, "always", node)
            : node;
        string text = tokens.SpellingSince(0);
        return new PendingAssertion(new Property(given.Name, given.Kind, Formula.True, text, node.Place), "", blank =>
            Psl.Assert(blank, node, host, isHardware: true)
        )
        {
            Directive = new Directive(
                null,
                new Token(TokenKind.Name, "assert", node.Place),
                node,
                given.Kind == PropertyKind.Invariant ? $"always ({text})" : text,
                IsMarked: true,
                null
            ),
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
                Psl.Assumed.Add(Psl.IsAlive(body, host));
                break;
            case "strong" when body.Parts is [var request, var response]:
                Compassion.Add(new Compassion(Condition(request, host), Condition(response, host)));
                break;
            default:
                Psl.Fairness.Add(Condition(body, host));
                break;
        }
    }
}
