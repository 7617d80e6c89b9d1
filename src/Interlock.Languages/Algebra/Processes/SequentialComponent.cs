using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>The steps of a state as the network sees them: a label for each closed step, and each open step itself. Many states have the same.</summary>
internal sealed class Offer(int number, int component, List<ProcessStep> steps, object[] keys)
{
    /// <summary>Unique among all components.</summary>
    public int Number => number;

    public int Component => component;

    /// <summary>The steps of the first state that made this offer.</summary>
    public List<ProcessStep> Steps => steps;

    public object[] Keys => keys;
}

/// <summary>A state of one component.</summary>
internal sealed class LocalState(ProcessTerm process)
{
    public ProcessTerm Process => process;

    public List<ProcessStep> Steps { get; set; } = [];

    /// <summary>For each closed step the number of its target, or -1 until it is first taken.</summary>
    public int[] Targets { get; set; } = [];

    /// <summary>Null until its steps are known. It is set last, so a thread that sees it sees them.</summary>
    public Offer? Offer
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }
}

/// <summary>The states that one component has reached, by number. Any thread may read; changes need the model's lock.</summary>
internal sealed class SequentialComponent(int index, OperationalSemantics semantics)
{
    private const int BytesPerStep = 300;

    private readonly Dictionary<ProcessTerm, int> _numbers = [];
    private readonly Dictionary<object[], Offer> _offers = new(ArrayIdentityComparer.Comparer);
    private LocalState[] _states = new LocalState[16];

    public LocalState this[int number] => Volatile.Read(ref _states)[number];

    public int NumberOf(ProcessTerm process)
    {
        if (!_numbers.TryGetValue(process, out int number))
        {
            var states = (number = _numbers.Count) < _states.Length ? _states : [.. _states, .. new LocalState[number]];
            (states[number], _numbers[process]) = (new LocalState(process), number);
            Volatile.Write(ref _states, states);
        }

        return number;
    }

    public Offer Expand(LocalState state, Func<int> newOfferNumber)
    {
        if (state.Offer is null)
        {
            var steps = semantics.StepsOf(state.Process);
            object[] keys = [.. steps.Select(step => step.IsOpen ? step : (object)semantics.LabelOf(step))];
            semantics.Signature.Rewriter.Budget.Reserve((steps.Count + 1L) * BytesPerStep);
            (state.Steps, state.Targets) = (steps, [.. steps.Select(_ => -1)]);
            state.Offer = _offers.TryGetValue(keys, out var offer)
                ? offer
                : _offers[keys] = new Offer(newOfferNumber(), index, steps, keys);
        }

        return state.Offer;
    }
}
