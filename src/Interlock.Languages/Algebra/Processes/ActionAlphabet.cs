using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// All the actions that a process might ever do, going by its text alone. It may name too many, but never too few, so a
/// synchronisation that it rules out need not be tried.
/// </summary>
internal sealed class ActionAlphabet
{
    private readonly ParallelComposition _composition;

    /// <summary>Null stands for <c>tau</c>.</summary>
    private readonly HashSet<Symbol?> _names = [];
    private readonly Stack<object?> _unvisited = [];

    private ActionAlphabet(ParallelComposition composition) => _composition = composition;

    /// <summary>
    /// The names of a process's actions, each in an array of its own. An empty array is <c>tau</c>.
    /// </summary>
    public static List<Symbol[]> Of(ProcessTerm process, ParallelComposition composition)
    {
        ActionAlphabet alphabet = new(composition);
        HashSet<object> seen = [];
        alphabet.Push(process);
        while (alphabet._unvisited.TryPop(out object? part))
        {
            if (part is not null && seen.Add(part))
            {
                alphabet.Visit(part);
            }
        }

        return [.. alphabet._names.Select(name => name is null ? [] : (Symbol[])[name])];
    }

    /// <summary>Notes the names that a term or an expression makes itself, and pushes its parts.</summary>
    private void Visit(object part)
    {
        switch (part)
        {
            case ProcessTerm { Parts: var parts }:
                if (parts.Filter is not null)
                {
                    _names.UnionWith(parts.Filter.Results);
                }
                else if (parts.Kind == ProcessKind.Parallel)
                {
                    _names.UnionWith(_composition.Results);
                }

                Push(parts.Code, parts.Left, parts.Right);
                break;
            case ActionExpr { Actions: [] }:
                _names.Add(null);
                break;
            case ActionExpr multiAction:
                _names.UnionWith(multiAction.Actions.Select(action => action.Symbol));
                break;
            case InstanceExpr instance:
                Push(instance.Definition.Body);
                break;
            case PairExpr pair:
                if (pair.Operator is "||" or "||_" or "|")
                {
                    _names.UnionWith(_composition.Results);
                }

                Push(pair.Left, pair.Right);
                break;
            case SumExpr sum:
                Push(sum.Body);
                break;
            case ConditionExpr choice:
                Push(choice.Then, choice.Otherwise);
                break;
            case FilterExpr filtered:
                _names.UnionWith(filtered.Filter.Results);
                Push(filtered.Body);
                break;
        }
    }

    private void Push(params ReadOnlySpan<object?> parts)
    {
        foreach (object? part in parts)
        {
            _unvisited.Push(part);
        }
    }
}
