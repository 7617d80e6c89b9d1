using Interlock.Core.Events;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Cif.Syntax;

/// <summary>Parses locations with their edges, and the clauses that locations share with components.</summary>
internal sealed class CifClauseParser(TokenStream tokens, CifExpressionParser expressions)
{
    public static Role? RoleOf(Token token) =>
        token.Text switch
        {
            "plant" => Role.Plant,
            "requirement" => Role.Requirement,
            "supervisor" => Role.Supervisor,
            _ => null,
        };

    public void SkipAnnotations()
    {
        while (tokens.Accept("@") || tokens.Accept("@@"))
        {
            tokens.Take();
            while (tokens.At(":") && !tokens.Current.FollowsSpace)
            {
                tokens.Position += 2;
            }

            if (tokens.At("("))
            {
                tokens.Position += tokens.DistancePastBrackets(0);
            }
        }
    }

    /// <summary>Invariants, equations, an <c>initial</c> or a <c>marked</c>, up to the semicolon; else null.</summary>
    public List<CifDeclaration>? Clause()
    {
        if (tokens.Current.Text is "initial" or "marked")
        {
            bool isMarking = tokens.Take().Text == "marked";
            return [new PredicateDeclaration(isMarking, tokens.At(";") ? [] : expressions.Expressions())];
        }

        if (tokens.Accept("equation"))
        {
            return tokens.ParseSeparated<CifDeclaration>(Equation, ",");
        }

        var role = RoleOf(tokens.Current);
        if (role is null && !tokens.At("invariant"))
        {
            return null;
        }

        tokens.Take();
        tokens.Accept("invariant");
        return tokens.ParseSeparated<CifDeclaration>(() => Invariant(role), ",");
    }

    public LocationSyntax Location()
    {
        var first = tokens.Expect("location");
        var name = tokens.At(":") || tokens.At(";") ? null : expressions.Identifier();
        LocationSyntax location = new(name, [], [], tokens.PlaceSince(first));
        bool hasElements = !tokens.Accept(";");
        if (hasElements)
        {
            tokens.Expect(":");
        }

        SkipAnnotations();
        while (hasElements && AddElement(location))
        {
            tokens.Expect(";");
            SkipAnnotations();
        }

        return location;
    }

    /// <summary>Urgency only stops time from passing, and these models have none.</summary>
    private bool AddElement(LocationSyntax location)
    {
        if (tokens.At("edge"))
        {
            location.Edges.Add(Edge());
            return true;
        }

        if (Clause() is { } clause)
        {
            location.Body.AddRange(clause);
            return true;
        }

        return tokens.Accept("urgent");
    }

    private EquationDeclaration Equation() =>
        new(tokens.ExpectAfter("=", expressions.Identifier()), expressions.Expression());

    private InvariantDeclaration Invariant(Role? role)
    {
        var name = tokens.Peek(1).Text == ":" ? tokens.ExpectAfter(":", expressions.Identifier()) : null;
        var first = tokens.Current;
        int start = tokens.Position;
        var condition = expressions.Expression();
        List<CifName> events = [];
        if (tokens.Accept("needs"))
        {
            events = EventsIn(condition);
            condition = expressions.Expression();
        }
        else if (tokens.Accept("disables"))
        {
            events = EventsIn(expressions.Expression());
            condition = new CifOperation("not", [condition], condition.Place);
        }

        return new InvariantDeclaration(
            role,
            name,
            events,
            condition,
            tokens.TextSince(start),
            tokens.PlaceSince(first)
        );
    }

    private static List<CifName> EventsIn(CifExpression written)
    {
        var items = written is CifOperation { Operator: "set", Operands.Count: > 0 } set ? set.Operands : [written];
        if (items.FirstOrDefault(item => item is not CifName) is { } other)
        {
            throw new InputException(DiagnosticCode.Syntax, other.Place, "expected an event, or several in braces");
        }

        return [.. items.Cast<CifName>()];
    }

    private EdgeSyntax Edge()
    {
        var first = tokens.Take();
        bool hasEvents = tokens.Current.Text is not ("when" or "now" or "do");
        var events = hasEvents ? tokens.ParseSeparated(EdgeEvent, ",") : [];
        var guards = tokens.ParseIfAt("when", expressions.Expressions) ?? [];
        tokens.Accept("now");
        var updates = tokens.ParseIfAt("do", Updates) ?? [];
        var target = tokens.ParseIfAt("goto", expressions.Identifier);
        return new EdgeSyntax(events, guards, updates, target, tokens.PlaceSince(first));
    }

    private EdgeEventSyntax EdgeEvent()
    {
        if (tokens.Accept("tau"))
        {
            return new EdgeEventSyntax(null, EventUse.Synchronise, null);
        }

        var name = expressions.Name();
        if (!tokens.Accept("!"))
        {
            return new EdgeEventSyntax(name, tokens.Accept("?") ? EventUse.Receive : EventUse.Synchronise, null);
        }

        bool hasValue = tokens.Current.Text is not ("," or ";" or "when" or "now" or "do" or "goto");
        return new EdgeEventSyntax(name, EventUse.Send, hasValue ? expressions.Expression() : null);
    }

    private List<UpdateSyntax> Updates() => tokens.ParseSeparated(Update, ",");

    private UpdateSyntax Update()
    {
        if (tokens.At("if"))
        {
            return tokens.ExpectAfter("end", ConditionalUpdate());
        }

        if (tokens.Peek(1).Text == "=")
        {
            throw new InputException(DiagnosticCode.Syntax, tokens.Peek(1).Place, "'=' compares", "assign with ':='");
        }

        return new AssignmentSyntax(tokens.ExpectAfter(":=", expressions.Expression()), expressions.Expression());
    }

    /// <summary>From an <c>if</c> or an <c>elif</c> up to the <c>end</c>.</summary>
    private ConditionalUpdateSyntax ConditionalUpdate()
    {
        InputException.ThrowIfTooDeep(tokens.Take().Place);
        var condition = tokens.ExpectAfter(":", expressions.Conjunction());
        var then = Updates();
        var otherwise = tokens.At("elif") ? [ConditionalUpdate()] : tokens.ParseIfAt("else", Updates);
        return new ConditionalUpdateSyntax(condition, then, otherwise ?? []);
    }
}
