using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>All that a process might ever do, going by its text.</summary>
internal static class ActionAlphabet
{
    /// <summary>The names of its actions, each alone; no name stands for <c>tau</c>.</summary>
    public static List<Symbol[]> Of(ProcessTerm process, ParallelComposition merger)
    {
        HashSet<Symbol?> names = [];
        HashSet<object> seen = [];
        for (Stack<object?> pending = new([process]); pending.TryPop(out object? part); )
        {
            (IEnumerable<Symbol?> Names, object?[] Parts) found = (
                part is not null && seen.Add(part) ? part : null
            ) switch
            {
                ProcessTerm { Parts: var own } => (
                    own.Filter?.Results ?? (own.Kind == ProcessKind.Parallel ? merger.Results : []),
                    [own.Code, own.Left, own.Right]
                ),
                ActionExpr action => (
                    action.Actions.Length == 0
                        ? (IEnumerable<Symbol?>)[null]
                        : action.Actions.Select(own => own.Symbol),
                    []
                ),
                InstanceExpr instance => ([], [instance.Definition.Body]),
                PairExpr pair => (pair.Operator[0] == '|' ? merger.Results : [], [pair.Left, pair.Right]),
                SumExpr sum => ([], [sum.Body]),
                ConditionExpr choice => ([], [choice.Then, choice.Otherwise]),
                FilterExpr filtered => (filtered.Filter.Results, [filtered.Body]),
                _ => ([], []),
            };
            names.UnionWith(found.Names);
            Array.ForEach(found.Parts, pending.Push);
        }

        return [.. names.Select(name => name is null ? [] : (Symbol[])[name])];
    }
}
