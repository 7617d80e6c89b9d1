using Interlock.Core;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// Decides whether a network has one given transition, by the operational rules alone. It uses none of the tables of
/// the search, so a counterexample does not depend on their being right. The components whose state changes must take
/// part in the step. Others may take part and stay as they are; as few of those are tried as will do.
/// </summary>
internal sealed class TransitionCheck(
    OperationalSemantics semantics,
    Network network,
    Budget budget,
    ProcessTerm[] from,
    DataTerm label,
    ProcessTerm[] to
)
{
    /// <summary>For each component, its steps that may lead to its next state.</summary>
    private readonly List<List<ProcessStep>> _candidates = [];
    private readonly Dictionary<int, ProcessStep> _chosen = [];

    public bool Holds()
    {
        if (to[0].Kind == ProcessKind.Terminated)
        {
            return from.All(process => process.Kind == ProcessKind.Done);
        }

        foreach (var (process, next) in from.Zip(to))
        {
            _candidates.Add(semantics.StepsOf(process).FindAll(step => step.IsOpen || step.Target() == next));
        }

        int unchanged = from.Zip(to).Count(pair => pair.First == pair.Second);
        for (int selfLoops = 0; selfLoops <= unchanged; selfLoops++)
        {
            if (TryFrom(component: 0, selfLoops))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Chooses steps for the components from one on, of which just so many stay in their state.</summary>
    private bool TryFrom(int component, int selfLoops)
    {
        budget.ThrowIfSpent();
        if (component == from.Length)
        {
            return selfLoops == 0 && _chosen.Count > 0 && network.Combine(_chosen).Exists(HasWantedInstance);
        }

        bool changes = from[component] != to[component];
        if (changes || selfLoops > 0)
        {
            foreach (var step in _candidates[component])
            {
                _chosen[component] = step;
                if (TryFrom(component + 1, changes ? selfLoops : selfLoops - 1))
                {
                    return true;
                }
            }
        }

        _chosen.Remove(component);
        return !changes && TryFrom(component + 1, selfLoops);
    }

    /// <summary>Whether some values of a combined step's variables give it the wanted label and targets.</summary>
    private bool HasWantedInstance(ProcessStep step)
    {
        bool isFound = false;
        bool GoOnUnlessFound()
        {
            isFound =
                semantics.LabelOf(step) == label && _chosen.All(choice => choice.Value.Target() == to[choice.Key]);
            return !isFound;
        }

        semantics.ForEachInstance(step, GoOnUnlessFound, Enumerator.FullEffort);
        return isFound;
    }
}
