using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Languages;
using Interlock.Languages.Smv;

namespace Interlock.Tests.Engines;

/// <summary>The replay is what stands between an engine's bug and a wrong verdict, so it is given forged runs.</summary>
public sealed class EvidenceTests
{
    // Process 1 flips x, process 2 copies x to y, and process 0 does nothing. A state is written as its bits: x is 1, y is 2.
    private const string Text = """
        MODULE flip(x) ASSIGN next(x) := !x; FAIRNESS running
        MODULE copy(x, y) ASSIGN next(y) := x;
        MODULE main VAR x : boolean; y : boolean; p : process flip(x); q : process copy(x, y); INIT !x & !y
        """;

    [Theory]
    [InlineData("INVARSPEC !y", new[] { 0, 1, 3 }, new[] { 1, 2 }, null, 3)]
    [InlineData("INVARSPEC !x", new[] { 0, 1, 3 }, new[] { 1, 2 }, null, 2)]
    [InlineData("LTLSPEC F y", new[] { 0, 1 }, new[] { 1, 1 }, 0, 2)]
    [InlineData("LTLSPEC G F (!x & H !x)", new[] { 0, 1 }, new[] { 1, 1 }, 0, 2)]
    public void A_true_counterexample_is_accepted_and_cut(
        string property,
        int[] states,
        int[] processes,
        int? loop,
        int length
    ) => Assert.Equal(length, Verify(property, states, processes, loop).Steps.Count);

    [Theory]
    [InlineData("INVARSPEC !x", new[] { 1 }, new int[0], null, "initial state")]
    [InlineData("INVARSPEC !y", new[] { 0, 2 }, new[] { 2 }, null, "forbids")]
    [InlineData("INVARSPEC !y", new[] { 0, 3 }, new[] { 1 }, null, "changes what its process cannot")]
    [InlineData("INVARSPEC !y", new[] { 0, 1 }, new[] { 1 }, null, "does not break")]
    [InlineData("INVARSPEC !x", new[] { 0, 1 }, new int[0], null, "malformed")]
    [InlineData("LTLSPEC F x", new[] { 0 }, new[] { 0 }, 0, "not fair")]
    [InlineData("LTLSPEC F y", new[] { 0, 1 }, new[] { 1, 1 }, 1, "forbids")]
    [InlineData("LTLSPEC F y", new[] { 0, 1 }, new[] { 1 }, null, "does not break")]
    [InlineData("LTLSPEC F G O x", new[] { 0, 1 }, new[] { 1, 1 }, 0, "does not break")]
    [InlineData("SPEC EF y", new[] { 0, 1 }, new[] { 1, 1 }, 0, "does not break")]
    [InlineData("COMPASSION (x, y) LTLSPEC F y", new[] { 0, 1 }, new[] { 1, 1 }, 0, "not fair")]
    public void A_forged_counterexample_is_refused(
        string property,
        int[] states,
        int[] processes,
        int? loop,
        string complaint
    ) =>
        Assert.Contains(
            complaint,
            Assert.Throws<EvidenceException>(() => Verify(property, states, processes, loop)).Message,
            StringComparison.Ordinal
        );

    private static Trace Verify(string property, int[] states, int[] processes, int? loop)
    {
        var model = new SmvReader(
            new ReadRequest([new SourceText("model.smv", $"{Text} {property}")]),
            new DiagnosticBag(),
            new Budget()
        ).Read()!;
        var run = new CircuitRun(
            [
                .. states.Select(state =>
                    model
                        .Circuit.Latches.Where((_, bit) => (state >> bit & 1) != 0)
                        .Select(latch => latch.Current.Node)
                        .ToHashSet()
                ),
            ],
            [.. processes.Select(process => new CircuitStep(process, new HashSet<int>()))],
            loop
        );
        return Refutation.Verify(model.Circuit, model.Properties[0], new Counterexample(run, []), new Budget());
    }
}
