using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>A network as a state space. A vector has 32 bits for each component: the number of its state.</summary>
internal sealed class NetworkSpace : ActionSpace
{
    private readonly OperationalSemantics _semantics;
    private readonly Budget _budget;
    private readonly Network _network;
    private readonly Synchronisation _synchronisation;
    private int _offers;

    /// <summary>Creates the space. The caller has the model's lock.</summary>
    public NetworkSpace(OperationalSemantics semantics, ProcessExpr initial, SpaceRequest wish, Budget budget)
    {
        semantics.Merger.KeepsReceiversOpen |= wish.IsFinal;
        (_semantics, _budget, _network) = (semantics, budget, new Network(semantics, semantics.Start(initial)));
        Components = [.. _network.Components.Select((_, index) => new SequentialComponent(index, semantics))];
        Components.Zip(_network.Components).ToList().ForEach(pair => pair.First.NumberOf(pair.Second));
        _synchronisation = new Synchronisation(semantics, _network, Components, wish.SumBound);
    }

    public SequentialComponent[] Components { get; }

    public SynchronisationGroup Nobody => _synchronisation.Nobody;

    public override int Words => (Components.Length + 1) / 2;

    public override bool IsCutShort => _synchronisation.IsCutShort;

    public override Expander NewExpander() => new NetworkExpander(this);

    public Term LabelOf(int label) => Exclusively(() => _synchronisation.Labels[label]);

    public override string NameOf(int label) => TermText.OfLabel(LabelOf(label));

    /// <summary>
    /// µCRL's <c>T</c> and <c>F</c> are <c>true</c> and <c>false</c>, unless the model has those names for others.
    /// </summary>
    public override string CommonNameOf(int label)
    {
        var signature = _semantics.Signature;
        if (_semantics.Calculus != Calculus.Mucrl || signature.FunctionNames.Any(name => name is "true" or "false"))
        {
            return NameOf(label);
        }

        string? Rename(Term term) =>
            term == signature.Pool.True ? "true"
            : term == signature.Pool.False ? "false"
            : null;
        return TermText.OfLabel(LabelOf(label), Rename);
    }

    public Offer Expand(int component, LocalState state) =>
        Exclusively(() => Components[component].Expand(state, () => _offers++));

    public SynchronisationGroup Join(SynchronisationGroup meeting, Offer offer) =>
        Exclusively(() => _synchronisation.Join(meeting, offer));

    public int TargetOf(int component, LocalState state, int step) =>
        Exclusively(() => state.Targets[step] = Components[component].NumberOf(state.Steps[step].Target()));

    /// <summary>As in mCRL2's own tools, a model that has ended says so with one last action. Gives its label, and the first component's state after it.</summary>
    public (int Label, int State)? Termination() =>
        _semantics.Calculus != Calculus.Mcrl2
            ? null
            : Exclusively<(int, int)?>(() =>
                (
                    _synchronisation.NumberOf(
                        _semantics.Signature.Label([
                            _semantics.Signature.Pool.Make(_semantics.Signature.ActionNamed("Terminate")),
                        ])
                    ),
                    Components[0].NumberOf(_semantics.Gone)
                )
            );

    /// <summary>Checks each step by the rules themselves, with none of the tables and none of the pruning.</summary>
    public override ReplayedRun Replay(SpaceRun run) =>
        Exclusively(() =>
        {
            List<ProcessTerm[]> states =
            [
                .. run.States.Select(vector =>
                    MemoryMarshal
                        .Cast<ulong, int>(vector)
                        .ToArray()
                        .Zip(Components, (state, component) => component[state].Process)
                        .ToArray()
                ),
            ];
            bool isRun =
                states[0].SequenceEqual(_network.Components)
                && run.Labels.Index()
                    .All(step =>
                        HasStep(
                            states[step.Index],
                            _synchronisation.Labels[step.Item],
                            states[step.Index + 1 < states.Count ? step.Index + 1 : run.Loop!.Value]
                        )
                    );
            Successors last = new(Words);
            NewExpander().Expand(run.States[^1], last);
            return isRun
                ? new ReplayedRun(run.Labels, last.Findings, _ => ToTrace(states, run))
                : throw new EvidenceException("a counterexample takes a step that the model does not have");
        });

    private T Exclusively<T>(Func<T> work) => _semantics.Signature.Exclusively(_budget, work);

    private bool HasStep(ProcessTerm[] from, Term label, ProcessTerm[] to)
    {
        if (to[0].Kind == ProcessKind.Gone)
        {
            return from.All(process => process.Kind == ProcessKind.Done);
        }

        // Those that change take part; of the others, as few as will do.
        List<int> changed = [.. Enumerable.Range(0, from.Length).Where(component => from[component] != to[component])];
        var steps = from.Select(
                (process, component) =>
                    _semantics.StepsOf(process).FindAll(step => step.IsOpen || step.Target() == to[component])
            )
            .ToList();
        Dictionary<int, ProcessStep> chosen = [];
        bool Try(int component, int idlers)
        {
            _budget.ThrowIfSpent();
            if (component == from.Length)
            {
                return idlers == 0
                    && chosen.Count > 0
                    && _network.Combine(chosen).Exists(step => Leads(step, chosen, label, to));
            }

            bool isChanged = changed.Contains(component);
            foreach (var step in isChanged || idlers > 0 ? steps[component] : [])
            {
                chosen[component] = step;
                if (Try(component + 1, isChanged ? idlers : idlers - 1))
                {
                    return true;
                }
            }

            chosen.Remove(component);
            return !isChanged && Try(component + 1, idlers);
        }

        return Enumerable.Range(0, from.Length - changed.Count + 1).Any(idlers => Try(0, idlers));
    }

    private bool Leads(ProcessStep step, Dictionary<int, ProcessStep> chosen, Term label, ProcessTerm[] to)
    {
        bool isFound = false;
        _semantics.ForEachInstance(
            step,
            () =>
                !(
                    isFound =
                        _semantics.LabelOf(step) == label && chosen.All(party => party.Value.Target() == to[party.Key])
                ),
            Enumerator.FullEffort
        );
        return isFound;
    }

    private Trace ToTrace(List<ProcessTerm[]> states, SpaceRun run)
    {
        List<string> names =
        [
            .. _network.Components.Select((process, i) => $"{process.Call?.Head.Name ?? "process"}[{i}]"),
        ];
        return Trace.OfActions([.. run.Labels.Select(NameOf)], run.Loop, position => new OrderedDictionary<
            string,
            string
        >(names.Zip(states[position], (name, process) => KeyValuePair.Create(name, $"{process}"))));
    }
}
