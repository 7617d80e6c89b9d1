using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Writes <c>for</c> and <c>select</c> out as the loops and choices that they stand for.</summary>
internal sealed class LoopDesugaring(ProgramBinder binder, BlockScope scope)
{
    private const int MostListedValues = 33;

    public (BlockScope Scope, List<Statement> Statements) Expand(Statement statement)
    {
        if (statement is Select { IsLiteral: true, From: Number from, To: Number to } && from.Value > to.Value)
        {
            throw new InputException(DiagnosticCode.OutOfRange, statement.Place, "this range has no value to select");
        }

        var own = scope.Inner();
        return (own, statement is For loop ? Expand(loop, own) : Expand((Select)statement));
    }

    private static Assignment Set(Reference variable, Expression value, SourceSpan place) =>
        new(variable, value) { Place = place, Text = $"{variable.Spelt} = {value.Spelt}" };

    private static List<Statement> Count(
        Reference counter,
        Expression from,
        string comparison,
        Expression to,
        List<Statement> body,
        bool mayStopEarly,
        SourceSpan place
    )
    {
        Binary goesOn = new(place, comparison, counter, to);
        Break leave = new() { Place = place, Text = "break" };
        List<Statement> round =
        [
            new Condition(goesOn) { Place = place, Text = goesOn.Spelt },
            .. body,
            Set(counter, new Binary(place, "+", counter, new Number(place, 1)), place),
        ];
        return
        [
            Set(counter, from, place),
            new OptionsStatement(
                Repeats: true,
                [round, mayStopEarly ? [leave] : [new Else { Place = place, Text = "else" }, leave]]
            )
            {
                Place = place,
            },
        ];
    }

    private static List<Statement> Expand(Select select) =>
        select is { IsLiteral: true, From: Number from, To: Number to }
        && (uint)(to.Value - from.Value) < MostListedValues
            ?
            [
                new OptionsStatement(
                    Repeats: false,
                    [
                        .. Enumerable
                            .Range(from.Value, to.Value - from.Value + 1)
                            .Select(value =>
                                (List<Statement>)[Set(select.Variable, new Number(select.Place, value), select.Place)]
                            ),
                    ]
                )
                {
                    Place = select.Place,
                },
            ]
            : Count(select.Variable, select.From, "<", select.To, [], mayStopEarly: true, select.Place);

    private List<Statement> Expand(For loop, BlockScope own)
    {
        var place = loop.Variable.Place.To((loop.To ?? loop.From).Place);
        var terms = new TermBinder(binder, scope);
        if (loop.To is not null)
        {
            return Count(loop.Variable, loop.From, "<=", loop.To, loop.Body, mayStopEarly: false, place);
        }

        var collection = (Reference)loop.From;
        if (terms.Locate(collection).Type is ArrayType array)
        {
            return Count(
                loop.Variable,
                new Number(place, 0),
                "<=",
                new Number(place, array.Length - 1),
                loop.Body,
                mayStopEarly: false,
                place
            );
        }

        // Each message is taken from the front and put back at the end.
        terms.Channel(collection);
        Reference counter = new(place, new Token(TokenKind.Name, "_index", place));
        binder.Declarer.Declare(
            new Declaration(new TypeName(new Token(TokenKind.Name, "byte", place), ""), IsHidden: false, []),
            new Declarator(counter.Name, null, null, [], IsList: false, null),
            own
        );
        List<Statement> body =
        [
            new ReceiveStatement(collection, IsRandom: false, Keeps: false, [loop.Variable])
            {
                Place = place,
                Text = $"{collection.Spelt}?{loop.Variable.Spelt}",
            },
            new SendStatement(collection, IsSorted: false, [loop.Variable])
            {
                Place = place,
                Text = $"{collection.Spelt}!{loop.Variable.Spelt}",
            },
            .. loop.Body,
        ];
        return Count(
            counter,
            new Number(place, 0),
            "<",
            new Call(place, "len", [collection]),
            body,
            mayStopEarly: false,
            place
        );
    }
}
