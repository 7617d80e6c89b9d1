using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Evaluates data expressions to normal forms, by the user's equations and the built-in functions. An argument is
/// evaluated only when a rule needs it (van de Pol's just-in-time strategy, 2001). What depends on an unknown is left
/// pending, and says which unknown to refine. It is for one thread at a time.
/// </summary>
/// <remarks>
/// Each nested use of an equation costs a frame of <see cref="Evaluate"/>, <see cref="Invoke"/> and
/// <see cref="EvaluateInRule"/>. Another method in that cycle would lower the depth that a model's recursion can reach.
/// </remarks>
internal sealed class Rewriter
{
    /// <summary>Equations nested deeper are taken for an endless recursion. More would need a larger stack.</summary>
    private const int DeepestRewrite = 100_000;

    /// <summary>Fewer would notice a spent budget sooner, and cost more looks at it.</summary>
    private const int StepsPerBudgetCheck = 256;

    private readonly Dictionary<Symbol, BinderExpr> _lambdas = [];
    private readonly PatternMatcher _matcher;
    private int _depth;
    private long _steps;
    private long _lastStepAllowed = long.MaxValue;

    public Rewriter(TermPool pool)
    {
        Pool = pool;
        Booleans = new BooleanFunctions(this);
        Enumerator = new Enumerator(this);
        Sets = new SetFunctions(this);
        _matcher = new PatternMatcher(this, pool);
    }

    public TermPool Pool { get; }

    public BooleanFunctions Booleans { get; }

    public Enumerator Enumerator { get; }

    public SetFunctions Sets { get; }

    /// <summary>The limits of whoever is asking now.</summary>
    public Budget Budget { get; set; } = new();

    /// <summary>The normal form of an expression, given the values of the variables in its frame.</summary>
    public DataTerm Evaluate(DataExpr expr, DataTerm[] values) =>
        expr switch
        {
            VariableExpr variable => Instantiate(values[variable.Slot.Index]),
            CallExpr { Operands.Length: 0 } call => call.Symbol.Constant ?? EvaluateConstant(call.Symbol, values),
            CallExpr call => Invoke(
                call.Symbol,
                new DataTerm[call.Operands.Length],
                call.Operands,
                values,
                stuck: null
            ),
            LiteralExpr literal => literal.Value,
            LazyExpr lazy => EvaluateLazily(lazy, values),
            _ => EvaluateBinder((BinderExpr)expr, values),
        };

    /// <summary>
    /// Computes a value. If it is open, gives a term that computes it afresh as its unknowns are bound.
    /// </summary>
    public static DataTerm DeferIfOpen(Func<DataTerm> compute)
    {
        var value = compute();
        return value.WaitsFor is { } blocker ? new DeferredTerm(compute) { Blocker = blocker } : value;
    }

    /// <summary>The normal form of a term under the present bindings of its unknowns.</summary>
    public DataTerm Instantiate(DataTerm term)
    {
        if (term.WaitsFor is null)
        {
            return term;
        }

        return term switch
        {
            UnknownTerm unknown => unknown.Binding is { } binding ? Instantiate(binding) : unknown,
            DeferredTerm deferred => deferred.Compute(),
            PendingTerm => term,
            _ => Call(term.Head, Array.ConvertAll(term.Arguments, Instantiate)),
        };
    }

    /// <summary>The normal form of a symbol applied to terms.</summary>
    public DataTerm Call(Symbol symbol, params DataTerm[] arguments) =>
        arguments.Length == 0
            ? Evaluate(new CallExpr(symbol, symbol.Sort), [])
            : Invoke(symbol, arguments, unevaluated: null, values: [], stuck: null);

    /// <summary>
    /// Applies a value of a function sort: a lambda, an updated function, a symbol or a curried call.
    /// </summary>
    public DataTerm Apply(DataTerm function, params DataTerm[] arguments)
    {
        if (_lambdas.TryGetValue(function.Head, out var lambda))
        {
            return Evaluate(lambda.Body, ValuesInLambda(lambda, function.Arguments, arguments));
        }

        if (function is UnknownTerm or PendingTerm)
        {
            return PendingTerm.For([function])!;
        }

        if (function.Head == Sets.Function)
        {
            return Sets.Lookup(function, arguments[0]);
        }

        if (function.Arguments.Length == 0)
        {
            return Call(function.Head, arguments);
        }

        // The rules for "f(a)(b)" belong to f, and take all the arguments in one row.
        List<DataTerm> laterArguments = [.. arguments];
        var innermost = function;
        while (innermost.Head == Pool.Application)
        {
            laterArguments.InsertRange(0, innermost.Arguments[1..]);
            innermost = innermost.Arguments[0];
        }

        var stuck = Pool.Make(Pool.Application, [function, .. arguments]);
        return Invoke(
            innermost.Head,
            [.. innermost.Arguments, .. laterArguments],
            unevaluated: null,
            values: [],
            stuck
        );
    }

    /// <summary>Counts a step of rewriting or of a search, and looks at the limits now and then.</summary>
    public void CountStep()
    {
        _steps++;
        if (_steps % StepsPerBudgetCheck == 0)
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
    /// no error: whatever does ask for one of these values later evaluates it again.
    /// </summary>
    public DataTerm? Speculate(int fuel, Func<DataTerm?> work)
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

    private static DataTerm[] ValuesInLambda(BinderExpr lambda, DataTerm[] captured, DataTerm[] arguments)
    {
        var values = new DataTerm[lambda.Frame.Size];
        foreach (var (index, value) in lambda.Captured.Zip(captured))
        {
            values[index] = value;
        }

        foreach (var (variable, argument) in lambda.Variables.Zip(arguments))
        {
            values[variable.Index] = argument;
        }

        return values;
    }

    private DataTerm EvaluateConstant(Symbol symbol, DataTerm[] values)
    {
        var value = Invoke(symbol, [], unevaluated: null, values, stuck: Pool.Make(symbol));
        symbol.Constant = value;
        return value;
    }

    private DataTerm EvaluateLazily(LazyExpr expr, DataTerm[] values)
    {
        var operands = expr.Operands;
        var first = Evaluate(operands[0], values);
        switch (expr.Operator)
        {
            case LazyOperator.And or LazyOperator.Or:
                bool controlling = expr.Operator == LazyOperator.Or;
                if (first == Pool.Truth(controlling))
                {
                    return first;
                }

                // If the result is stuck, the user's equations about the operator may still apply.
                var joined = Booleans.Junction(first, Evaluate(operands[1], values), controlling);
                return joined.Head == expr.Symbol ? Call(joined.Head, joined.Arguments) : joined;
            case LazyOperator.If when first == Pool.True:
                return Evaluate(operands[1], values);
            case LazyOperator.If when first == Pool.False:
                return Evaluate(operands[2], values);
            case LazyOperator.If:
                return PendingTerm.For([first]) ?? StuckChoice(expr, first, values);
            default:
                var arguments = new DataTerm[operands.Length - 1];
                for (int i = 0; i < arguments.Length; i++)
                {
                    arguments[i] = Evaluate(operands[i + 1], values);
                }

                return Apply(first, arguments);
        }
    }

    /// <summary>
    /// An <c>if</c> whose condition is stuck keeps both branches, so that it equals no other choice.
    /// </summary>
    private DataTerm StuckChoice(LazyExpr choice, DataTerm condition, DataTerm[] values)
    {
        if (PendingTerm.For([.. choice.Free.Select(slot => Instantiate(values[slot]))]) is { } pending)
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
    private DataTerm Suspend(DataExpr expr, DataTerm[] values)
    {
        var symbol = expr is LazyExpr { Operator: LazyOperator.Apply } ? Pool.Application : expr.HeadSymbol;
        if (symbol is null || expr.Operands.Length == 0)
        {
            return Evaluate(expr, values);
        }

        var arguments = Array.ConvertAll(expr.Operands, operand => Suspend(operand, values));
        bool isComputable = Array.TrueForAll(arguments, argument => argument.IsValue);
        return (isComputable ? symbol.Compute?.Invoke(arguments) : null) ?? Pool.Make(symbol, arguments);
    }

    private DataTerm EvaluateBinder(BinderExpr binder, DataTerm[] values)
    {
        if (binder.Kind == BinderKind.Lambda)
        {
            binder.Closure ??= ClosureOf(binder);
            _lambdas.TryAdd(binder.Closure, binder);
            return Pool.Make(binder.Closure, [.. binder.Captured.Select(slot => Instantiate(values[slot]))]);
        }

        DataTerm[] innerValues = [.. values];
        if (binder.Kind == BinderKind.Exists)
        {
            var unknowns = UnknownTerm.FillSlots(binder.Variables, innerValues, binder.Place);
            return Enumerator.Exists(unknowns, () => Evaluate(binder.Body, innerValues));
        }

        for (int i = 0; i < binder.Variables.Length; i++)
        {
            innerValues[binder.Variables[i].Index] = Evaluate(binder.Operands[i + 1], values);
        }

        return Evaluate(binder.Body, innerValues);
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
    private DataTerm Invoke(
        Symbol symbol,
        DataTerm[] arguments,
        DataExpr[]? unevaluated,
        DataTerm[] values,
        DataTerm? stuck
    )
    {
        DataTerm Argument(int i) => arguments[i] ??= Evaluate(unevaluated![i], values);

        // The result of the first rule that may or may not apply, depending on an unknown.
        DataTerm? undecided = null;
        var bound = symbol.Rules.Count == 0 ? [] : new DataTerm[symbol.Frame.Size];
        foreach (var rule in symbol.Rules)
        {
            var applies = Pool.Truth(rule.Patterns.Length == arguments.Length);
            for (int i = 0; i < rule.Inspected.Length && applies != Pool.False; i++)
            {
                int position = rule.Inspected[i];
                applies = _matcher.Match(rule.Patterns[position], Argument(position), bound, applies);
            }

            if (applies == Pool.True)
            {
                foreach (int position in rule.Passed)
                {
                    bound[((BindPattern)rule.Patterns[position]).Slot] = Argument(position);
                }

                if (rule.Condition is not null)
                {
                    applies = EvaluateInRule(symbol, rule, rule.Condition, bound);
                }

                if (applies == Pool.True)
                {
                    return EvaluateInRule(symbol, rule, rule.Right, bound);
                }
            }

            undecided ??= PendingTerm.For([applies]);
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] ??= Evaluate(unevaluated![i], values);
        }

        if (undecided is not null)
        {
            // An equation about a built-in function must not hide what that knows of an open number, such as its
            // bounds.
            bool mayKnowBounds = symbol.IsBuiltIn && undecided.WaitsFor!.Sort.IsNumber;
            return mayKnowBounds ? symbol.Compute?.Invoke(arguments) ?? undecided : undecided;
        }

        if (stuck is not null)
        {
            return stuck;
        }

        // An equation such as "f = lambda ..." defines a function without naming its arguments.
        if (symbol.Rules.Exists(rule => rule.Patterns.Length == 0))
        {
            var definition = Call(symbol);
            if (definition.Head != symbol)
            {
                return Apply(definition, arguments);
            }
        }

        return symbol.Compute?.Invoke(arguments) ?? Unreduced(symbol, arguments);
    }

    /// <summary>
    /// A call that nothing reduces. If it is open, it is pending, as a rule may apply to its instances.
    /// </summary>
    private DataTerm Unreduced(Symbol symbol, DataTerm[] arguments)
    {
        // A function that waits for more arguments is no more open than a lambda is.
        if (symbol.IsConstructor || symbol.Sort.Result.Kind == SortKind.Function)
        {
            return Pool.Make(symbol, arguments);
        }

        return PendingTerm.For(arguments) ?? Pool.Make(symbol, arguments);
    }

    /// <summary>Evaluates a rule's condition or right side, and stops a recursion that goes too deep.</summary>
    private DataTerm EvaluateInRule(Symbol symbol, RewriteRule rule, DataExpr expr, DataTerm[] bound)
    {
        CountStep();
        if (_depth >= DeepestRewrite || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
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

    private sealed class OutOfFuelException : Exception;
}
