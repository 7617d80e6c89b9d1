using Interlock.Core.Circuits;
using Interlock.Core.Observers;

namespace Interlock.Tests.Languages.Psl;

public sealed class ObserverTests
{
    private readonly Aig _graph = new();

    [Fact]
    public void A_clause_is_not_made_where_a_subset_of_it_is_required_too()
    {
        var a = NextInput();
        var b = NextInput();

        // The empty clause and {a}, but not {a, b}.
        Assert.Equal(2, ClauseAutomaton.Build(_graph, a & (a | b), new HashSet<int>())!.Count);
    }

    [Fact]
    public void A_clause_is_kept_where_its_subset_is_required_only_sometimes()
    {
        var a = NextInput();
        var b = NextInput();
        var sometimesA = Obligation.Of(_graph.AddInput()) | a;
        Assert.Equal(3, ClauseAutomaton.Build(_graph, sometimesA & (a | b), new HashSet<int>())!.Count);
    }

    [Fact]
    public void An_attempt_is_dropped_while_another_one_subsumes_it()
    {
        // In the second cycle the first attempt requires {a}, and the second {a, b}.
        var a = NextInput();
        var b = NextInput();
        var obligation = Obligation.Next(a) & Obligation.Next(a | b);
        ObserverLatches observer = new(_graph);
        DeterministicObserver.Build(observer, obligation, new HashSet<int>());
        CircuitProcess process = new("", _graph.AddRunningFlag(), [], []);
        var circuit = observer.Attach(
            new Circuit
            {
                Graph = _graph,
                Latches = [],
                Initial = [],
                Processes = [process],
            }
        );

        WordLevel.RandomSimulation run = new(circuit, new Dice(1));
        run.Step();
        Assert.Equal(2, circuit.Latches.Count(latch => run.Now[latch.Current]));
        run.Step();
        Assert.Equal(1, circuit.Latches.Count(latch => run.Now[latch.Current]));
    }

    private Obligation NextInput() => Obligation.Next(Obligation.Of(_graph.AddInput()));
}
