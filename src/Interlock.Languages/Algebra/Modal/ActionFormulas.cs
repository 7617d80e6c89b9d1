using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>A multi-action or a quoted label that a formula names.</summary>
/// <param name="Syntax">How it is written.</param>
/// <param name="Readings">For a multi-action, each way to read its actions; for a quoted label, none.</param>
internal sealed record MentionedAction(FormulaSyntax Syntax, List<DataExpr[]> Readings);

/// <summary>
/// Turns the action formulas of one formula into data expressions: conditions on the variable that holds a step's
/// label. Their connectives and quantifiers are then those of data, which the rewriter evaluates already.
/// </summary>
internal sealed class ActionFormulas(Signature signature, Slot labelVariable)
{
    public List<MentionedAction> Mentioned { get; } = [];

    /// <summary>Each <c>val(...)</c> that stands among the actions.</summary>
    public List<FormulaSyntax> Conditions { get; } = [];

    /// <summary>Gives one key for all the ways to write a label of the space that is being checked.</summary>
    public Func<string, string> KeyOf { get; set; } = ActionText.Key;

    /// <summary>
    /// Unknowns that each stand for any value that occurs in no label; see <see cref="QuantifierExpander"/>.
    /// </summary>
    public HashSet<UnknownTerm> FreshValues { get; } = [];

    private TermPool Pool => signature.Pool;

    private Builtins Builtins => signature.Builtins;

    private BooleanFunctions Booleans => signature.Rewriter.Booleans;

    public DataExpr Bind(FormulaSyntax syntax, DataScope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        switch (syntax.Operator)
        {
            case "true" or "false":
                return new LiteralExpr(Pool.Truth(syntax.Operator == "true"), Pool.Bool);
            case "!" or "&&" or "||" or "=>":
                return Builtins.Apply(syntax.Operator, [.. syntax.Parts.Select(part => Bind(part, scope))])!;
            case "val":
                return BindCondition(syntax, scope);
            case "forall" or "exists":
                var variables = signature.Checker.Slots(syntax.Variables, scope.Frame);
                var body = Bind(syntax.Parts[0], scope.With(variables));
                bool isUniversal = syntax.Operator == "forall";
                return Builtins.Quantify(isUniversal, variables, scope.Frame, syntax.Place, body);
            case "label":
                Mentioned.Add(new MentionedAction(syntax, []));
                return NewLabelTest(terms => Pool.Truth(IsWrittenAs(terms[0], syntax.Name!.Text)));
            case "|":
                return BindMultiAction(syntax, scope);
            default:
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    syntax.Place,
                    "this is a sequence of actions, but a formula about one action is needed"
                );
        }
    }

    /// <summary>Whether a text is one of the ways to write a label.</summary>
    public bool IsWrittenAs(DataTerm label, string text) => KeyOf(LabelReader.TextOf(label, signature)) == KeyOf(text);

    public bool HasWildcard(DataExpr expr) =>
        (expr as LiteralExpr)?.Value == signature.Wildcard || expr.Operands.Any(HasWildcard);

    /// <summary>
    /// Whether an argument calls a built-in function by name. Calls under an operator do not count, as the operator
    /// may not fit a constructor.
    /// </summary>
    private static bool CallsNamedFunction(DataSyntax syntax)
    {
        if (syntax is not DataCall { Function: DataName { Name: var name } } call)
        {
            return false;
        }

        bool isOperator = name.Kind == TokenKind.Symbol && name.Text != "[,]";
        if (isOperator)
        {
            return false;
        }

        // A conversion has a name like Int2Nat.
        bool mayBeConversion = name.Text.Contains('2', StringComparison.Ordinal);
        return Builtins.Names.Contains(name.Text) || mayBeConversion || call.Arguments.Exists(CallsNamedFunction);
    }

    /// <summary>A condition that a function computes from the step's label, and then some operands' values.</summary>
    private CallExpr NewLabelTest(Func<DataTerm[], DataTerm> test, params DataExpr[] operands)
    {
        Symbol symbol = new("matches", Sort.Any) { Compute = test };
        return new CallExpr(symbol, Pool.Bool, [new VariableExpr(labelVariable), .. operands]);
    }

    private DataExpr BindCondition(FormulaSyntax syntax, DataScope scope)
    {
        Conditions.Add(syntax);

        // Where undeclared names are allowed, the type check lets any of them through as a constructor.
        var condition = signature.Checker.Check(syntax.Arguments[0], Pool.Bool, scope);
        if (condition is CallExpr { Symbol.IsConstructor: true } constant && constant.Sort != Pool.Bool)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                syntax.Place,
                $"'{constant.Symbol.Name}' is no condition",
                "for an action that is named val, write \"val\"(...)"
            );
        }

        return condition;
    }

    /// <summary>The condition that the label matches one of a multi-action's readings.</summary>
    private DataExpr BindMultiAction(FormulaSyntax syntax, DataScope scope)
    {
        DataTerm MatchLabel(DataTerm[] terms) => MatchActions([.. terms[0].Arguments], terms.AsSpan(1));

        var readings = FindReadings(syntax, scope);
        Mentioned.Add(new MentionedAction(syntax, readings));
        DataExpr anyReading = NewLabelTest(MatchLabel, readings[0]);
        foreach (var actions in readings.Skip(1))
        {
            anyReading = Builtins.Apply("||", anyReading, NewLabelTest(MatchLabel, actions))!;
        }

        return anyReading;
    }

    /// <summary>
    /// Where a model declares no data, <c>a(succ(0))</c> may mean the label with just that text as well as <c>a(1)</c>,
    /// so it has two readings, and matches both. Any other multi-action has one.
    /// </summary>
    private List<DataExpr[]> FindReadings(FormulaSyntax multiAction, DataScope scope)
    {
        List<DataExpr[]> readings = [BindActions(multiAction, scope, hidesNamedFunctions: false)];
        if (signature.AllowsUndeclared && multiAction.Parts.Any(action => action.Arguments.Exists(CallsNamedFunction)))
        {
            readings.Add(BindActions(multiAction, scope, hidesNamedFunctions: true));
        }

        readings.RemoveAll(actions => actions.Any(ComputesWithWildcard));
        if (readings.Count == 0)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                multiAction.Place,
                "'*' can be an argument only of an action or a constructor",
                "name the value with 'exists'"
            );
        }

        return readings;
    }

    private bool ComputesWithWildcard(DataExpr expr) =>
        expr is CallExpr { Symbol.IsConstructor: true }
            ? expr.Operands.Any(ComputesWithWildcard)
            : expr.Operands.Any(HasWildcard);

    private DataExpr[] BindActions(FormulaSyntax multiAction, DataScope scope, bool hidesNamedFunctions)
    {
        signature.Checker.TakesWildcards = true;
        signature.Checker.HidesNamedFunctions = hidesNamedFunctions;
        try
        {
            return [.. multiAction.Parts.Select(action => BindAction(action, scope))];
        }
        finally
        {
            signature.Checker.TakesWildcards = false;
            signature.Checker.HidesNamedFunctions = false;
        }
    }

    /// <summary>One action, with its arguments.</summary>
    private CallExpr BindAction(FormulaSyntax action, DataScope scope)
    {
        string name = action.Name!.Text;
        var declared = FindDeclarations(action);
        var chosen = signature.Checker.Choose(declared, sorts => sorts, action.Arguments, scope, name, action.Place);
        return new CallExpr(signature.ActionNamed(name), Sort.Any, chosen.Arguments);
    }

    /// <summary>The lists of sorts that an action's arguments may have.</summary>
    private List<Sort[]> FindDeclarations(FormulaSyntax action)
    {
        var name = action.Name!;
        if (signature.AllowsUndeclared)
        {
            Sort[] anySorts = [.. action.Arguments.Select(_ => Sort.Any)];
            return [anySorts];
        }

        if (signature.Actions.TryGetValue(name.Text, out var declared))
        {
            return declared;
        }

        // The last action of a model that has ended needs no declaration.
        if (name.Text == "Terminate")
        {
            Sort[] noArguments = [];
            return [noArguments];
        }

        string? hint = Spelling.Suggest(name.Text, signature.Actions.Keys);
        throw new InputException(DiagnosticCode.UnknownName, name.Place, $"there is no action '{name.Text}'", hint);
    }

    /// <summary>Whether a label's actions match some patterns, one each and in any order.</summary>
    private DataTerm MatchActions(List<DataTerm> actions, ReadOnlySpan<DataTerm> patterns)
    {
        if (actions.Count != patterns.Length)
        {
            return Pool.False;
        }

        var anyPairing = Pool.Truth(patterns.IsEmpty);
        for (int i = 0; i < actions.Count; i++)
        {
            if (actions[i].Head == patterns[0].Head)
            {
                var firstMatches = MatchValue(actions[i], patterns[0]);
                var othersMatch = MatchActions([.. actions[..i], .. actions[(i + 1)..]], patterns[1..]);
                anyPairing = Booleans.Or(anyPairing, Booleans.And(firstMatches, othersMatch));
            }
        }

        return anyPairing;
    }

    /// <summary>Equality, except that the wildcard matches any value, and a fresh value matches none.</summary>
    private DataTerm MatchValue(DataTerm value, DataTerm pattern)
    {
        if (pattern == signature.Wildcard)
        {
            return Pool.True;
        }

        if (pattern is UnknownTerm unknown && FreshValues.Contains(unknown))
        {
            return Pool.False;
        }

        // Either may also stand deeper, under a constructor.
        bool matchesByArguments =
            pattern.Head.IsConstructor
            && value.Head == pattern.Head
            && !pattern.IsValue
            && !signature.Rewriter.Sets.IsTable(pattern);
        if (!matchesByArguments)
        {
            return Booleans.Equal(value, pattern, Sort.Any);
        }

        var hasSameArity = Pool.Truth(value.Arguments.Length == pattern.Arguments.Length);
        return value.Arguments.Zip(pattern.Arguments, MatchValue).Aggregate(hasSameArity, Booleans.And);
    }
}
