using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>First variable orders for a game. No one order suits all, so several race.</summary>
internal static class GameOrder
{
    /// <summary>As a search meets them that starts at the bad step and takes the shallow operand of each gate first.</summary>
    public static List<Literal> ByDepth(Game game)
    {
        var (graph, registers) = (
            game.Netlist.Graph,
            game.Netlist.Registers.ToDictionary(register => register.Current.Node)
        );
        int[] depths = Depths(graph);
        HashSet<int> seen = [0];
        List<Literal> order = [];
        Stack<Literal> pending = new([
            .. game.Netlist.Inputs,
            .. game.Netlist.Registers.Select(register => register.Current),
            game.Netlist.Constraint,
            game.Netlist.Bad,
        ]);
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

    /// <summary>Each new leaf goes just after the last one that the search has come across, old or new (Fujii, Ootomo and Hori, ICCAD 1993). That interleaves words.</summary>
    public static List<Literal> Interleaved(Game game)
    {
        var (graph, registers) = (
            game.Netlist.Graph,
            game.Netlist.Registers.ToDictionary(register => register.Current.Node)
        );
        var (depths, anchors, order) = (
            Depths(graph),
            new LinkedListNode<Literal>?[graph.Count],
            new LinkedList<Literal>()
        );
        var cursor = order.AddFirst(Literal.False);
        Queue<Literal> roots = new([game.Netlist.Bad, game.Netlist.Constraint, game.Goal, .. game.Assumptions]);
        void Visit(int node)
        {
            if (node > 0 && anchors[node] is null && graph.IsGate(node))
            {
                var (left, right) = (graph.Left(node).Node, graph.Right(node).Node);
                Visit(depths[left] > depths[right] ? left : right);
                Visit(depths[left] > depths[right] ? right : left);
                anchors[node] = cursor;
            }
            else if (node > 0 && anchors[node] is null && registers.ContainsKey(node))
            {
                roots.Enqueue(Literal.OfNode(node));
            }

            cursor = node == 0 ? cursor : anchors[node] ??= order.AddAfter(cursor, Literal.OfNode(node));
        }

        while (roots.TryDequeue(out var root))
        {
            Visit(root.Node);
            Visit(registers.GetValueOrDefault(root.Node)?.Next.Node ?? 0);
        }

        return [.. order.Skip(1).Union(ByDepth(game))];
    }

    /// <summary>Joins each input to the register that stores it. A set of states turns into one of inputs in a step back, and so keeps its shape.</summary>
    public static List<Literal[]> Grouped(Game game, List<Literal> order)
    {
        var (graph, inputs) = (game.Netlist.Graph, game.Netlist.Inputs.ToHashSet());
        var supports = game.Netlist.Registers.ToDictionary(
            register => register.Current,
            register => graph.Support(register.Next).FindAll(inputs.Contains)
        );
        var readers = supports.Values.SelectMany(support => support).CountBy(input => input).ToDictionary();
        Dictionary<Literal, Literal> stores = [];
        foreach (var (register, support) in supports)
        {
            _ =
                (support.Count == 1 ? support : support.FindAll(input => readers[input] == 1)) is [var only]
                && stores.TryAdd(only, register);
        }

        return [.. order.GroupBy(leaf => stores.GetValueOrDefault(leaf, leaf)).Select(group => group.ToArray())];
    }

    private static int[] Depths(Aig graph)
    {
        int[] depths = new int[graph.Count];
        for (int node = 1; node < depths.Length; node++)
        {
            depths[node] = graph.IsGate(node)
                ? 1 + Math.Max(depths[graph.Left(node).Node], depths[graph.Right(node).Node])
                : 0;
        }

        return depths;
    }
}
