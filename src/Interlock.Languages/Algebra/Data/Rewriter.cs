using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Evaluates expressions to normal forms. An argument is evaluated only when a rule needs it (van de Pol's just-in-time
/// strategy, 2001). What depends on an unknown is left pending, and says which unknown to refine. It is for one thread at a time.
/// </summary>
internal sealed class Rewriter
{
    private const int DeepestRewrite = 100_000;

    private readonly Dictionary<Symbol, BinderExpr> _lambdas = [];
    private int _depth;
    private long _steps;
    private long _lastStepAllowed = long.MaxValue;

    public Rewriter(TermPool pool)
    {
        (Pool, Logic, Enumerator, Tables) = (
            pool,
            new BooleanFunctions(this),
            new Enumerator(this),
            new SetFunctions(this)
        );
    }

    public TermPool Pool { get; }

    public BooleanFunctions Logic { get; }

    public Enumerator Enumerator { get; }

    public SetFunctions Tables { get; }

    /// <summary>The limits of whoever is asking now.</summary>
    public Budget Budget { get; set; } = new();

    public Term Evaluate(Expr expr, Term[] values) =>
        expr switch
        {
            VariableExpr variable => Current(values[variable.Slot.Index]),
            CallExpr { Operands.Length: 0, Symbol: var symbol } => symbol.Constant ??= Invoke(
                symbol,
                [],
                null,
                values,
                Pool.Make(symbol)
            ),
            CallExpr call => Invoke(call.Symbol, new Term[call.Operands.Length], call.Operands, values, null),
            LiteralExpr literal => literal.Value,
            ControlExpr control => Steer(control, values),
            _ => Bind((BinderExpr)expr, values),
        };

    /// <summary>A value that will follow its unknowns as they are bound.</summary>
    public static Term Lasting(Func<Term> compute) =>
        compute() is var value && value.WaitsFor is { } blocker
            ? new DeferredTerm(compute) { Blocker = blocker }
            : value;

    /// <summary>A term under the present bindings.</summary>
    public Term Current(Term term) =>
        term.WaitsFor is null
            ? term
            : term switch
            {
                UnknownTerm unknown => unknown.Binding is { } binding ? Current(binding) : unknown,
                DeferredTerm deferred => deferred.Compute(),
                PendingTerm => term,
                _ => Call(term.Head, Array.ConvertAll(term.Arguments, Current)),
            };

    public Term Call(Symbol symbol, params Term[] arguments) =>
        arguments.Length == 0
            ? Evaluate(new CallExpr(symbol, symbol.Sort), [])
            : Invoke(symbol, arguments, null, [], null);

    public Term Apply(Term function, params Term[] arguments)
    {
        if (_lambdas.TryGetValue(function.Head, out var lambda))
        {
            var values = new Term[lambda.Frame.Size];
            lambda
                .Captured.Zip(function.Arguments)
                .Concat(lambda.Variables.Select(variable => variable.Index).Zip(arguments))
                .ToList()
                .ForEach(pair => values[pair.First] = pair.Second);
            return Evaluate(lambda.Operands[0], values);
        }

        if (function is UnknownTerm or PendingTerm || function.Head == Tables.Function)
        {
            return function is UnknownTerm or PendingTerm
                ? PendingTerm.For([function])!
                : Tables.Lookup(function, arguments[0]);
        }

        List<Term> row = [.. arguments];
        var root = function;
        for (; root.Head == Pool.Application; root = root.Arguments[0])
        {
            row.InsertRange(0, root.Arguments[1..]);
        }

        return function.Arguments.Length == 0
            ? Call(function.Head, arguments)
            : Invoke(
                root.Head,
                [.. root.Arguments, .. row],
                null,
                [],
                Pool.Make(Pool.Application, [function, .. arguments])
            );
    }

    /// <summary>Counts a step of rewriting or of a search, and looks at the limits now and then.</summary>
    public void CountStep()
    {
        if (++_steps % 256 == 0)
        {
            Budget.ThrowIfSpent();
        }

        if (_steps > _lastStepAllowed)
        {
            throw new OutOfFuelException();
        }
    }

    /// <summary>
    /// Tries work that nothing has asked for yet, and gives null if it takes too many steps or goes wrong. That hides
    /// no
    /// error: whatever does ask for one of these values later evaluates it again.
    /// </summary>
    public Term? Speculate(int fuel, Func<Term?> work)
    {
        long outerLimit = _lastStepAllowed;
        _lastStepAllowed = _steps + fuel;
        try
        {
            return work();
        }
        catch (Exception failure) when (failure is OutOfFuelException or InputException)
        {
            return null;
        }
        finally
        {
            _lastStepAllowed = outerLimit;
        }
    }

    private Term Steer(ControlExpr expr, Term[] values)
    {
        var (operands, first) = (expr.Operands, Evaluate(expr.Operands[0], values));
        switch (expr.Control)
        {
            case LazyOperator.And or LazyOperator.Or:
                bool decider = expr.Control == LazyOperator.Or;
                var joined =
                    first == Pool.Truth(decider) ? first : Logic.Join(first, Evaluate(operands[1], values), decider);
                return joined.Head == expr.Symbol ? Call(joined.Head, joined.Arguments) : joined;
            case LazyOperator.If when first == Pool.True || first == Pool.False:
                return Evaluate(operands[first == Pool.True ? 1 : 2], values);
            case LazyOperator.If:
                return PendingTerm.For([first]) ?? StuckChoice(expr, first, values);
            default:
                return Apply(first, [.. operands.Skip(1).Select(operand => Evaluate(operand, values))]);
        }
    }

    /// <summary>An <c>if</c> whose condition is stuck keeps both branches, so that it equals no other choice.</summary>
    private Term StuckChoice(ControlExpr choice, Term condition, Term[] values)
    {
        if (PendingTerm.For([.. choice.Free.Select(slot => Current(values[slot]))]) is { } pending)
        {
            return pending;
        }

        var then = Suspend(choice.Operands[1], values);
        var otherwise = Suspend(choice.Operands[2], values);
        return then == otherwise
            ? Evaluate(choice.Operands[1], values)
            : Call(choice.Symbol!, condition, then, otherwise);
    }

    /// <summary>
    /// An expression as a term, with no equation applied: only the stuck condition would end a recursion in it.
    /// </summary>
    private Term Suspend(Expr expr, Term[] values)
    {
        var symbol = (expr as CallExpr)?.Symbol
            ?? (expr is ControlExpr control ? control.Symbol ?? Pool.Application : null);
        if (symbol is null || expr.Operands.Length == 0)
        {
            return Evaluate(expr, values);
        }

        var arguments = Array.ConvertAll(expr.Operands, operand => Suspend(operand, values));
        bool isComputable = Array.TrueForAll(arguments, argument => argument.IsValue);
        return (isComputable ? symbol.Compute?.Invoke(arguments) : null) ?? Pool.Make(symbol, arguments);
    }

    private Term Bind(BinderExpr binder, Term[] values)
    {
        if (binder.Binding == WhereBinding.Lambda)
        {
            _lambdas.TryAdd(binder.Closure ??= ClosureOf(binder), binder);
            return Pool.Make(binder.Closure, [.. binder.Captured.Select(slot => Current(values[slot]))]);
        }

        Term[] inner = [.. values];
        Term[] own =
        [
            .. binder.Variables.Select(
                (variable, i) =>
                    inner[variable.Index] =
                        binder.Binding == WhereBinding.Where
                            ? Evaluate(binder.Operands[i + 1], values)
                            : new UnknownTerm(variable.Sort, variable.Name, binder.Place)
            ),
        ];
        return binder.Binding == WhereBinding.Where
            ? Evaluate(binder.Operands[0], inner)
            : Enumerator.Exists([.. own.Cast<UnknownTerm>()], () => Evaluate(binder.Operands[0], inner));
    }

    private static Symbol ClosureOf(BinderExpr lambda)
    {
        string NameOf(int index) => lambda.Frame.Slots.First(slot => slot.Index == index).Name;
        return new Symbol(TermText.AsWritten(lambda.Place), lambda.Sort)
        {
            Captured = [.. lambda.Captured.Select(NameOf)],
        };
    }

    /// <summary>Applies the first rule that fits, or else the built-in function.</summary>
    /// <param name="symbol">The function.</param>
    /// <param name="arguments">The arguments; those that are null are still to be evaluated.</param>
    /// <param name="unevaluated">The expressions for those.</param>
    /// <param name="values">The variables for those.</param>
    /// <param name="stuck">The result if nothing applies; by default, the symbol with the arguments.</param>
    private Term Invoke(Symbol symbol, Term[] arguments, Expr[]? unevaluated, Term[] values, Term? stuck)
    {
        Term Argument(int i) => arguments[i] ??= Evaluate(unevaluated![i], values);
        Term? undecided = null;
        var bound = symbol.Rules.Count == 0 ? [] : new Term[symbol.Frame.Size];
        foreach (var rule in symbol.Rules)
        {
            var fits = Pool.Truth(rule.Patterns.Length == arguments.Length);
            for (int i = 0; i < rule.Inspected.Length && fits != Pool.False; i++)
            {
                fits = Match(rule.Patterns[rule.Inspected[i]], Argument(rule.Inspected[i]), bound, fits);
            }

            if (fits == Pool.True)
            {
                foreach (int i in rule.Passed)
                {
                    bound[((BindPattern)rule.Patterns[i]).Slot] = Argument(i);
                }

                if (rule.Condition is null || (fits = Descend(symbol, rule, rule.Condition, bound)) == Pool.True)
                {
                    return Descend(symbol, rule, rule.Right, bound);
                }
            }

            undecided ??= PendingTerm.For([fits]);
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            Argument(i);
        }

        // An equation about a built-in function must not hide what that knows of an open number, such as its bounds.
        if (undecided is not null && symbol.IsBuiltIn && undecided.WaitsFor!.Sort.IsNumber)
        {
            return symbol.Compute?.Invoke(arguments) ?? undecided;
        }

        // An equation such as "f = lambda ..." defines a function without naming its arguments.
        if (
            undecided is null
            && stuck is null
            && symbol.Rules.Exists(rule => rule.Patterns.Length == 0)
            && Call(symbol) is var defined
            && defined.Head != symbol
        )
        {
            return Apply(defined, arguments);
        }

        // A function that waits for more arguments is no more open than a lambda is.
        return undecided
            ?? stuck
            ?? symbol.Compute?.Invoke(arguments)
            ?? (
                symbol.IsConstructor || symbol.Sort.Result.Kind == SortKind.Function ? null : PendingTerm.For(arguments)
            )
            ?? Pool.Make(symbol, arguments);
    }

    private Term Descend(Symbol symbol, RewriteRule rule, Expr expr, Term[] bound)
    {
        CountStep();
        if (
            _depth >= DeepestRewrite
            || !System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack()
        )
        {
            throw new InputException(
                DiagnosticCode.Circular,
                rule.Place,
                $"rewriting '{symbol.Name}' does not end: it is {_depth:N0} equations deep",
                "each use of an equation must bring its arguments nearer to a case that ends"
            );
        }

        _depth++;
        try
        {
            return Evaluate(expr, bound);
        }
        finally
        {
            _depth--;
        }
    }

    /// <summary>Whether a term fits a pattern, given whether all before it did: true, false, or pending.</summary>
    private Term Match(RulePattern pattern, Term term, Term[] bound, Term soFar)
    {
        Term Open() => soFar == Pool.True ? PendingTerm.For([term])! : soFar;
        switch (pattern)
        {
            case BindPattern bind:
                bound[bind.Slot] = term;
                return bind.Only is null || (term is NumberTerm number && number.IsIn(bind.Only)) ? soFar
                    : term.WaitsFor is null ? Pool.False
                    : Open();
            case SamePattern { Value: var value }:
                // A variable may be unbound if an earlier part was left open.
                var wanted = value is VariableExpr && soFar != Pool.True ? term : Evaluate(value, bound);
                return wanted == term ? soFar
                    : (term.WaitsFor ?? wanted.WaitsFor) is null || Logic.Equal(term, wanted, Sort.Any) == Pool.False
                        ? Pool.False
                    : soFar == Pool.True ? PendingTerm.For([term, wanted])!
                    : soFar;
            case HeadPattern { Head.Name: "<|", Arguments: [var front, var last] }:
                var elements = ListFunctions.Elements(term, Pool, out var end);
                return end != Pool.Nil || elements.Count == 0
                    ? (end.WaitsFor is null ? Pool.False : Open())
                    : Match(last, elements[^1], bound, Match(front, Pool.List(elements[..^1]), bound, soFar));
            default:
                var (head, arguments) = (HeadPattern)pattern;
                if (term.Head != head || term.Arguments.Length != arguments.Length)
                {
                    // A pattern such as "if(c, x, y)" fits only what is stuck, and an unknown stands for a value.
                    bool fitsValues = head.IsConstructor || !head.IsBuiltIn;
                    return term is UnknownTerm or PendingTerm && fitsValues ? Open() : Pool.False;
                }

                for (int i = 0; i < arguments.Length && soFar != Pool.False; i++)
                {
                    soFar = Match(arguments[i], term.Arguments[i], bound, soFar);
                }

                return soFar;
        }
    }

    private sealed class OutOfFuelException : Exception;
}
