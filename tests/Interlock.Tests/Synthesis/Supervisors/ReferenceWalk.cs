using Interlock.Core.Circuits;
using Interlock.Core.Events;

namespace Interlock.Tests.Synthesis.Supervisors;

/// <summary>One call of a controller, and the line that a host should print after it.</summary>
/// <param name="Kind">"start", "event" or "input".</param>
/// <param name="Name">The event or the input.</param>
/// <param name="Values">By variable, the numbers that go with it.</param>
/// <param name="Expected">The status, the commands, and the number of each variable's value.</param>
internal sealed record HostCall(string Kind, string Name, Dictionary<string, int> Values, string Expected);

/// <summary>
/// A random walk on a closed loop's gates, which knows nothing of terms or code. It finds an event's successor by
/// trying both values of each latch that the event writes.
/// </summary>
internal sealed class ReferenceWalk(EventSupervisor supervisor, Dice dice)
{
    private readonly EventSystem _system = supervisor.ClosedLoop.System;
    private readonly AutomataNetwork _network = supervisor.ClosedLoop.Network;

    /// <summary>The latches that are set.</summary>
    private HashSet<Literal> _state = [];

    /// <summary>Some starts, of which the first and the last are accepted, and then reports of all kinds.</summary>
    public List<HostCall> Calls(IReadOnlyList<Signal> givenAtStart, int count)
    {
        List<HostCall> calls = [];
        var initial = _system.Circuit.Initial.Select(constraint => constraint.Holds).ToList();
        var first = Model.Parse(supervisor.ClosedLoop.Text, "loop.cif").Simulate(new() { Seed = 1, Steps = 1 });
        var values = first.Trace!.Steps[0].Values;
        foreach (var variable in _network.Variables)
        {
            _state = With(_state, variable, (int)(variable.Parse!(values[variable.Name])!.Value + variable.Type!.Low));
        }

        var known = _state;
        for (int attempt = 0; attempt <= 3; attempt++)
        {
            var wanted = attempt < 3 ? givenAtStart.Aggregate(known, WithRandomValue) : known;
            var given = givenAtStart.ToDictionary(variable => variable.Name, variable => ValueOf(wanted, variable));
            bool isInitial = AllHold(initial, wanted, wanted);
            if (isInitial || calls.Count > 0)
            {
                calls.Add(new HostCall("start", "", given, Answer(isInitial ? wanted : null)));
            }
        }

        calls.AddRange(Enumerable.Range(0, count).Select(_ => dice.OneIn(2) ? ReportEvent() : ReportInput()));
        return calls;
    }

    private static int ValueOf(HashSet<Literal> state, Signal variable) =>
        (int)variable.Type!.Low + variable.Bits.Select((bit, index) => state.Contains(bit) ? 1 << index : 0).Sum();

    private static HashSet<Literal> With(HashSet<Literal> state, Signal variable, int value) =>
        With(state, variable.Bits, value - (int)variable.Type!.Low);

    private static HashSet<Literal> With(HashSet<Literal> state, IReadOnlyList<Literal> bits, int code) =>
        [.. state.Except(bits), .. bits.Where((_, index) => ((code >> index) & 1) == 1)];

    private HashSet<Literal> WithRandomValue(HashSet<Literal> state, Signal variable) =>
        With(state, variable, dice.Between((int)variable.Type!.Low, (int)variable.Type.High));

    private HostCall ReportEvent()
    {
        int index = dice.Pick([.. Indices(controllable: false)]);
        return new HostCall("event", _network.Events[index].Name, [], Answer(Successor(index)));
    }

    private HostCall ReportInput()
    {
        int position = dice.Below(_network.Inputs.Count);
        var input = _network.Inputs[position];
        var type = input.Type!;
        int value = dice.Between((int)type.Low, (int)type.High + (type.Kind == SignalKind.Boolean ? 0 : 1));
        var after = With(_state, input, value);
        bool isAllowed = after.SetEquals(_state) || IsStep(_network.Events.Count + position, after);
        string expected = value > type.High ? Line(status: 2, []) : Answer(isAllowed ? after : null);
        return new HostCall("input", input.Name, new() { [input.Name] = value }, expected);
    }

    private IEnumerable<int> Indices(bool controllable) =>
        Enumerable
            .Range(0, _network.Events.Count)
            .Where(index => _network.Events[index].IsControllable == controllable);

    private string Answer(HashSet<Literal>? reached)
    {
        if (reached is null)
        {
            return Line(status: 1, []);
        }

        _state = reached;
        List<string> commands = [];
        while (Indices(controllable: true).Where(index => Successor(index) is not null).ToList() is [var first, ..])
        {
            commands.Add(_network.Events[first].Name);
            _state = Successor(first)!;
        }

        return Line(status: 0, commands);
    }

    private string Line(int status, List<string> commands) =>
        $"{status} [{string.Concat(commands.Select(command => command + ";"))}]"
        + string.Concat(_network.Variables.Select(variable => $" {ValueOf(_state, variable)}"));

    private HashSet<Literal>? Successor(int index)
    {
        var graph = _system.Circuit.Graph;
        Substitution inThisState = new(graph, LeafKinds.Current, latch => Literal.Of(_state.Contains(latch)));
        var process = _system.Circuit.Processes[index];
        var steps = graph.And(process.Constraints.Select(constraint => inThisState.Apply(constraint.Holds)));
        return Outcomes(steps, [.. process.Writes], _state).SingleOrDefault();
    }

    private IEnumerable<HashSet<Literal>> Outcomes(Literal steps, List<Latch> open, HashSet<Literal> state)
    {
        if (steps == Literal.False || open is not [var latch, .. var rest])
        {
            return steps == Literal.False ? [] : [state];
        }

        IEnumerable<HashSet<Literal>> Choosing(int bit)
        {
            Substitution chosen = new(_system.Circuit.Graph, LeafKinds.Next, leaf =>
                leaf == latch.Next ? Literal.Of(bit == 1) : leaf
            );
            return Outcomes(chosen.Apply(steps), rest, With(state, [latch.Current], bit));
        }

        return Choosing(0).Concat(Choosing(1));
    }

    private bool IsStep(int index, HashSet<Literal> after) =>
        AllHold(_system.Circuit.Processes[index].Constraints.Select(constraint => constraint.Holds), _state, after);

    private bool AllHold(IEnumerable<Literal> literals, HashSet<Literal> before, HashSet<Literal> after)
    {
        var graph = _system.Circuit.Graph;
        Valuation valuation = new(graph, leaf =>
            graph.Reads(leaf, LeafKinds.Next) ? after.Contains(graph.LatchOf(leaf).Current) : before.Contains(leaf)
        );
        return literals.All(literal => valuation[literal]);
    }
}
