using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Reports assignments that depend on one another, as in <c>next(a) := next(b); next(b) := !next(a)</c>. Such equations
/// may have no solution, which would look like a deadlock. It is a depth-first search, from each rule to the rules that
/// define the bits which it reads.
/// </summary>
/// <param name="graph">The gates.</param>
/// <param name="kind">The leaves that the rules define: the current bits for <c>init</c>, or the next bits.</param>
/// <param name="diagnostics">Where cycles are reported.</param>
internal sealed class RuleCycleSearch(Aig graph, LeafKinds kind, DiagnosticBag diagnostics)
{
    private readonly Dictionary<int, VariableRule> _ruleByLeaf = [];
    private readonly HashSet<SmvVariable> _visited = [];
    private readonly List<SmvVariable> _path = [];

    public void Run(List<VariableRule> rules)
    {
        foreach (var rule in rules)
        {
            foreach (var leaf in rule.Constraint.Defines)
            {
                _ruleByLeaf[leaf.Node] = rule;
            }
        }

        foreach (var rule in rules)
        {
            Visit(rule);
        }
    }

    private void Visit(VariableRule rule)
    {
        InputException.ThrowIfTooDeep(rule.Place);
        if (!_visited.Add(rule.Variable))
        {
            ReportIfOnPath(rule);
            return;
        }

        _path.Add(rule.Variable);
        foreach (var leaf in graph.Support(rule.Reads.Where(literal => graph.Reads(literal, kind))))
        {
            if (graph.Reads(leaf, kind) && _ruleByLeaf.TryGetValue(leaf.Node, out var needed))
            {
                Visit(needed);
            }
        }

        _path.RemoveAt(_path.Count - 1);
    }

    private void ReportIfOnPath(VariableRule rule)
    {
        int start = _path.IndexOf(rule.Variable);
        if (start < 0)
        {
            return;
        }

        var members = _path[start..].Append(rule.Variable).Take(CycleDetector.MaxMembersShown);
        string cycle = string.Join(" -> ", members.Select(variable => variable.Path));
        string function = kind == LeafKinds.Next ? "next" : "init";
        string message = $"{function}({rule.Variable.Path}) depends on itself: {cycle}";
        diagnostics.Error(DiagnosticCode.Circular, rule.Place, message);
    }
}
