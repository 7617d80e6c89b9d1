using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Engines.Evidence.Checkers;
using Interlock.Engines.Explicit.Graphs;

namespace Interlock.Engines.Explicit.Equivalence;

/// <summary>Decides whether one state simulates another, as a game on the pairs that they reach: the refuter takes a step, and the verifier must match it.</summary>
internal sealed class SimulationGame(Lts lts, Budget budget)
{
    private const int NoStep = -1;
    private const int BytesPerVertex = 120;

    private readonly Dictionary<(int, int, int), int> _numbers = [];
    private readonly List<(int Own, int Other, int Label)> _vertices = [];
    private readonly Dictionary<int, HmlFormula> _formulas = [];

    /// <summary>A formula that is true of the implementation and false of the specification, or null if that simulates it.</summary>
    public HmlFormula? Refute(int implementation, int specification)
    {
        LtsBuilder builder = new(budget);
        for (VertexOf(implementation, specification, NoStep); builder.States < _vertices.Count; builder.EndState())
        {
            var (own, other, pending) = _vertices[builder.States];
            foreach (
                var (target, label) in pending != NoStep ? lts[other, pending]
                : own == other ? default
                : lts[own]
            )
            {
                builder.Add(0, pending == NoStep ? VertexOf(target, other, label) : VertexOf(own, target, NoStep));
            }
        }

        var graph = builder.Build([]);
        ParityGame game = new(
            graph,
            vertex => _vertices[vertex].Label == NoStep ? Player.Refuter : Player.Verifier,
            _ => ModalNode.NoFixpoint,
            budget,
            () => StronglyConnectedComponents.Members(new int[graph.States], 1)
        );
        HmlFormula Why(int vertex) =>
            _formulas.TryGetValue(vertex, out var known)
                ? known
                : _formulas[vertex] = new HmlFormula(
                    HmlOperator.Step,
                    _vertices[game.ChoiceAt(vertex)].Label,
                    HmlFormula.All(graph[game.ChoiceAt(vertex)].ToArray().Select(answer => Why(answer.Target)))
                );
        return game.WinnerOf(0) == Player.Refuter ? Why(0) : null;
    }

    private int VertexOf(int own, int other, int label)
    {
        if (_numbers.TryAdd((own, other, label), _vertices.Count))
        {
            budget.Reserve(BytesPerVertex);
            _vertices.Add((own, other, label));
        }

        return _numbers[(own, other, label)];
    }
}
