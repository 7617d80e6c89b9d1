using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Interlock.Style;

/// <summary>A way of writing that hides a step from the reader.</summary>
internal sealed class StyleRule(string id, string advice, Func<SyntaxNode, bool> isBrokenBy)
{
    public DiagnosticDescriptor Descriptor { get; } =
        new(id, advice, advice, "Style", DiagnosticSeverity.Warning, isEnabledByDefault: true);

    public bool IsBrokenBy(SyntaxNode node) => isBrokenBy(node);
}

/// <summary>The rules behind "one line, one thought" in CONTRIBUTING.md. Each looks at syntax alone.</summary>
internal static class StyleRules
{
    /// <summary>
    /// A method of more statements no longer fits on a screen or two. A table of cases is one statement.
    /// </summary>
    private const int MostStatements = 40;

    public static IReadOnlyList<StyleRule> All { get; } =
    [
        new("STYLE01", "A check that throws is an 'if', not an arm of '?:'", IsThrowInConditional),
        new("STYLE02", "A loop with effects is a 'foreach'", IsForEachCall),
        new("STYLE03", "Assign one thing in a statement; a tuple is for a swap or a call's result", AssignsSeveral),
        new("STYLE04", "Write an 'if' in place of a condition that is evaluated for its effect", IsHiddenIf),
        new("STYLE05", "Name a parameter for what it is", IsVagueParameter),
        new("STYLE06", "Unfold nested '?:' into 'if' statements or a 'switch'", IsNestedConditional),
        new("STYLE07", "Declare a variable in a statement of its own, not with 'is var'", IsPatternAsDeclaration),
        new("STYLE08", "Give an assignment a statement of its own", IsAssignmentAsValue),
        new("STYLE09", "Split this long method into named steps", IsLongMethod),
    ];

    private static bool IsThrowInConditional(SyntaxNode node) =>
        node is ThrowExpressionSyntax && ParentOf(node) is ConditionalExpressionSyntax;

    private static bool IsForEachCall(SyntaxNode node) =>
        node is InvocationExpressionSyntax { Expression: var callee }
        && callee.GetLastToken().Text == "ForEach"
        && callee.GetFirstToken().Text != "Parallel";

    private static bool AssignsSeveral(SyntaxNode node)
    {
        if (node is LocalDeclarationStatementSyntax local)
        {
            return local.Declaration.Variables.Count(variable => variable.Initializer is not null) > 1;
        }

        if (node is not AssignmentExpressionSyntax { Right: TupleExpressionSyntax values } assignment)
        {
            return false;
        }

        return assignment.Left is DeclarationExpressionSyntax
            || (assignment.Left is TupleExpressionSyntax targets && !IsSwap(targets, values));
    }

    private static bool IsSwap(TupleExpressionSyntax targets, TupleExpressionSyntax values)
    {
        HashSet<string> assigned = [.. targets.Arguments.Select(target => target.ToString())];
        return assigned.SetEquals(values.Arguments.Select(value => value.ToString()));
    }

    private static bool IsHiddenIf(SyntaxNode node)
    {
        if (node is AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "_" } } discard)
        {
            return discard.Right is BinaryExpressionSyntax or ConditionalExpressionSyntax;
        }

        return node is InvocationExpressionSyntax { ArgumentList.Arguments.Count: 1 } call
            && call.Expression.GetLastToken().Text is "AddRange" or "UnionWith"
            && call.ArgumentList.Arguments[0].Expression is ConditionalExpressionSyntax choice
            && (IsEmptyCollection(choice.WhenTrue) || IsEmptyCollection(choice.WhenFalse));
    }

    private static bool IsEmptyCollection(ExpressionSyntax expression) =>
        expression is CollectionExpressionSyntax { Elements.Count: 0 };

    private static bool IsVagueParameter(SyntaxNode node) => node is ParameterSyntax { Identifier.Text: "own" };

    private static bool IsNestedConditional(SyntaxNode node) =>
        node is ConditionalExpressionSyntax && ParentOf(node) is ConditionalExpressionSyntax;

    private static bool IsPatternAsDeclaration(SyntaxNode node) =>
        node is IsPatternExpressionSyntax { Pattern: VarPatternSyntax };

    /// <summary>A value that is made on first use, with <c>??=</c>, is one thought.</summary>
    private static bool IsAssignmentAsValue(SyntaxNode node)
    {
        if (node is not AssignmentExpressionSyntax || node.IsKind(SyntaxKind.CoalesceAssignmentExpression))
        {
            return false;
        }

        return ParentOf(node)
            is not (
                ExpressionStatementSyntax
                or InitializerExpressionSyntax
                or ForStatementSyntax
                or ArrowExpressionClauseSyntax
                or LambdaExpressionSyntax
                or ConditionalAccessExpressionSyntax
            );
    }

    private static bool IsLongMethod(SyntaxNode node) =>
        node is BaseMethodDeclarationSyntax or AccessorDeclarationSyntax
        && node.DescendantNodes().Count(inner => inner is StatementSyntax and not BlockSyntax) > MostStatements;

    private static SyntaxNode? ParentOf(SyntaxNode node) =>
        node.Ancestors().FirstOrDefault(ancestor => ancestor is not ParenthesizedExpressionSyntax);
}
