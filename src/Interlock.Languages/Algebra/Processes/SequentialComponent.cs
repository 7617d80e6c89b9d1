using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Processes;

/// <summary>
/// The steps of a state as the network sees them: a label for each closed step, and each open step itself. Many
/// states have the same.
/// </summary>
internal sealed class Offer(int number, int component, List<ProcessStep> steps, object[] keys)
{
    /// <summary>Unique among all components.</summary>
    public int Number => number;

    public int Component => component;

    /// <summary>The steps of the first state that made this offer.</summary>
    public List<ProcessStep> Steps => steps;

    /// <summary>For each step, its label or, if it is open, the step itself.</summary>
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

/// <summary>
/// The states that one component has reached, by number. Any thread may read; changes need the model's lock.
/// </summary>
internal sealed class SequentialComponent(int index, OperationalSemantics semantics)
{
    /// <summary>An estimate of the memory that a step takes, for the budget.</summary>
    private const int BytesPerStep = 300;

    private readonly Dictionary<ProcessTerm, int> _numbers = [];
    private readonly Dictionary<object[], Offer> _offers = new(ArrayIdentityComparer.Comparer);
    private LocalState[] _states = new LocalState[16];

    public LocalState this[int number] => Volatile.Read(ref _states)[number];

    /// <summary>The number of a state. One that is new gets the next.</summary>
    public int NumberOf(ProcessTerm process)
    {
        if (_numbers.TryGetValue(process, out int number))
        {
            return number;
        }

        number = _numbers.Count;
        var states = _states;
        if (number == states.Length)
        {
            Array.Resize(ref states, 2 * number);
        }

        // The array is published last, so a reader finds it filled in.
        states[number] = new LocalState(process);
        _numbers[process] = number;
        Volatile.Write(ref _states, states);
        return number;
    }

    /// <summary>Works out a state's steps, unless another thread has, and gives its offer.</summary>
    public Offer Expand(LocalState state, Func<int> newOfferNumber)
    {
        if (state.Offer is { } known)
        {
            return known;
        }

        var steps = semantics.StepsOf(state.Process);
        object[] keys = [.. steps.Select(step => step.IsOpen ? step : (object)semantics.LabelOf(step))];
        semantics.Signature.Rewriter.Budget.Reserve((steps.Count + 1L) * BytesPerStep);
        state.Steps = steps;
        state.Targets = [.. steps.Select(_ => -1)];
        if (!_offers.TryGetValue(keys, out var offer))
        {
            offer = new Offer(newOfferNumber(), index, steps, keys);
            _offers[keys] = offer;
        }

        state.Offer = offer;
        return offer;
    }
}
