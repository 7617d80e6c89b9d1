using System.Runtime.InteropServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>The last step of a model that has ended: its label, and the first component's state after it.</summary>
internal readonly record struct TerminationStep(int Label, int FirstComponentState);

/// <summary>
/// A <see cref="Network"/> as a state space. A vector has 32 bits for each component: the number of its state. The
/// expanders of all threads share its tables, and each method here takes the model's lock to extend them.
/// </summary>
internal sealed class NetworkSpace : ActionSpace
{
    private readonly OperationalSemantics _semantics;
    private readonly Budget _budget;
    private readonly Network _network;
    private readonly Synchronisation _synchronisation;
    private int _offerCount;

    /// <summary>Creates the space. The caller has the model's lock.</summary>
    public NetworkSpace(OperationalSemantics semantics, ProcessExpr initial, SpaceRequest request, Budget budget)
    {
        semantics.Composition.KeepsReceiversOpen |= request.IsFinal;
        _semantics = semantics;
        _budget = budget;
        _network = new Network(semantics.Composition, semantics.Start(initial));
        Components = NewComponents();
        _synchronisation = new Synchronisation(semantics, _network, Components, request.SumBound);
    }

    public SequentialComponent[] Components { get; }

    public SynchronisationGroup EmptyGroup => _synchronisation.EmptyGroup;

    public override int Words => (Components.Length + 1) / 2;

    public override bool IsCutShort => _synchronisation.IsCutShort;

    public override Expander NewExpander() => new NetworkExpander(this);

    public DataTerm LabelOf(int label) => Exclusively(() => _synchronisation.Labels[label]);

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

        string? Rename(DataTerm term)
        {
            if (term == signature.Pool.True)
            {
                return "true";
            }

            return term == signature.Pool.False ? "false" : null;
        }

        return TermText.OfLabel(LabelOf(label), Rename);
    }

    public Offer OfferOf(int component, LocalState state) =>
        Exclusively(() => Components[component].Expand(state, () => _offerCount++));

    public SynchronisationGroup Join(SynchronisationGroup group, Offer offer) =>
        Exclusively(() => _synchronisation.Join(group, offer));

    /// <summary>The number of the state that a closed step leads to, which is noted for the next time.</summary>
    public int TargetOf(int component, LocalState state, int step)
    {
        int FindTarget()
        {
            int target = Components[component].NumberOf(state.Steps[step].Target());
            state.Targets[step] = target;
            return target;
        }

        return Exclusively(FindTarget);
    }

    /// <summary>
    /// As in mCRL2's own tools, a model that has ended says so with one last action. The other languages have none.
    /// </summary>
    public TerminationStep? Termination() =>
        _semantics.Calculus == Calculus.Mcrl2 ? Exclusively(NewTerminationStep) : null;

    /// <summary>Checks each step by the rules themselves, with none of the tables and none of the pruning.</summary>
    public override ReplayedRun Replay(SpaceRun run) => Exclusively(() => ReplayUnderLock(run));

    private T Exclusively<T>(Func<T> work) => _semantics.Signature.Exclusively(_budget, work);

    /// <summary>Each component numbers its initial state 0, so the initial vector is all zeros.</summary>
    private SequentialComponent[] NewComponents()
    {
        var components = new SequentialComponent[_network.Components.Count];
        for (int i = 0; i < components.Length; i++)
        {
            components[i] = new SequentialComponent(i, _semantics);
            components[i].NumberOf(_network.Components[i]);
        }

        return components;
    }

    private TerminationStep NewTerminationStep()
    {
        var signature = _semantics.Signature;
        var label = signature.Label([signature.Pool.Make(signature.ActionNamed("Terminate"))]);
        return new TerminationStep(_synchronisation.NumberOf(label), Components[0].NumberOf(_semantics.Terminated));
    }

    private ReplayedRun ReplayUnderLock(SpaceRun run)
    {
        List<ProcessTerm[]> states = [.. run.States.Select(vector => ProcessesIn(vector))];
        bool isRun = states[0].SequenceEqual(_network.Components);
        for (int i = 0; isRun && i < run.Labels.Count; i++)
        {
            var next = states[i + 1 < states.Count ? i + 1 : run.Loop!.Value];
            var label = _synchronisation.Labels[run.Labels[i]];
            isRun = new TransitionCheck(_semantics, _network, _budget, states[i], label, next).Holds();
        }

        Successors last = new(Words);
        NewExpander().Expand(run.States[^1], last);
        if (!isRun)
        {
            throw new EvidenceException("a counterexample takes a step that the model does not have");
        }

        return new ReplayedRun(run.Labels, last.Faults, _ => ToTrace(states, run));
    }

    private ProcessTerm[] ProcessesIn(ReadOnlySpan<ulong> vector)
    {
        int[] numbers = MemoryMarshal.Cast<ulong, int>(vector).ToArray();
        return [.. Components.Zip(numbers, (component, number) => component[number].Process)];
    }

    private Trace ToTrace(List<ProcessTerm[]> states, SpaceRun run)
    {
        List<string> names =
        [
            .. _network.Components.Select((process, i) => $"{process.Call?.Head.Name ?? "process"}[{i}]"),
        ];
        OrderedDictionary<string, string> ValuesAt(int position) =>
            new(names.Zip(states[position], (name, process) => KeyValuePair.Create(name, $"{process}")));

        return Trace.OfActions([.. run.Labels.Select(NameOf)], run.Loop, ValuesAt);
    }
}
