using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>Turns action formulas into conditions on a label, so that their quantifiers are those of data.</summary>
internal sealed class ActionFormulas(Signature signature, Slot label)
{
    /// <summary>The multi-actions and the quoted labels that are named, each with its readings.</summary>
    public List<(FormulaSyntax Syntax, List<Expr[]> Readings)> Mentioned { get; } = [];

    /// <summary>The conditions on data that stand among the actions.</summary>
    public List<FormulaSyntax> Conditions { get; } = [];

    /// <summary>Gives the same for the ways to write one label of the space that the formula is judged on.</summary>
    public Func<string, string> KeyOf { get; set; } = ActionText.Key;

    /// <summary>Unknowns that each stand for any value that no label has.</summary>
    public HashSet<UnknownTerm> Strangers { get; } = [];

    private TermPool Pool => signature.Pool;

    private BooleanFunctions Logic => signature.Rewriter.Logic;

    public Expr Bind(FormulaSyntax syntax, DataScope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        var builtins = signature.Builtins;
        switch (syntax.Operator)
        {
            case "true" or "false":
                return new LiteralExpr(Pool.Truth(syntax.Operator == "true"), Pool.Bool);
            case "!" or "&&" or "||" or "=>":
                return builtins.Apply(syntax.Operator, [.. syntax.Parts.Select(part => Bind(part, scope))])!;
            case "val":
                return Condition(syntax, scope);
            case "forall" or "exists":
                var variables = signature.Checker.Slots(syntax.Variables, scope.Frame);
                Expr Polarised(Expr expr) => syntax.Operator == "forall" ? builtins.Not(expr) : expr;
                return Polarised(
                    new BinderExpr(
                        WhereBinding.Exists,
                        variables,
                        scope.Frame,
                        syntax.Place,
                        Pool.Bool,
                        Polarised(Bind(syntax.Parts[0], scope.With(variables)))
                    )
                );
            case "label":
                Mentioned.Add((syntax, []));
                return Test(terms => Pool.Truth(IsWritten(terms[0], syntax.Name!.Text)));
            case "|":
                var readings = ReadingsOf(syntax, scope);
                Mentioned.Add((syntax, readings));
                return readings
                    .Select(actions => Test(terms => Matches([.. terms[0].Arguments], terms.AsSpan(1)), actions))
                    .Aggregate((first, second) => builtins.Apply("||", first, second)!);
            default:
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    syntax.Place,
                    "this is a sequence of actions, but a formula about one action is needed"
                );
        }
    }

    public bool IsWritten(Term label, string text) => KeyOf(LabelReader.TextOf(label, signature)) == KeyOf(text);

    private Expr Test(Func<Term[], Term> test, params Expr[] operands) =>
        new CallExpr(
            new Symbol("matches", Sort.Any) { Compute = test },
            Pool.Bool,
            [new VariableExpr(label), .. operands]
        );

    private Expr Condition(FormulaSyntax syntax, DataScope scope)
    {
        Conditions.Add(syntax);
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

    /// <summary>
    /// Where a model declares no data, <c>a(succ(0))</c> may mean the label with just that text as well as <c>a(1)</c>,
    /// so it has two readings, and matches both.
    /// </summary>
    private List<Expr[]> ReadingsOf(FormulaSyntax multiAction, DataScope scope)
    {
        Expr[] Read(bool hidesFunctions)
        {
            signature.Checker.TakesWildcards = true;
            signature.Checker.HidesNamedFunctions = hidesFunctions;
            try
            {
                return Array.ConvertAll(multiAction.Parts, action => Action(action, scope));
            }
            finally
            {
                signature.Checker.TakesWildcards = false;
                signature.Checker.HidesNamedFunctions = false;
            }
        }

        List<Expr[]> readings = [Read(hidesFunctions: false)];
        if (signature.IsLoose && multiAction.Parts.Any(action => action.Arguments.Exists(CallsNamedFunction)))
        {
            readings.Add(Read(hidesFunctions: true));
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

    /// <summary>Only calls that no operator works on count, as an operator may not fit a constructor.</summary>
    private static bool CallsNamedFunction(DataSyntax syntax) =>
        syntax is DataCall { Function: DataName { Name: var name } } call
        && (name.Kind != TokenKind.Symbol || name.Text == "[,]")
        && (
            Builtins.Names.Contains(name.Text)
            || name.Text.Contains('2', StringComparison.Ordinal)
            || call.Arguments.Exists(CallsNamedFunction)
        );

    public bool HasWildcard(Expr expr) =>
        (expr as LiteralExpr)?.Value == signature.Wildcard || expr.Operands.Any(HasWildcard);

    private bool ComputesWithWildcard(Expr expr) =>
        expr is CallExpr { Symbol.IsConstructor: true }
            ? expr.Operands.Any(ComputesWithWildcard)
            : expr.Operands.Any(HasWildcard);

    /// <summary>One action, with its arguments.</summary>
    private Expr Action(FormulaSyntax action, DataScope scope)
    {
        string name = action.Name!.Text;
        var declared = DeclarationsOf(action);
        var chosen = signature.Checker.Choose(declared, sorts => sorts, action.Arguments, scope, name, action.Place);
        return new CallExpr(signature.ActionNamed(name), Sort.Any, chosen.Arguments!);
    }

    private List<Sort[]> DeclarationsOf(FormulaSyntax action)
    {
        var name = action.Name!;
        if (signature.IsLoose)
        {
            return
            [
                [.. action.Arguments.Select(_ => Sort.Any)],
            ];
        }

        if (signature.Actions.TryGetValue(name.Text, out var declared))
        {
            return declared;
        }

        if (name.Text == "Terminate")
        {
            return
            [
                [],
            ];
        }

        string? hint = Spelling.Suggest(name.Text, signature.Actions.Keys);
        throw new InputException(DiagnosticCode.UnknownName, name.Place, $"there is no action '{name.Text}'", hint);
    }

    /// <summary>Whether some actions are the wanted ones, in any order.</summary>
    private Term Matches(List<Term> actions, ReadOnlySpan<Term> wanted)
    {
        var any = Pool.Truth(actions.Count == 0 && wanted.IsEmpty);
        for (int i = 0; i < actions.Count && actions.Count == wanted.Length; i++)
        {
            if (actions[i].Head == wanted[0].Head)
            {
                any = Logic.Join(
                    any,
                    Logic.And(
                        Same(actions[i], wanted[0]),
                        Matches([.. actions[..i], .. actions[(i + 1)..]], wanted[1..])
                    ),
                    decider: true
                );
            }
        }

        return any;
    }

    private Term Same(Term value, Term wanted) =>
        wanted == signature.Wildcard ? Pool.True
        : wanted is UnknownTerm unknown && Strangers.Contains(unknown) ? Pool.False
        : wanted.Head.IsConstructor
        && value.Head == wanted.Head
        && !wanted.IsValue
        && !signature.Rewriter.Tables.IsTable(wanted)
            ? value
                .Arguments.Zip(wanted.Arguments, Same)
                .Aggregate(Pool.Truth(value.Arguments.Length == wanted.Arguments.Length), Logic.And)
        : Logic.Equal(value, wanted, Sort.Any);
}
