using Interlock.Core.Actions;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>Turns action formulas into conditions on a label, so that their quantifiers are those of data.</summary>
internal sealed class ActionFormulas(Signature signature, Slot label)
{
    private readonly Term _wildcard = signature.Pool.Make(new Symbol("*", Sort.Any));

    /// <summary>The actions that are named.</summary>
    public List<Token> Mentioned { get; } = [];

    /// <summary>Unknowns that each stand for any value that no label has.</summary>
    public HashSet<Unknown> Strangers { get; } = [];

    private TermPool Pool => signature.Pool;

    private Logic Logic => signature.Rewriter.Logic;

    public Expr Bind(FormulaSyntax syntax, Scope scope)
    {
        InputException.ThrowIfTooDeep(syntax.Place);
        var builtins = signature.Builtins;
        Expr Test(Func<Term[], Term> test, params Expr[] operands) => new CallExpr(new Symbol("matches", Sort.Any) { Compute = test }, Pool.Bool, [new VariableExpr(label), .. operands]);
        switch (syntax.Operator)
        {
            case "true" or "false":
                return new LiteralExpr(Pool.Truth(syntax.Operator == "true"), Pool.Bool);
            case "!" or "&&" or "||" or "=>":
                return builtins.Apply(syntax.Operator, [.. syntax.Parts.Select(part => Bind(part, scope))])!;
            case "val":
                return signature.Checker.Check(syntax.Arguments[0]!, Pool.Bool, scope);
            case "forall" or "exists":
                var variables = signature.Checker.Slots(syntax.Variables, scope.Frame);
                Expr Polarised(Expr expr) => syntax.Operator == "forall" ? builtins.Not(expr) : expr;
                return Polarised(new BinderExpr(Binding.Exists, variables, scope.Frame, syntax.Place, Pool.Bool, Polarised(Bind(syntax.Parts[0], scope.With(variables)))));
            case "label":
                string wanted = ActionText.Key(syntax.Name!.Text[1..^1]);
                return Test(terms => Pool.Truth(ActionText.Key(TermText.OfLabel(terms[0])) == wanted));
            case "|":
                return Test(terms => Matches([.. terms[0].Arguments], terms.AsSpan(1)), [.. syntax.Parts.Select(action => Action(action, scope))]);
            default:
                throw new InputException(DiagnosticCode.Misplaced, syntax.Place, "this is a sequence of actions, but a formula about one action is needed");
        }
    }

    /// <summary>One action, with its arguments.</summary>
    public Expr Action(FormulaSyntax action, Scope scope)
    {
        var name = action.Name!;
        Mentioned.Add(name);
        var declared = signature.IsLoose ? [[.. action.Arguments.Select(_ => Sort.Any)]] : signature.Actions.GetValueOrDefault(name.Text) ?? (name.Text == "Terminate" ? [[]]
            : throw new InputException(DiagnosticCode.UnknownName, name.Place, $"there is no action '{name.Text}'", Spelling.Suggest(name.Text, signature.Actions.Keys)));
        var arguments = signature.Checker.Choose(declared, sorts => sorts, action.Arguments, scope, name.Text, action.Place).Arguments;
        return new CallExpr(signature.ActionNamed(name.Text), Sort.Any, [.. arguments.Select(argument => argument ?? new LiteralExpr(_wildcard, Sort.Any))]);
    }

    /// <summary>Whether some actions are the wanted ones, in any order.</summary>
    private Term Matches(List<Term> actions, ReadOnlySpan<Term> wanted)
    {
        var any = Pool.Truth(actions.Count == 0 && wanted.IsEmpty);
        for (int i = 0; i < actions.Count && actions.Count == wanted.Length; i++)
        {
            if (actions[i].Head == wanted[0].Head)
            {
                any = Logic.Join(any, Logic.And(Same(actions[i], wanted[0]), Matches([.. actions[..i], .. actions[(i + 1)..]], wanted[1..])), decider: true);
            }
        }

        return any;
    }

    private Term Same(Term value, Term wanted) =>
        wanted == _wildcard ? Pool.True
        : wanted is Unknown unknown && Strangers.Contains(unknown) ? Pool.False
        : wanted.Head.IsConstructor && value.Head == wanted.Head && !wanted.IsValue && !signature.Rewriter.Tables.IsTable(wanted)
            ? value.Arguments.Zip(wanted.Arguments, Same).Aggregate(Pool.Truth(value.Arguments.Length == wanted.Arguments.Length), Logic.And)
        : Logic.Equal(value, wanted, Sort.Any);
}
