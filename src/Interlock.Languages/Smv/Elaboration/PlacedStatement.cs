using System.Collections.Immutable;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// A statement in one instance and one round of its loops, with the label that it declares if it is a Cadence property.
/// </summary>
internal sealed record PlacedStatement(Statement Statement, StatementContext Context, Entity? Label = null)
{
    public InstanceScope Scope => Context.Scope;

    /// <summary>A statement that no other statement surrounds.</summary>
    public static PlacedStatement In(InstanceScope scope, Statement statement) =>
        new(statement, StatementContext.Of(scope));
}

/// <summary>What surrounds a statement.</summary>
/// <param name="Scope">The instance and the loops.</param>
/// <param name="Guard">The innermost <c>if</c>.</param>
/// <param name="Priorities">The <c>default</c> and <c>chain</c> statements, outermost first.</param>
internal sealed record StatementContext(InstanceScope Scope, StatementGuard? Guard, ImmutableList<Priority> Priorities)
{
    public static StatementContext Of(InstanceScope scope) => new(scope, null, []);

    /// <summary>The context of one branch of an <c>if</c> that stands here.</summary>
    public StatementContext InBranch(Expression condition, bool mustBe) =>
        this with
        {
            Guard = new StatementGuard(condition, Scope, mustBe, Guard),
        };

    /// <summary>The context of one part of a <c>default</c> or <c>chain</c> statement that stands here.</summary>
    public StatementContext InPart(object construct, int part) =>
        this with
        {
            Priorities = Priorities.Add(new Priority(construct, part)),
        };
}

/// <summary>A condition under which a statement counts, inside an outer one. Guards are compared by identity.</summary>
internal sealed class StatementGuard(Expression condition, InstanceScope scope, bool mustBe, StatementGuard? outer)
{
    public Expression Condition => condition;

    public InstanceScope Scope => scope;

    /// <summary>True in the <c>then</c> branch, and false in the <c>else</c> branch.</summary>
    public bool MustBe => mustBe;

    public StatementGuard? Outer => outer;
}

/// <summary>A part of a <c>default</c> or <c>chain</c> statement. A later part overrides an earlier one.</summary>
/// <param name="Construct">Identifies the statement, by reference.</param>
/// <param name="Part">The number of the part.</param>
internal sealed record Priority(object Construct, int Part);

/// <summary>An assignment to one variable that is neither an array nor a structure.</summary>
/// <param name="Kind">Which of the variable's values it gives.</param>
/// <param name="Value">The right side, or the part of it that is for this variable.</param>
/// <param name="Guard">The source's guard, and the conditions under which its subscripts select this variable.</param>
/// <param name="Source">The assignment as it is written.</param>
internal sealed record ScalarAssignment(
    AssignmentKind Kind,
    Expression Value,
    StatementGuard? Guard,
    PlacedStatement Source
)
{
    public ProcessInstance Process => Source.Scope.Instance.Process;

    public SourceSpan Place => Source.Statement.Place;

    /// <summary>Whether one of two assignments overrides the other, so that it is no conflict if both apply.</summary>
    public bool IsRankedWith(ScalarAssignment other)
    {
        foreach (var (mine, theirs) in Source.Context.Priorities.Zip(other.Source.Context.Priorities))
        {
            if (ReferenceEquals(mine.Construct, theirs.Construct) && mine.Part != theirs.Part)
            {
                return true;
            }
        }

        return false;
    }
}
