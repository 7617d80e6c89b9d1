using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>A statement in one instance, with the label that it declares if it is a Cadence property.</summary>
internal sealed record PlacedStatement(Statement Statement, StatementContext Around, Entity? Label = null)
{
    public InstanceScope Scope => Around.Scope;
}

/// <summary>The instance, loops, <c>if</c> and <c>default</c> statements around a statement.</summary>
internal sealed record StatementContext(InstanceScope Scope, StatementGuard? Guard, ImmutableList<Override> Overrides);

/// <summary>A condition under which a statement counts, inside an outer one.</summary>
internal sealed class StatementGuard(Expression condition, InstanceScope scope, bool mustBe, StatementGuard? outer)
{
    public Expression Condition => condition;

    public InstanceScope Scope => scope;

    public bool MustBe => mustBe;

    public StatementGuard? Outer => outer;

    public Literal? Holds { get; set; }

    public UndefinedCase? Fault { get; set; }
}

/// <summary>A part of a <c>default</c> or <c>chain</c> statement. A later part overrides an earlier part of the same one.</summary>
internal sealed record Override(object Construct, int Part);

/// <summary>An assignment to one variable that is neither an array nor a structure.</summary>
internal sealed record ScalarAssignment(
    AssignmentKind Moment,
    Expression Value,
    StatementGuard? Guard,
    PlacedStatement Source
)
{
    public ProcessInstance Process => Source.Scope.Instance.Process;

    public bool IsRankedWith(ScalarAssignment other) =>
        Source
            .Around.Overrides.Zip(other.Source.Around.Overrides)
            .Any(pair => pair.First.Construct == pair.Second.Construct && pair.First.Part != pair.Second.Part);
}
