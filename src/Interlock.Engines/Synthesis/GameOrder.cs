using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis;

/// <summary>First variable orders for a game. No one order suits all, so several race.</summary>
internal static class GameOrder
{
    /// <summary>As a search meets them that starts at the bad step and takes the shallow operand of each gate first.</summary>
    public static List<Literal> ByDepth(Game game)
    {
        var (graph, registers) = (game.Netlist.Graph, game.Netlist.Registers.ToDictionary(register => register.Current.Node));
        int[] depths = new int[graph.Count];
        for (int node = 1; node < depths.Length; node++)
        {
            depths[node] = graph.IsGate(node) ? 1 + Math.Max(depths[graph.Left(node).Node], depths[graph.Right(node).Node]) : 0;
        }

        HashSet<int> seen = [0];
        List<Literal> order = [];
        Stack<Literal> pending = new([.. game.Netlist.Inputs, .. game.Netlist.Registers.Select(register => register.Current), game.Netlist.Constraint, game.Netlist.Bad]);
        while (pending.TryPop(out var literal))
        {
            if (seen.Add(literal.Node) && graph.IsGate(literal.Node))
            {
                var (left, right) = (graph.Left(literal.Node), graph.Right(literal.Node));
                pending.Push(depths[left.Node] > depths[right.Node] ? right : left);
                pending.Push(depths[left.Node] > depths[right.Node] ? left : right);
            }
            else if (!graph.IsGate(literal.Node) && !literal.IsConstant && seen.Add(~literal.Node))
            {
                order.Add(Literal.OfNode(literal.Node));
                pending.Push(registers.GetValueOrDefault(literal.Node)?.Next ?? Literal.False);
            }
        }

        return order;
    }
}
