using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Finds definitions, parameters and variables that depend on themselves. They are evaluated on demand, so a cycle
/// shows as a demand for an entity whose evaluation is still under way.
/// </summary>
internal sealed class CycleDetector
{
    /// <summary>How many members of a cycle a message lists.</summary>
    public const int MaxMembersShown = 12;

    private readonly List<ValuedEntity> _beingEvaluated = [];

    /// <summary>Works on an entity, or throws at the reference to it if such work is already under way.</summary>
    public T Visit<T>(ValuedEntity entity, Expression reference, Func<T> work)
    {
        if (entity.IsBeingEvaluated)
        {
            throw new InputException(FailCycle(entity, reference));
        }

        entity.IsBeingEvaluated = true;
        _beingEvaluated.Add(entity);
        try
        {
            return work();
        }
        finally
        {
            entity.IsBeingEvaluated = false;
            _beingEvaluated.RemoveAt(_beingEvaluated.Count - 1);
        }
    }

    private static Diagnostic Describe(List<ValuedEntity> cycle, Expression reference)
    {
        string path = string.Join(" -> ", cycle.Take(MaxMembersShown).Select(member => member.Path));
        string ellipsis = cycle.Count > MaxMembersShown ? " ..." : "";
        string message = $"'{cycle[0].Path}' depends on itself: {path}{ellipsis}";
        return new Diagnostic(Severity.Error, DiagnosticCode.Circular, reference.Place, message);
    }

    /// <summary>Gives all members the same error, so that it is reported once whichever is read next.</summary>
    private Diagnostic FailCycle(ValuedEntity entity, Expression reference)
    {
        List<ValuedEntity> cycle = [.. _beingEvaluated[_beingEvaluated.IndexOf(entity)..], entity];
        var error = entity.Failure ?? Describe(cycle, reference);
        foreach (var member in cycle)
        {
            member.Failure = error;
        }

        return error;
    }
}
