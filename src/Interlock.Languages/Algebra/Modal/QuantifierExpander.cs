using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Lists the values that the quantifiers of a state formula must try. Where conditions in the body bound the
/// variables, those are the conditions' solutions. Otherwise a variable of a finite sort ranges over all its values,
/// and any other over the values in the labels and one fresh value, which stands for all the rest. That is exact for as
/// long as the fresh value is only compared with labels, as those cannot tell the rest apart. It is an unknown, so a
/// condition that needs more of it is neither true nor false.
/// </summary>
internal sealed class QuantifierExpander(
    Rewriter rewriter,
    ActionFormulas actions,
    LabelTerms labels,
    Func<DataExpr, DataTerm[], DataTerm> evaluate
)
{
    private readonly Dictionary<Slot, UnknownTerm> _freshValues = [];
    private readonly Dictionary<(UnknownTerm Root, Slot Parameter, bool IsFresh), UnknownTerm> _parameterUnknowns = [];

    private TermPool Pool => rewriter.Pool;

    /// <summary>For each instance of a quantifier's body, the values of all the formula's variables.</summary>
    public List<DataTerm[]> Expand(QuantifierExpr quantifier, DataTerm[] values)
    {
        var variables = Array.FindAll(quantifier.Variables, variable => quantifier.Body.Free.Contains(variable.Index));
        if (SolveGuards(quantifier, variables, values) is { } solutions)
        {
            return solutions;
        }

        List<DataTerm[]> instances = [values];
        foreach (var variable in variables)
        {
            var range = ListRange(variable, quantifier);
            instances = [.. instances.SelectMany(instance => range.Select(value => variable.Assign(instance, value)))];
        }

        return instances;
    }

    /// <summary>
    /// What a fixpoint's parameter holds for an argument. A fresh value stays fresh; of a value computed from one,
    /// nothing is known. Each parameter has its own unknowns, because two variables that held the same one would
    /// count as equal.
    /// </summary>
    public DataTerm PassToParameter(DataTerm argument, Slot parameter)
    {
        if (argument.WaitsFor is not { } source)
        {
            return argument;
        }

        bool isFresh = argument == source && actions.FreshValues.Contains(source);
        var key = (source.Root, parameter, isFresh);
        if (!_parameterUnknowns.TryGetValue(key, out var unknown))
        {
            unknown = source.Root.Part(isFresh ? source.Sort : Sort.Any);
            _parameterUnknowns[key] = unknown;
            if (isFresh)
            {
                actions.FreshValues.Add(unknown);
            }
        }

        return unknown;
    }

    /// <summary>
    /// The conditions that can make an instance irrelevant: the disjuncts of a universal quantifier's body, or the
    /// conjuncts of an existential one's.
    /// </summary>
    private static IEnumerable<DataConditionExpr> FindGuards(ModalExpr body, bool isUniversal) =>
        body switch
        {
            DataConditionExpr guard => [guard],
            JunctionExpr when body.IsConjunction != isUniversal => body.Parts.SelectMany(part =>
                FindGuards(part, isUniversal)
            ),
            _ => [],
        };

    /// <summary>The instances that the guards leave relevant; null if those cannot be listed.</summary>
    private List<DataTerm[]>? SolveGuards(QuantifierExpr quantifier, Slot[] variables, DataTerm[] values)
    {
        DataTerm[] openValues = [.. values];
        var unknowns = UnknownTerm.FillSlots(variables, openValues, quantifier.Place);
        bool isUniversal = quantifier.IsConjunction;
        var guards = FindGuards(quantifier.Body, isUniversal).ToList();
        List<DataTerm[]> instances = [];
        bool isDecided = true;

        DataTerm IsRelevant()
        {
            var all = Pool.True;
            foreach (var guard in guards)
            {
                var truth = evaluate(guard.Condition, openValues);
                all = rewriter.Booleans.And(all, isUniversal ? rewriter.Booleans.Not(truth) : truth);
            }

            return all;
        }

        UnknownTerm? FindUnbound() => PendingTerm.BlockerOf(Array.ConvertAll(unknowns, rewriter.Instantiate));

        bool AddInstance(DataTerm relevance)
        {
            // A variable that is not in scope has no value.
            instances.Add(Array.ConvertAll(openValues, value => value is null ? null! : rewriter.Instantiate(value)));
            isDecided = relevance == Pool.True;
            return isDecided;
        }

        var endless = rewriter.Enumerator.Search(unknowns, IsRelevant, FindUnbound, AddInstance, Enumerator.FullEffort);
        return endless is null && isDecided ? instances : null;
    }

    /// <summary>The values to try for a variable that no guard bounds.</summary>
    private List<DataTerm> ListRange(Slot variable, QuantifierExpr quantifier)
    {
        var enumerator = rewriter.Enumerator;
        var sort = variable.Sort;
        if (sort.IsFinite() && enumerator.Values(sort, _ => Pool.True, Enumerator.FullEffort) is { } allValues)
        {
            return allValues;
        }

        if (!_freshValues.TryGetValue(variable, out var fresh))
        {
            fresh = new UnknownTerm(sort, variable.Name, quantifier.Place);
            _freshValues[variable] = fresh;
            actions.FreshValues.Add(fresh);
        }

        return [.. labels.ListValues().Where(value => enumerator.Admits(fresh, value)), fresh];
    }
}
