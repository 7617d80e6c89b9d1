using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Evidence.Refuting;
using Interlock.Languages;
using Interlock.Languages.Smv;

namespace Interlock.Tests.Engines;

/// <summary>The replay stands between an engine's bug and a wrong verdict, so it is given forged runs.</summary>
public sealed class EvidenceTests
{
    /// <summary>
    /// Process 1 flips x, process 2 copies x to y, and process 0 does nothing. The tests write a state as a number, in
    /// which x counts 1 and y counts 2.
    /// </summary>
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
    )
    {
        var refusal = Assert.Throws<EvidenceException>(() => Verify(property, states, processes, loop));
        Assert.Contains(complaint, refusal.Message, StringComparison.Ordinal);
    }

    private static Trace Verify(string property, int[] states, int[] processes, int? loop)
    {
        ReadRequest request = new([new SourceText("model.smv", $"{Text} {property}")]);
        var model = new SmvReader(request, new DiagnosticBag(), new Budget()).Read()!;

        HashSet<int> LatchesSetIn(int state) =>
            [.. model.Circuit.Latches.Where((_, bit) => ((state >> bit) & 1) != 0).Select(latch => latch.Current.Node)];

        var moves = processes.Select(process => new CircuitStep(process, Inputs: new HashSet<int>()));
        CircuitRun run = new([.. states.Select(LatchesSetIn)], [.. moves], loop);
        return CircuitRefutation.Verify(
            model.Circuit,
            model.Properties[0],
            new Counterexample(run, Claims: []),
            new Budget()
        );
    }
}
