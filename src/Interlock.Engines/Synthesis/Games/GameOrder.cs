using Interlock.Core.Circuits;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Initial BDD variable orders for a game, from its gates. No one order suits all games, so several race.
/// </summary>
internal static class GameOrder
{
    /// <summary>
    /// The leaves as a depth-first search meets them. It starts at the bad step, takes the shallower operand of each
    /// gate first, and goes on from a register to its next-state function.
    /// </summary>
    public static List<Literal> DepthFirst(Game game)
    {
        var netlist = game.Netlist;
        var graph = netlist.Graph;
        var registers = netlist.Registers.ToDictionary(register => register.Current.Node);
        int[] depths = Depths(graph);
        HashSet<int> seen = [Literal.False.Node];
        List<Literal> order = [];
        Stack<Literal> pending = new([
            .. netlist.Inputs,
            .. netlist.Registers.Select(register => register.Current),
            netlist.Constraint,
            netlist.Bad,
        ]);
        while (pending.TryPop(out var literal))
        {
            int node = literal.Node;
            if (!seen.Add(node))
            {
                continue;
            }

            if (graph.IsGate(node))
            {
                var left = graph.Left(node);
                var right = graph.Right(node);
                bool isLeftDeeper = depths[left.Node] > depths[right.Node];
                pending.Push(isLeftDeeper ? right : left);
                pending.Push(isLeftDeeper ? left : right);
            }
            else
            {
                order.Add(Literal.OfNode(node));
                if (registers.TryGetValue(node, out var register))
                {
                    pending.Push(register.Next);
                }
            }
        }

        return order;
    }

    /// <summary>
    /// Each new leaf goes just after the last one that the search has come across, old or new (Fujii, Ootomo and
    /// Hori, ICCAD 1993). That interleaves the bits of words.
    /// </summary>
    public static List<Literal> Interleaved(Game game)
    {
        var graph = game.Netlist.Graph;
        var registers = game.Netlist.Registers.ToDictionary(register => register.Current.Node);
        int[] depths = Depths(graph);

        // For each visited node, the place in the order of the last leaf that was met below it.
        var lastLeaves = new LinkedListNode<Literal>?[graph.Count];
        LinkedList<Literal> order = new();
        var cursor = order.AddFirst(Literal.False);
        Queue<Literal> roots = new([game.Netlist.Bad, game.Netlist.Constraint, .. game.Objectives]);
        while (roots.TryDequeue(out var root))
        {
            Visit(root.Node);
            if (registers.TryGetValue(root.Node, out var register))
            {
                Visit(register.Next.Node);
            }
        }

        // The first entry only gave the cursor a place to start.
        return [.. order.Skip(1).Union(DepthFirst(game))];

        void Visit(int node)
        {
            if (node == Literal.False.Node)
            {
                return;
            }

            if (lastLeaves[node] is { } place)
            {
                cursor = place;
                return;
            }

            if (graph.IsGate(node))
            {
                int left = graph.Left(node).Node;
                int right = graph.Right(node).Node;
                bool isLeftDeeper = depths[left] > depths[right];
                Visit(isLeftDeeper ? left : right);
                Visit(isLeftDeeper ? right : left);
            }
            else
            {
                if (registers.ContainsKey(node))
                {
                    roots.Enqueue(Literal.OfNode(node));
                }

                cursor = order.AddAfter(cursor, Literal.OfNode(node));
            }

            lastLeaves[node] = cursor;
        }
    }

    /// <summary>
    /// Groups each input with the register that stores it. A set of states turns into one of inputs in a step back,
    /// and so keeps its shape.
    /// </summary>
    public static List<Literal[]> Grouped(Game game, List<Literal> order)
    {
        var graph = game.Netlist.Graph;
        var inputs = game.Netlist.Inputs.ToHashSet();
        var supports = game.Netlist.Registers.ToDictionary(
            register => register.Current,
            register => graph.Support(register.Next).FindAll(inputs.Contains)
        );
        var readerCounts = supports.Values.SelectMany(support => support).CountBy(input => input).ToDictionary();
        Dictionary<Literal, Literal> registerStoring = [];
        foreach (var (register, support) in supports)
        {
            // A register stores its only input, or else the only input that no other register reads.
            var stored = support.Count == 1 ? support : support.FindAll(input => readerCounts[input] == 1);
            if (stored.Count == 1)
            {
                registerStoring.TryAdd(stored[0], register);
            }
        }

        var groups = order.GroupBy(leaf => registerStoring.GetValueOrDefault(leaf, leaf));
        return [.. groups.Select(group => group.ToArray())];
    }

    private static int[] Depths(Aig graph)
    {
        int[] depths = new int[graph.Count];
        for (int node = 1; node < depths.Length; node++)
        {
            if (graph.IsGate(node))
            {
                depths[node] = 1 + Math.Max(depths[graph.Left(node).Node], depths[graph.Right(node).Node]);
            }
        }

        return depths;
    }
}
