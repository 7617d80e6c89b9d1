using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Execution;

namespace Interlock.Tests.Languages.WordLevel;

/// <summary>The values of a <see cref="ToyLanguage"/> program, for its plain interpretation.</summary>
internal sealed class ToyState
{
    public long Input { get; set; }

    public long[] Variables { get; } = new long[ToyLanguage.Variables];

    public long[] Array { get; } = new long[ToyLanguage.ArrayLength];
}

/// <summary>A statement, in both of its meanings.</summary>
/// <param name="Compile">Runs it along all paths, given the end of the loop around it.</param>
/// <param name="Interpret">Runs it on one state. Gives false if it leaves that loop.</param>
internal sealed record ToyStatement(Action<JoinPoint?> Compile, Func<ToyState, bool> Interpret);

/// <summary>Random programs that are compiled by the word-level layer, and interpreted without it.</summary>
internal sealed class RandomToyProgram(Dice dice, ToyLanguage toy)
{
    public ToyStatement Block(int depth, bool isInLoop)
    {
        List<ToyStatement> statements =
        [
            .. Enumerable.Range(0, dice.Between(1, 3)).Select(_ => Statement(depth, isInLoop)),
        ];
        return new ToyStatement(Compile, state => statements.TrueForAll(statement => statement.Interpret(state)));

        void Compile(JoinPoint? exit)
        {
            foreach (var statement in statements.TakeWhile(_ => toy.Execution.HasLivePaths))
            {
                statement.Compile(exit);
            }
        }
    }

    private static long Modulo(long number, int modulus) => ((number % modulus) + modulus) % modulus;

    private ToyStatement Statement(int depth, bool isInLoop) =>
        dice.Below(depth == 0 ? 3 : 7) switch
        {
            0 when isInLoop => new ToyStatement(exit => toy.Execution.Jump(exit!), _ => false),
            0 or 1 => AssignVariable(),
            2 => AssignElement(),
            3 or 4 => If(depth, isInLoop),
            5 => Case(depth, isInLoop),
            _ => Loop(depth),
        };

    private ToyStatement AssignVariable()
    {
        int variable = dice.Below(ToyLanguage.Variables);
        var value = Expression(2);
        return new ToyStatement(_ => toy.Write(toy.Variable(variable), value.Compile()), Interpret);

        bool Interpret(ToyState state)
        {
            state.Variables[variable] = Modulo(value.Interpret(state), ToyLanguage.Values);
            return true;
        }
    }

    private ToyStatement AssignElement()
    {
        var index = Expression(1);
        var value = Expression(1);
        return new ToyStatement(_ => toy.Write(toy.Element(index.Compile()), value.Compile()), Interpret);

        bool Interpret(ToyState state)
        {
            long position = Modulo(index.Interpret(state), ToyLanguage.ArrayLength);
            state.Array[position] = Modulo(value.Interpret(state), ToyLanguage.Values);
            return true;
        }
    }

    private ToyStatement If(int depth, bool isInLoop)
    {
        var a = Expression(1);
        var b = Expression(1);
        var then = Block(depth - 1, isInLoop);
        var otherwise = Block(depth - 1, isInLoop);
        return new ToyStatement(
            exit => toy.IfLess(a.Compile(), b.Compile(), () => then.Compile(exit), () => otherwise.Compile(exit)),
            state => (a.Interpret(state) < b.Interpret(state) ? then : otherwise).Interpret(state)
        );
    }

    private ToyStatement Case(int depth, bool isInLoop)
    {
        var selector = Expression(1);
        ToyStatement[] alternatives = [.. Enumerable.Range(0, 3).Select(_ => Block(depth - 1, isInLoop))];
        return new ToyStatement(
            exit => toy.Case(selector.Compile(), alternatives.Length, chosen => alternatives[chosen].Compile(exit)),
            state =>
                (alternatives.ElementAtOrDefault((int)selector.Interpret(state)) ?? alternatives[^1]).Interpret(state)
        );
    }

    private ToyStatement Loop(int depth)
    {
        int rounds = dice.Between(0, 3);
        var body = Block(depth - 1, isInLoop: true);
        return new ToyStatement(_ => toy.Repeat(rounds, body.Compile), Interpret);

        bool Interpret(ToyState state)
        {
            for (int round = 0; round < rounds; round++)
            {
                if (!body.Interpret(state))
                {
                    break;
                }
            }

            return true;
        }
    }

    private ToyExpression Expression(int depth)
    {
        int constant = dice.Below(ToyLanguage.Values);
        int variable = dice.Below(ToyLanguage.Variables);
        return dice.Below(depth == 0 ? 3 : 7) switch
        {
            0 => new(() => BoundedInteger.Constant(constant), _ => constant),
            1 => new(toy.Input, state => state.Input),
            2 => new(() => toy.Read(toy.Variable(variable)), state => state.Variables[variable]),
            3 => Element(Expression(depth - 1)),
            4 => Operation(depth, ArithmeticOperator.Add, (a, b) => a + b),
            5 => Operation(depth, ArithmeticOperator.Subtract, (a, b) => a - b),
            _ => Operation(depth, ArithmeticOperator.Multiply, (a, b) => a * b),
        };
    }

    private ToyExpression Element(ToyExpression index) =>
        new(
            () => toy.Read(toy.Element(index.Compile())),
            state => state.Array[Modulo(index.Interpret(state), ToyLanguage.ArrayLength)]
        );

    private ToyExpression Operation(int depth, ArithmeticOperator operation, Func<long, long, long> apply)
    {
        var a = Expression(depth - 1);
        var b = Expression(depth - 1);
        return new(
            () => toy.Apply(operation, a.Compile(), b.Compile()),
            state => apply(a.Interpret(state), b.Interpret(state))
        );
    }

    private sealed record ToyExpression(Func<BoundedInteger> Compile, Func<ToyState, long> Interpret);
}
