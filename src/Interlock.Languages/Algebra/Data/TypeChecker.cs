using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Resolves overloading from the leaves up. An expression has a reading for each sort that it could have, and where
/// several fit, the one that widens the fewest numbers wins.
/// </summary>
internal sealed class TypeChecker(Signature signature)
{
    private const int MostCombinations = 256;

    /// <summary>Set while the arguments of an action in a formula are checked.</summary>
    public bool TakesWildcards { get; set; }

    /// <summary>
    /// While it is set, a built-in function's name, such as <c>succ</c>, is an undeclared constructor's.
    /// </summary>
    public bool HidesNamedFunctions { get; set; }

    public Slot[] Slots(IEnumerable<Declared> variables, VariableFrame frame) =>
        [.. variables.Select(variable => frame.SlotFor(variable.Name.Text, signature.Resolve(variable.Sort)))];

    public Expr Check(DataSyntax syntax, Sort expected, DataScope scope)
    {
        var readings = Readings(syntax, scope);
        return Best(readings, expected)?.Expr
            ?? throw new InputException(
                DiagnosticCode.TypeMismatch,
                syntax.Place,
                $"this is of sort {Describe(readings)}, but {expected} is needed",
                Conversion(readings, expected)
            );
    }

    /// <summary>The two sides of an equation.</summary>
    public (Expr Left, Expr Right) CheckAlike(DataSyntax left, DataSyntax right, DataScope scope)
    {
        var (lefts, rights) = (Readings(left, scope), Readings(right, scope));
        var chosen = lefts
            .Where(reading => Best(rights, reading.Sort) is not null)
            .MinBy(reading => reading.Cost + Best(rights, reading.Sort)!.Cost)
            ?? lefts[0];
        return (chosen.Expr, Best(rights, chosen.Sort)?.Expr ?? Check(right, chosen.Sort, scope));
    }

    /// <summary>The declaration that some arguments fit best, and the arguments; a null one fits anything.</summary>
    public (T Declaration, Expr?[] Arguments) Choose<T>(
        IEnumerable<T> declarations,
        Func<T, Sort[]> sortsOf,
        IReadOnlyList<DataSyntax?> arguments,
        DataScope scope,
        string name,
        SourceSpan place
    )
    {
        var readings = arguments
            .Select(argument =>
                argument is null
                    ? [new Reading(new LiteralExpr(signature.Pool.True, Sort.Any))]
                    : Readings(argument, scope)
            )
            .ToList();
        var fitting = declarations
            .Select(declaration => (Declaration: declaration, Arguments: Fit(readings, sortsOf(declaration))))
            .Where(choice => choice.Arguments is not null)
            .ToList();
        if (fitting.Count == 0)
        {
            throw Mismatch(name, place, readings, [.. declarations.Select(sortsOf)]);
        }

        var best = fitting.MinBy(choice => choice.Arguments!.Sum(argument => argument.Cost));
        return (
            best.Declaration,
            [.. best.Arguments!.Select((argument, i) => arguments[i] is null ? null : argument.Expr)]
        );
    }

    private static string Describe(List<Reading> readings) =>
        string.Join(" or ", readings.Select(reading => reading.Sort.Name));

    private static string? Conversion(List<Reading> readings, Sort expected) =>
        readings[0].Sort.IsNumber && expected.IsNumber ? $"convert it with {readings[0].Sort}2{expected}" : null;

    private static Reading? Best(List<Reading> readings, Sort expected) =>
        readings
            .Where(reading => reading.Sort.Fits(expected))
            .Select(reading =>
                reading with
                {
                    Cost =
                        reading.Cost
                        + (reading.Sort.Name == expected.Name ? 0 : Math.Max(1, expected.Kind - reading.Sort.Kind)),
                }
            )
            .MinBy(reading => reading.Cost);

    private static List<Reading>? Fit(List<List<Reading>> arguments, Sort[] sorts) =>
        arguments.Count == sorts.Length
        && arguments.Zip(sorts, Best).OfType<Reading>().ToList() is var chosen
        && chosen.Count == sorts.Length
            ? chosen
            : null;

    private static InputException Mismatch(
        string name,
        SourceSpan place,
        List<List<Reading>> arguments,
        List<Sort[]> declared
    )
    {
        static string Row(IEnumerable<string> sorts) => sorts.Any() ? string.Join(" # ", sorts) : "no arguments";
        string? conversion = declared is [var only]
            ? arguments
                .Zip(only)
                .Where(pair => Best(pair.First, pair.Second) is null)
                .Select(pair => Conversion(pair.First, pair.Second))
                .FirstOrDefault()
            : null;
        string? takes =
            declared.Count == 0
                ? null
                : $"it takes {string.Join(", or ", declared.Select(sorts => Row(sorts.Select(sort => sort.Name))))}{(conversion is null ? "" : "; " + conversion)}";
        return new InputException(
            DiagnosticCode.TypeMismatch,
            place,
            $"'{name}' cannot be applied to {Row(arguments.Select(Describe))}",
            takes
        );
    }

    private List<Reading> Readings(DataSyntax syntax, DataScope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        List<Reading> readings = syntax switch
        {
            DataName name => Named(name.Name, scope) is { Count: > 0 } known
                ? known
                : [new Reading(Predefined(name.Name, scope))],
            DataCall { Function: DataName { Name.Text: "{,}" or "{:}" } mark, Arguments: [] } =>
            [
                .. ((SortKind[])[SortKind.Set, SortKind.Bag])
                    .Skip(mark.Name.Text == "{:}" ? 1 : 0)
                    .Select(
                        (kind, cost) =>
                            new Reading(new LiteralExpr(signature.Rewriter.Tables.Empty, Sort.Of(kind, Sort.Any)), cost)
                    ),
            ],
            DataCall call => Called(call, scope),
            DataBinder binder => Bound(binder, scope),
            _ => Defined((DataWhere)syntax, scope),
        };
        return [.. readings.OrderBy(reading => reading.Cost).DistinctBy(reading => reading.Sort.Name)];
    }

    private List<Reading> Named(Token name, DataScope scope) =>
        [
            .. scope.Variables.TryGetValue(name.Text, out var slot)
                ? [new Reading(new VariableExpr(slot))]
                : Array.Empty<Reading>(),
            .. signature
                .Functions(name.Text)
                .Select(symbol => new Reading(new CallExpr(symbol, symbol.Sort), slot is null ? 0 : 100)),
        ];

    private Expr Predefined(Token name, DataScope scope)
    {
        var pool = signature.Pool;
        if (name.Kind == TokenKind.Number && Digits.Parse(name.Text, 10) is { } value)
        {
            return new LiteralExpr(pool.Whole(value), value.IsZero ? Sort.Nat : Sort.Pos);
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

        if (!signature.IsLoose)
        {
            throw Undeclared(name, scope);
        }

        return new CallExpr(signature.Undeclared(NameOf(name)), Sort.Any);
    }

    private static string NameOf(Token name) =>
        name.Kind == TokenKind.Quoted ? ActionText.Unquote(name.Text) : name.Text;

    private Reading Constructed(Token name, Expr[] arguments) =>
        new(new CallExpr(signature.Undeclared(NameOf(name)), Sort.Any, arguments));

    private InputException Undeclared(Token name, DataScope scope) =>
        new(
            DiagnosticCode.UnknownName,
            name.Place,
            $"'{name.Text}' is not declared",
            Spelling.Suggest(name.Text, [.. scope.Variables.Keys, .. signature.FunctionNames, .. Builtins.Names])
        );

    private List<Reading> Called(DataCall call, DataScope scope)
    {
        var name = (call.Function as DataName)?.Name;
        var (functions, arguments) = (
            name is null ? Readings(call.Function, scope) : Named(name, scope),
            call.Arguments.ConvertAll(argument => Readings(argument, scope))
        );
        List<Reading> readings = [];
        foreach (var function in functions)
        {
            if (Fit(arguments, function.Sort.Domain) is { Count: > 0 } fitted)
            {
                Expr[] operands = [.. fitted.Select(argument => argument.Expr)];
                Expr applied = function.Expr is CallExpr { Operands: [] } plain
                    ? new CallExpr(plain.Symbol, function.Sort.Result, operands)
                    : new ControlExpr(LazyOperator.Apply, function.Sort.Result, [function.Expr, .. operands]);
                readings.Add(new Reading(applied, function.Cost + fitted.Sum(argument => argument.Cost)));
            }
        }

        bool isHidden = name is null || (HidesNamedFunctions && name.Kind == TokenKind.Name);
        foreach (var operands in isHidden ? [] : Combinations(arguments))
        {
            readings.AddRange(
                signature.Builtins.Apply(name!.Text, [.. operands.Select(operand => operand.Expr)]) is { } applied
                    ? [new Reading(applied, 50 + operands.Sum(operand => operand.Cost))]
                    : []
            );
        }

        bool isKnown =
            name is null || name.Kind == TokenKind.Symbol || functions.Count > 0 || Builtins.Names.Contains(name.Text);
        return readings.Count > 0 ? readings
            : signature.IsLoose && name?.Kind is TokenKind.Name or TokenKind.Quoted
                ? [Constructed(name, [.. arguments.Select(argument => argument[0].Expr)])]
            : throw (
                isKnown
                    ? Mismatch(
                        name?.Text ?? "this",
                        call.Place,
                        arguments,
                        functions.ConvertAll(function => function.Sort.Domain)
                    )
                    : Undeclared(name!, scope)
            );
    }

    /// <summary>All choices of a reading for each argument or, if they are too many, those in which the arguments have one sort.</summary>
    private static IEnumerable<List<Reading>> Combinations(List<List<Reading>> arguments) =>
        arguments.Aggregate(1.0, (count, readings) => count * readings.Count) <= MostCombinations
            ? arguments
                .Aggregate(
                    (IEnumerable<List<Reading>>)
                        [
                            [],
                        ],
                    (rows, readings) =>
                        readings.Count == 1
                            ? rows.Select(row => Extended(row, readings[0]))
                            : [.. rows.SelectMany(row => readings.Select(reading => (List<Reading>)[.. row, reading]))]
                )
                .ToList()
            : arguments[0].Select(first => arguments.ConvertAll(readings => Best(readings, first.Sort) ?? readings[0]));

    private static List<Reading> Extended(List<Reading> row, Reading reading)
    {
        row.Add(reading);
        return row;
    }

    private List<Reading> Bound(DataBinder binder, DataScope scope)
    {
        var (slots, builtins) = (Slots(binder.Variables, scope.Frame), signature.Builtins);
        if (binder.Kind is "forall" or "exists")
        {
            Expr Polarised(Expr expr) => binder.Kind == "forall" ? builtins.Not(expr) : expr;
            return
            [
                new Reading(
                    Polarised(
                        new BinderExpr(
                            WhereBinding.Exists,
                            slots,
                            scope.Frame,
                            binder.Place,
                            signature.Pool.Bool,
                            Polarised(Check(binder.Body, signature.Pool.Bool, scope.With(slots)))
                        )
                    )
                ),
            ];
        }

        var lambdas = Readings(binder.Body, scope.With(slots))
            .ConvertAll(body =>
                body with
                {
                    Expr = new BinderExpr(
                        WhereBinding.Lambda,
                        slots,
                        scope.Frame,
                        binder.Place,
                        Sort.Function(slots.Select(slot => slot.Sort), body.Sort),
                        body.Expr
                    ),
                }
            );
        return binder.Kind == "lambda"
            ? lambdas
            :
            [
                new Reading(
                    lambdas
                        .Select(lambda => builtins.Apply("{", lambda.Expr))
                        .FirstOrDefault(collection => collection is not null)
                        ?? throw new InputException(
                            DiagnosticCode.TypeMismatch,
                            binder.Body.Place,
                            "a set needs a condition here, and a bag a count"
                        )
                ),
            ];
    }

    private List<Reading> Defined(DataWhere syntax, DataScope scope)
    {
        var values = syntax.Definitions.ConvertAll(definition => Readings(definition.Value, scope)[0].Expr);
        Slot[] slots =
        [
            .. syntax.Definitions.Zip(values, (definition, value) =>
                scope.Frame.SlotFor(definition.Name.Text, value.Sort)
            ),
        ];
        return Readings(syntax.Body, scope.With(slots))
            .ConvertAll(body =>
                body with
                {
                    Expr = new BinderExpr(
                        WhereBinding.Where,
                        slots,
                        scope.Frame,
                        syntax.Place,
                        body.Sort,
                        [body.Expr, .. values]
                    ),
                }
            );
    }

    private sealed record Reading(Expr Expr, int Cost = 0)
    {
        public Sort Sort => Expr.Sort;
    }
}
