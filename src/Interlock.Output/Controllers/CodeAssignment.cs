using Interlock.Core.Circuits;
using Interlock.Core.Terms;

namespace Interlock.Output.Controllers;

/// <summary>One branch of an <see cref="CodeAssignment"/>, with a comment that says what it is for.</summary>
internal sealed record RuleBranch(Term When, Term Value, string? Comment = null);

/// <summary>
/// Gives a variable the value of the first branch that applies. Every language has a statement of this form: a chain
/// of <c>if</c>s, a conditional assignment, or a <c>case</c>. No branch has a constant condition.
/// </summary>
internal sealed record CodeAssignment(Signal Target, IReadOnlyList<RuleBranch> Branches, Term Otherwise)
{
    /// <summary>What the last value is for, if a rule that always applies gives it.</summary>
    public string? Comment { get; init; }

    public IEnumerable<Term> Terms =>
        Branches.SelectMany(branch => new[] { branch.When, branch.Value }).Append(Otherwise);

    /// <summary>The choices at the top of a value become branches.</summary>
    public static CodeAssignment Of(Signal target, Term value, params IEnumerable<RuleBranch> first)
    {
        List<RuleBranch> branches = [];
        foreach (var branch in first.Where(branch => !branch.When.IsFalse))
        {
            if (branch.When.IsTrue)
            {
                return new CodeAssignment(target, branches, branch.Value) { Comment = branch.Comment };
            }

            branches.Add(branch);
        }

        while (value is OperationTerm { Operator: TermOperator.IfThenElse, Operands: var operands })
        {
            branches.Add(new RuleBranch(operands[0], operands[1]));
            value = operands[2];
        }

        return new CodeAssignment(target, branches, value);
    }
}
