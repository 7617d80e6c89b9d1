using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Gives data expressions their sorts, and resolves overloading from the leaves up. An expression has a reading for
/// each sort that it could have. Where several fit, the one with the least cost wins: widening a number costs a little,
/// and passing over a user's own name for a built-in or shadowed one costs more.
/// </summary>
internal sealed class TypeChecker(Signature signature)
{
    /// <summary>
    /// The combinations of readings that are tried on a built-in function. More would take longer on a long list.
    /// </summary>
    private const int MostCombinations = 256;

    /// <summary>
    /// The cost of a built-in function, which loses to a declared one that needs less widening than this.
    /// </summary>
    private const int BuiltInCost = 50;

    /// <summary>The cost of a function whose name is also that of a variable in scope.</summary>
    private const int ShadowedCost = 100;

    /// <summary>Set while the arguments of an action in a formula are checked.</summary>
    public bool TakesWildcards { get; set; }

    /// <summary>
    /// While it is set, a built-in function's name, such as <c>succ</c>, is an undeclared constructor's.
    /// </summary>
    public bool HidesNamedFunctions { get; set; }

    public Slot[] Slots(IEnumerable<TypedName> variables, VariableFrame frame) =>
        [.. variables.Select(variable => frame.SlotFor(variable.Name.Text, signature.Resolve(variable.Sort)))];

    /// <summary>The best reading of an expression that fits a sort.</summary>
    public DataExpr Check(DataSyntax syntax, Sort expected, DataScope scope)
    {
        var readings = Readings(syntax, scope);
        return Best(readings, expected)?.Expr
            ?? throw new InputException(
                DiagnosticCode.TypeMismatch,
                syntax.Place,
                $"this is of sort {Describe(readings)}, but {expected} is needed",
                ConversionHint(readings, expected)
            );
    }

    /// <summary>The two sides of an equation, read so that the right one fits the left one's sort.</summary>
    public (DataExpr Left, DataExpr Right) CheckAlike(DataSyntax left, DataSyntax right, DataScope scope)
    {
        var lefts = Readings(left, scope);
        var rights = Readings(right, scope);
        var matchable = lefts.Where(reading => Best(rights, reading.Sort) is not null);
        var chosen = matchable.MinBy(reading => reading.Cost + Best(rights, reading.Sort)!.Cost) ?? lefts[0];

        // If no reading fits, checking the right side again reports why.
        return (chosen.Expr, Best(rights, chosen.Sort)?.Expr ?? Check(right, chosen.Sort, scope));
    }

    /// <summary>
    /// Of the declarations with one name, that which some arguments fit best; and the arguments as read for it.
    /// </summary>
    public (T Declaration, DataExpr[] Arguments) Choose<T>(
        IReadOnlyList<T> declarations,
        Func<T, Sort[]> sortsOf,
        List<DataSyntax> arguments,
        DataScope scope,
        string name,
        SourceSpan place
    )
    {
        var readings = arguments.ConvertAll(argument => Readings(argument, scope));
        var fitting = declarations
            .Select(declaration => (Declaration: declaration, Arguments: Fit(readings, sortsOf(declaration))))
            .Where(choice => choice.Arguments is not null)
            .ToList();
        if (fitting.Count == 0)
        {
            throw Mismatch(name, place, readings, [.. declarations.Select(sortsOf)]);
        }

        var best = fitting.MinBy(choice => choice.Arguments!.Sum(argument => argument.Cost));
        return (best.Declaration, [.. best.Arguments!.Select(argument => argument.Expr)]);
    }

    private static string Describe(List<Reading> readings) =>
        string.Join(" or ", readings.Select(reading => reading.Sort.Name));

    private static string? ConversionHint(List<Reading> readings, Sort expected) =>
        readings[0].Sort.IsNumber && expected.IsNumber ? $"convert it with {readings[0].Sort}2{expected}" : null;

    /// <summary>
    /// The cheapest reading that fits a sort, with the cost of widening it added; null if none fits.
    /// </summary>
    private static Reading? Best(List<Reading> readings, Sort expected) =>
        readings
            .Where(reading => reading.Sort.Fits(expected))
            .Select(reading => reading with { Cost = reading.Cost + WideningCost(reading.Sort, expected) })
            .MinBy(reading => reading.Cost);

    private static int WideningCost(Sort actual, Sort expected) =>
        actual.Name == expected.Name ? 0 : Math.Max(1, expected.Kind - actual.Kind);

    /// <summary>The best reading of each argument for its sort; null unless all have one.</summary>
    private static List<Reading>? Fit(List<List<Reading>> arguments, Sort[] sorts)
    {
        if (arguments.Count != sorts.Length)
        {
            return null;
        }

        var chosen = arguments.Zip(sorts, Best).OfType<Reading>().ToList();
        return chosen.Count == sorts.Length ? chosen : null;
    }

    private static InputException Mismatch(
        string name,
        SourceSpan place,
        List<List<Reading>> arguments,
        List<Sort[]> declared
    )
    {
        static string Row(IEnumerable<string> sorts) => sorts.Any() ? string.Join(" # ", sorts) : "no arguments";
        string message = $"'{name}' cannot be applied to {Row(arguments.Select(Describe))}";
        if (declared.Count == 0)
        {
            return new InputException(DiagnosticCode.TypeMismatch, place, message);
        }

        var rows = declared.Select(sorts => Row(sorts.Select(sort => sort.Name)));
        string hint = $"it takes {string.Join(", or ", rows)}";
        if (declared is [var only])
        {
            string? conversion = arguments
                .Zip(only, (readings, sort) => (Readings: readings, Sort: sort))
                .Where(argument => Best(argument.Readings, argument.Sort) is null)
                .Select(misfit => ConversionHint(misfit.Readings, misfit.Sort))
                .FirstOrDefault();
            if (conversion is not null)
            {
                hint += $"; {conversion}";
            }
        }

        return new InputException(DiagnosticCode.TypeMismatch, place, message, hint);
    }

    /// <summary>
    /// The cheapest reading of an expression for each sort that it can have, the cheapest first. There is at least
    /// one.
    /// </summary>
    private List<Reading> Readings(DataSyntax syntax, DataScope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        var readings = syntax switch
        {
            DataName name => ReadingsOfName(name.Name, scope),
            DataCall { Function: DataName { Name.Text: "{,}" }, Arguments: [] } =>
            [
                Empty(SortKind.Set, cost: 0),
                Empty(SortKind.Bag, cost: 1),
            ],
            DataCall { Function: DataName { Name.Text: "{:}" }, Arguments: [] } => [Empty(SortKind.Bag, cost: 0)],
            DataCall call => ReadingsOfCall(call, scope),
            DataBinder binder => ReadingsOfBinder(binder, scope),
            _ => ReadingsOfWhere((DataWhere)syntax, scope),
        };
        return [.. readings.OrderBy(reading => reading.Cost).DistinctBy(reading => reading.Sort.Name)];
    }

    private Reading Empty(SortKind collection, int cost) =>
        new(new LiteralExpr(signature.Rewriter.Sets.Empty, Sort.Of(collection, Sort.Any)), cost);

    private List<Reading> ReadingsOfName(Token name, DataScope scope)
    {
        var declared = DeclaredReadings(name, scope);
        return declared.Count > 0 ? declared : [new Reading(Predefined(name, scope))];
    }

    /// <summary>The variable and the functions that have a name.</summary>
    private List<Reading> DeclaredReadings(Token name, DataScope scope)
    {
        List<Reading> readings = [];
        if (scope.Variables.TryGetValue(name.Text, out var variable))
        {
            readings.Add(new Reading(new VariableExpr(variable)));
        }

        foreach (var function in signature.Functions(name.Text))
        {
            readings.Add(new Reading(new CallExpr(function, function.Sort), variable is null ? 0 : ShadowedCost));
        }

        return readings;
    }

    /// <summary>
    /// What a name means that is not declared: a numeral, a truth value, the wildcard, or a new constructor.
    /// </summary>
    private DataExpr Predefined(Token name, DataScope scope)
    {
        var pool = signature.Pool;
        if (name.Kind == TokenKind.Number && Digits.Parse(name.Text, 10) is { } value)
        {
            return new LiteralExpr(pool.Integer(value), value.IsZero ? Sort.Nat : Sort.Pos);
        }

        if (name.Text is "true" or "false")
        {
            return new LiteralExpr(pool.Truth(name.Text == "true"), pool.Bool);
        }

        if (name.Text == "*")
        {
            if (!TakesWildcards)
            {
                throw new InputException(DiagnosticCode.Misplaced, name.Place, "'*' is only for an action's arguments");
            }

            return new LiteralExpr(signature.Wildcard, Sort.Any);
        }

        if (!signature.AllowsUndeclared)
        {
            throw Undeclared(name, scope);
        }

        return new CallExpr(signature.Undeclared(NameOf(name)), Sort.Any);
    }

    private static string NameOf(Token name) =>
        name.Kind == TokenKind.Quoted ? ActionText.Unquote(name.Text) : name.Text;

    private InputException Undeclared(Token name, DataScope scope) =>
        new(
            DiagnosticCode.UnknownName,
            name.Place,
            $"'{name.Text}' is not declared",
            Spelling.Suggest(name.Text, [.. scope.Variables.Keys, .. signature.FunctionNames, .. Builtins.Names])
        );

    private List<Reading> ReadingsOfCall(DataCall call, DataScope scope)
    {
        var name = (call.Function as DataName)?.Name;
        var functions = name is null ? Readings(call.Function, scope) : DeclaredReadings(name, scope);
        var arguments = call.Arguments.ConvertAll(argument => Readings(argument, scope));
        var readings = Applications(functions, arguments);
        if (name is not null && !(HidesNamedFunctions && name.Kind == TokenKind.Name))
        {
            AddBuiltInCalls(name.Text, arguments, readings);
        }

        if (readings.Count > 0)
        {
            return readings;
        }

        if (signature.AllowsUndeclared && name is { Kind: TokenKind.Name or TokenKind.Quoted })
        {
            DataExpr[] operands = [.. arguments.Select(argument => argument[0].Expr)];
            return [new Reading(new CallExpr(signature.Undeclared(NameOf(name)), Sort.Any, operands))];
        }

        if (name is { Kind: not TokenKind.Symbol } && functions.Count == 0 && !Builtins.Names.Contains(name.Text))
        {
            throw Undeclared(name, scope);
        }

        var domains = functions.ConvertAll(function => function.Sort.Domain);
        throw Mismatch(name?.Text ?? "this", call.Place, arguments, domains);
    }

    /// <summary>A call of each of some functions that the arguments fit.</summary>
    private static List<Reading> Applications(List<Reading> functions, List<List<Reading>> arguments)
    {
        List<Reading> readings = [];
        foreach (var function in functions)
        {
            if (Fit(arguments, function.Sort.Domain) is { Count: > 0 } fitted)
            {
                DataExpr[] operands = [.. fitted.Select(argument => argument.Expr)];
                DataExpr applied = function.Expr is CallExpr { Operands: [] } plain
                    ? new CallExpr(plain.Symbol, function.Sort.Result, operands)
                    : new LazyExpr(LazyOperator.Apply, function.Sort.Result, [function.Expr, .. operands]);
                readings.Add(new Reading(applied, function.Cost + fitted.Sum(argument => argument.Cost)));
            }
        }

        return readings;
    }

    private void AddBuiltInCalls(string name, List<List<Reading>> arguments, List<Reading> readings)
    {
        foreach (var operands in Combinations(arguments))
        {
            if (signature.Builtins.Apply(name, [.. operands.Select(operand => operand.Expr)]) is { } applied)
            {
                readings.Add(new Reading(applied, BuiltInCost + operands.Sum(operand => operand.Cost)));
            }
        }
    }

    /// <summary>
    /// All choices of a reading for each argument or, if they are too many, those in which the arguments have one
    /// sort.
    /// </summary>
    private static List<List<Reading>> Combinations(List<List<Reading>> arguments)
    {
        double count = arguments.Aggregate(1.0, (product, readings) => product * readings.Count);
        if (count > MostCombinations)
        {
            List<Reading> AllAs(Sort sort) => arguments.ConvertAll(readings => Best(readings, sort) ?? readings[0]);
            return arguments[0].ConvertAll(first => AllAs(first.Sort));
        }

        List<Reading> noArguments = [];
        List<List<Reading>> rows = [noArguments];
        foreach (var readings in arguments)
        {
            if (readings is [var only])
            {
                // The rows grow in place, as copying them would be quadratic in the length of a list literal.
                foreach (var row in rows)
                {
                    row.Add(only);
                }
            }
            else
            {
                rows = [.. rows.SelectMany(row => readings.Select(reading => row.Append(reading).ToList()))];
            }
        }

        return rows;
    }

    private List<Reading> ReadingsOfBinder(DataBinder binder, DataScope scope)
    {
        var slots = Slots(binder.Variables, scope.Frame);
        if (binder.Kind is "forall" or "exists")
        {
            var condition = Check(binder.Body, signature.Pool.Bool, scope.With(slots));
            bool isUniversal = binder.Kind == "forall";
            return [new Reading(signature.Builtins.Quantify(isUniversal, slots, scope.Frame, binder.Place, condition))];
        }

        List<Reading> lambdas = [];
        foreach (var body in Readings(binder.Body, scope.With(slots)))
        {
            var sort = Sort.Function(slots.Select(slot => slot.Sort), body.Sort);
            BinderExpr lambda = new(BinderKind.Lambda, slots, scope.Frame, binder.Place, sort, body.Expr);
            lambdas.Add(new Reading(lambda, body.Cost));
        }

        if (binder.Kind == "lambda")
        {
            return lambdas;
        }

        // A comprehension is the built-in function "{" applied to a lambda.
        foreach (var lambda in lambdas)
        {
            if (signature.Builtins.Apply("{", lambda.Expr) is { } collection)
            {
                return [new Reading(collection)];
            }
        }

        throw new InputException(
            DiagnosticCode.TypeMismatch,
            binder.Body.Place,
            "a set needs a condition here, and a bag a count"
        );
    }

    private List<Reading> ReadingsOfWhere(DataWhere syntax, DataScope scope)
    {
        var values = syntax.Definitions.ConvertAll(definition => Readings(definition.Value, scope)[0].Expr);
        var slots = new Slot[values.Count];
        for (int i = 0; i < slots.Length; i++)
        {
            slots[i] = scope.Frame.SlotFor(syntax.Definitions[i].Name.Text, values[i].Sort);
        }

        List<Reading> readings = [];
        foreach (var body in Readings(syntax.Body, scope.With(slots)))
        {
            BinderExpr where = new(
                BinderKind.Where,
                slots,
                scope.Frame,
                syntax.Place,
                body.Sort,
                [body.Expr, .. values]
            );
            readings.Add(new Reading(where, body.Cost));
        }

        return readings;
    }

    /// <summary>One way to resolve an expression, and how unlikely it is to be what is meant.</summary>
    private sealed record Reading(DataExpr Expr, int Cost = 0)
    {
        public Sort Sort => Expr.Sort;
    }
}
