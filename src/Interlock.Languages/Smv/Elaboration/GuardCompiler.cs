using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>When a guard and all guards around it are met, and when that is undefined.</summary>
internal sealed record CompiledGuard(Literal Holds, UndefinedCase? Undefined);

/// <summary>
/// Compiles the conditions of the Cadence <c>if</c> statements around an assignment. Many assignments share a guard, so
/// each is compiled once. A null guard is always met.
/// </summary>
internal sealed class GuardCompiler(Aig graph, SmvEvaluator evaluator, UndefinedCases undefinedCases)
{
    private static readonly CompiledGuard Always = new(Literal.True, null);

    private readonly Dictionary<StatementGuard, CompiledGuard> _compiled = [];

    /// <summary>
    /// Whether one of some guards is always met, because they cover both branches of each <c>if</c> involved. The gates
    /// of their disjunction need not simplify to true, so this is decided on the syntax.
    /// </summary>
    public static bool AreExhaustive(IEnumerable<StatementGuard?> guards)
    {
        // Where both branches of an 'if' are covered, so is the guard around it. Repeat until nothing is added.
        HashSet<StatementGuard?> covered = [.. guards];
        int coveredBefore = 0;
        while (covered.Count > coveredBefore)
        {
            coveredBefore = covered.Count;
            var branchesByIf = covered
                .OfType<StatementGuard>()
                .ToLookup(guard => (guard.Outer, guard.Scope, guard.Condition.Place));
            foreach (var branches in branchesByIf.Where(HasBothBranches))
            {
                covered.Add(branches.Key.Outer);
            }
        }

        return covered.Contains(null);
    }

    public CompiledGuard Compile(StatementGuard? guard)
    {
        if (guard is null)
        {
            return Always;
        }

        if (!_compiled.TryGetValue(guard, out var compiled))
        {
            InputException.ThrowIfTooDeep(guard.Condition.Place);
            var outer = Compile(guard.Outer);
            var holds = undefinedCases.Capture(() => Conjoin(outer, guard), out var undefined);
            compiled = new CompiledGuard(holds, undefined);
            _compiled[guard] = compiled;
        }

        return compiled;
    }

    /// <summary>Refuses a guard, or one around it, that reads what its assignment may not.</summary>
    public void ForbidReading(LeafKinds forbidden, StatementGuard? innermost, string where)
    {
        for (var guard = innermost; guard is not null; guard = guard.Outer)
        {
            var condition = undefinedCases.Ignore(() => EvaluateCondition(guard));
            evaluator.ForbidReading(forbidden, [condition], guard.Condition, guard.Scope, where);
        }
    }

    private static bool HasBothBranches(IEnumerable<StatementGuard> branches)
    {
        bool HasElse(StatementGuard then) =>
            branches.Any(other => !other.MustBe && ReferenceEquals(other.Condition, then.Condition));

        return branches.Any(branch => branch.MustBe && HasElse(branch));
    }

    private Literal Conjoin(CompiledGuard outer, StatementGuard guard)
    {
        undefinedCases.Add(outer.Undefined, Literal.True);
        var condition = undefinedCases.Under(outer.Holds, () => EvaluateCondition(guard));
        return graph.And(outer.Holds, condition.NegatedIf(!guard.MustBe));
    }

    private Literal EvaluateCondition(StatementGuard guard) =>
        evaluator.EvaluateCondition(guard.Condition, guard.Scope);
}
