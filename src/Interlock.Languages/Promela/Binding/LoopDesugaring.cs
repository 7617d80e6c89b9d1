using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Writes <c>for</c> and <c>select</c> out as the loops and choices that they stand for in Spin.</summary>
/// <param name="binder">The binder of the program.</param>
/// <param name="loopScope">A new scope for the statement, which takes a hidden counter if it needs one.</param>
internal sealed class LoopDesugaring(ProgramBinder binder, BlockScope loopScope)
{
    /// <summary>A literal <c>select</c> among more values is a loop, as in Spin. The states depend on it.</summary>
    private const int MostListedValues = 33;

    public List<Statement> Expand(Statement statement) =>
        statement is For loop ? ExpandFor(loop) : ExpandSelect((Select)statement);

    private static Assignment Assign(ReferenceExpression variable, Expression value, SourceSpan place) =>
        new(variable, value) { Place = place, Text = $"{variable.CanonicalText} = {value.CanonicalText}" };

    /// <summary>
    /// <c>counter = from; do :: test -&gt; body; counter++ :: else -&gt; break od</c>. A loop that may stop early has
    /// no <c>else</c> before its <c>break</c>.
    /// </summary>
    private static List<Statement> CountingLoop(
        ReferenceExpression counter,
        Expression from,
        Binary test,
        List<Statement> body,
        bool mayStopEarly = false
    )
    {
        var place = test.Place;
        ConditionStatement guard = new(test) { Place = place, Text = test.CanonicalText };
        var increment = Assign(counter, new Binary(place, "+", counter, new NumberExpression(place, 1)), place);
        List<Statement> iteration = [guard, .. body, increment];

        Break leave = new() { Place = place, Text = "break" };
        List<Statement> exit = mayStopEarly ? [leave] : [new Else { Place = place, Text = "else" }, leave];
        return [Assign(counter, from, place), new OptionsStatement(IsLoop: true, [iteration, exit]) { Place = place }];
    }

    private static List<Statement> ExpandSelect(Select select)
    {
        if (select is { IsLiteral: true, From: NumberExpression from, To: NumberExpression to })
        {
            if (from.Value > to.Value)
            {
                throw new InputException(DiagnosticCode.OutOfRange, select.Place, "this range has no value to select");
            }

            if ((uint)(to.Value - from.Value) < MostListedValues)
            {
                return [ListValues(select, from.Value, to.Value)];
            }
        }

        Binary isBelowEnd = new(select.Place, "<", select.Variable, select.To);
        return CountingLoop(select.Variable, select.From, isBelowEnd, body: [], mayStopEarly: true);
    }

    /// <summary>An <c>if</c> with an assignment for each value.</summary>
    private static OptionsStatement ListValues(Select select, int first, int last)
    {
        List<List<Statement>> options = [];
        foreach (int value in Enumerable.Range(first, last - first + 1))
        {
            options.Add([Assign(select.Variable, new NumberExpression(select.Place, value), select.Place)]);
        }

        return new OptionsStatement(IsLoop: false, options) { Place = select.Place };
    }

    private List<Statement> ExpandFor(For loop)
    {
        var place = loop.Variable.Place.To((loop.To ?? loop.From).Place);
        if (loop.To is not null)
        {
            return CountingLoop(loop.Variable, loop.From, new Binary(place, "<=", loop.Variable, loop.To), loop.Body);
        }

        var collection = (ReferenceExpression)loop.From;
        TermBinder terms = new(binder, loopScope);
        if (terms.Locate(collection).Type is ArrayType array)
        {
            Binary isInArray = new(place, "<=", loop.Variable, new NumberExpression(place, array.Length - 1));
            return CountingLoop(loop.Variable, new NumberExpression(place, 0), isInArray, loop.Body);
        }

        // What is no array must be a channel, or else this reports it.
        terms.BindChannel(collection);
        return ExpandOverChannel(loop, collection, place);
    }

    /// <summary>Each message is taken from the front and put back at the end.</summary>
    private List<Statement> ExpandOverChannel(For loop, ReferenceExpression channel, SourceSpan place)
    {
        var counter = DeclareCounter(place);
        ReceiveStatement take = new(channel, IsRandom: false, KeepsMessage: false, [loop.Variable])
        {
            Place = place,
            Text = $"{channel.CanonicalText}?{loop.Variable.CanonicalText}",
        };
        SendStatement putBack = new(channel, IsSorted: false, [loop.Variable])
        {
            Place = place,
            Text = $"{channel.CanonicalText}!{loop.Variable.CanonicalText}",
        };
        Binary hasMore = new(place, "<", counter, new Call(place, "len", [channel]));
        return CountingLoop(counter, new NumberExpression(place, 0), hasMore, [take, putBack, .. loop.Body]);
    }

    private ReferenceExpression DeclareCounter(SourceSpan place)
    {
        Token name = new(TokenKind.Name, "_index", place);
        TypeName type = new(new Token(TokenKind.Name, "byte", place), Set: "");
        Declarator declarator = new(name, Length: null, Width: null, Values: [], IsList: false, Channel: null);
        binder.Allocator.DeclareVariable(new Declaration(type, IsHidden: false, [declarator]), declarator, loopScope);
        return new ReferenceExpression(place, name);
    }
}
