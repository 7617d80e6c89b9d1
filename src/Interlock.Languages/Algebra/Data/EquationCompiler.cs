using Interlock.Core.Text;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Data;

/// <summary>
/// Turns equations into rewrite rules, and hands each to the function that it defines. These are the user's equations,
/// and those that a <c>struct</c> implies for its projections and recognisers.
/// </summary>
internal sealed class EquationCompiler(Signature signature)
{
    private TermPool Pool => signature.Pool;

    /// <summary>Adds <c>projection(constructor(x0, x1, ...)) = xi</c>.</summary>
    public static void AddProjection(Symbol projection, Symbol constructor, int fieldIndex, SourceSpan place)
    {
        var pattern = ConstructorPattern(constructor, projection.Frame);
        var field = pattern.Expr.Operands[fieldIndex];
        projection.Rules.Insert(0, RewriteRule.Compile([pattern], condition: null, field, place));
    }

    /// <summary>
    /// Adds <c>recogniser(constructor(...)) = true</c>, and that it is false of other constructors.
    /// </summary>
    public void AddRecogniser(Symbol recogniser, Symbol constructor, SourceSpan place)
    {
        var pattern = ConstructorPattern(constructor, recogniser.Frame);
        LiteralExpr yes = new(Pool.True, Pool.Bool);
        recogniser.Rules.Insert(0, RewriteRule.Compile([pattern], condition: null, yes, place));
        if (recogniser.Rules.Count > 1)
        {
            // It recognises several constructors, and has its last rule already.
            return;
        }

        // The last rule applies only to a constructor, so that the recogniser of a stuck term stays stuck.
        var structure = constructor.Sort.Result;
        VariableExpr other = new(recogniser.Frame.SlotFor("other", structure));
        Symbol isConstructed = new("constructed", Sort.Any)
        {
            Compute = terms => terms[0].Head.IsConstructor ? Pool.True : null,
        };
        CallExpr condition = new(isConstructed, Pool.Bool, other);
        LiteralExpr no = new(Pool.False, Pool.Bool);
        recogniser.Rules.Add(RewriteRule.Compile([new RuleArgument(other, structure)], condition, no, place));
    }

    /// <summary>
    /// Adds a specification's equations. A definition replaces those of the constant with its name, and is then
    /// taken out.
    /// </summary>
    public void AddAll(
        AlgebraSpecification specification,
        Dictionary<string, DataSyntax> definitions,
        DiagnosticBag diagnostics
    )
    {
        var overridden = specification.Maps.FindAll(map =>
            definitions.ContainsKey(map.Name.Text) && map.Sort.Name.Text != "->"
        );
        bool IsOverridden(Equation equation) =>
            equation.Left is DataName constant && overridden.Exists(map => map.Name.Text == constant.Name.Text);

        var equations = specification.Equations.FindAll(equation => !IsOverridden(equation));
        foreach (var constant in overridden)
        {
            equations.Add(new Equation([], null, new DataName(constant.Name), definitions[constant.Name.Text]));
        }

        foreach (var equation in equations)
        {
            diagnostics.Attempt(() => Add(equation));
        }

        foreach (var constant in overridden)
        {
            definitions.Remove(constant.Name.Text);
        }
    }

    /// <summary>A constructor applied to a variable for each of its fields.</summary>
    private static RuleArgument ConstructorPattern(Symbol constructor, VariableFrame frame)
    {
        var fields = new DataExpr[constructor.Domain.Length];
        for (int i = 0; i < fields.Length; i++)
        {
            fields[i] = new VariableExpr(frame.SlotFor($"{i}", constructor.Domain[i]));
        }

        var structure = constructor.Sort.Result;
        return new RuleArgument(new CallExpr(constructor, structure, fields), structure);
    }

    /// <summary>The function that a left side is about: in <c>f(a)(b)</c>, that is <c>f</c>.</summary>
    private static Symbol? DefinedSymbol(DataExpr left) =>
        left is LazyExpr { Operator: LazyOperator.Apply } ? DefinedSymbol(left.Operands[0]) : left.HeadSymbol;

    /// <summary>The arguments of a left side in one row, curried ones too.</summary>
    private static IEnumerable<RuleArgument> ArgumentsOf(DataExpr left)
    {
        if (left is LazyExpr { Operator: LazyOperator.Apply })
        {
            var function = left.Operands[0];
            var last = left
                .Operands.Skip(1)
                .Zip(function.Sort.Domain, (operand, sort) => new RuleArgument(operand, sort));
            return ArgumentsOf(function).Concat(last);
        }

        var domain = left.HeadSymbol!.Domain;
        return left.Operands.Select(
            (operand, i) => new RuleArgument(operand, domain.ElementAtOrDefault(i) ?? Sort.Any)
        );
    }

    private void Add(Equation equation)
    {
        // "a != b" is "!(a == b)", so the equation is about "==".
        if (equation.Left is DataCall { Function: DataName { Name.Text: "!=" } } unequal)
        {
            var equal = new DataCall(unequal.Place, "==", unequal.Arguments);
            equation = equation with { Left = equal, Right = new DataCall(equation.Right.Place, "!", equation.Right) };
        }

        // The function is known only after a first reading, and its frame is needed for the second.
        if (DefinedSymbol(Check(equation, new VariableFrame()).Left) is not { } symbol)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                equation.Left.Place,
                "the left side of an equation must be a function or a constant"
            );
        }

        var (left, right, scope) = Check(equation, symbol.Frame);
        var condition = equation.Condition is null
            ? null
            : signature.Checker.Check(equation.Condition, Pool.Bool, scope);
        var rule = RewriteRule.Compile([.. ArgumentsOf(left)], condition, right, equation.Left.Place);
        symbol.Rules.Add(rule);
        if (symbol is { IsBuiltIn: true, Name: "==" } && IsComparedByEquations(left, rule))
        {
            signature.Rewriter.Booleans.UserEqualities[left.Operands[0].Sort] = symbol;
        }
    }

    private CheckedEquation Check(Equation equation, VariableFrame frame)
    {
        var scope = new DataScope(frame).With(signature.Checker.Slots(equation.Variables, frame));
        var (left, right) = signature.Checker.CheckAlike(equation.Left, equation.Right, scope);
        if (left is CallExpr { Symbol: { IsBuiltIn: true, Name: "head" or "rhead" } function, Operands: [LiteralExpr] })
        {
            // In "head([]) = d", only the right side tells which lists are meant.
            LiteralExpr emptyList = new(Pool.Nil, Sort.Of(SortKind.List, right.Sort));
            left = signature.Builtins.Apply(function.Name, emptyList)!;
        }

        return new CheckedEquation(left, right, scope);
    }

    /// <summary>
    /// Whether an equation about <c>==</c> can apply to values of a user's sort, and not just to stuck terms.
    /// </summary>
    private bool IsComparedByEquations(DataExpr left, RewriteRule rule) =>
        left.Operands[0].Sort is { Kind: SortKind.Named } sort
        && sort != Pool.Bool
        && !rule.Patterns.Any(pattern => pattern is HeadPattern { Head.IsBuiltIn: true });

    private sealed record CheckedEquation(DataExpr Left, DataExpr Right, DataScope Scope);
}
