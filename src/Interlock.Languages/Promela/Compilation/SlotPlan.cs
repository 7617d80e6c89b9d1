using System.Collections.Immutable;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Which types of process each pid has room for. <c>run</c> makes that undecidable, so it starts as a guess from a few
/// random runs, and is widened, ever more generously, whenever a search meets a process that does not fit.
/// </summary>
internal sealed record SlotPlan(ImmutableList<ImmutableHashSet<ProcessType>> Slots, int Misses = 0)
{
    private const int Walks = 4;
    private const int StepsInWalk = 400;

    public static SlotPlan Guess(Interpreter interpreter)
    {
        SlotPlan plan = new([.. interpreter.Program.Active.Select(type => (ImmutableHashSet<ProcessType>)[type])]);
        var spawning = Spawning(interpreter.Program);
        Random random = new(1);
        for (int walk = 0; walk < Walks; walk++)
        {
            var (world, before) = (interpreter.Initial, plan);
            for (
                int step = 0;
                step < StepsInWalk
                    && world.Processes.FindAll(process => spawning.Contains(process.At)) is { Count: > 0 } parents;
                step++
            )
            {
                // The parents go first half the time, which gives the most processes at once.
                var moves =
                    walk % 2 == 0
                        ? interpreter
                            .Moves(world, parents[random.Next(parents.Count)].Pid, timeout: false)
                            .FindAll(move => move.Kind == MoveKind.Taken)
                        : [];
                moves =
                    moves.Count > 0
                        ? moves
                        : interpreter.Moves(world, out _).FindAll(move => move.Kind == MoveKind.Taken);
                if (moves.Count == 0)
                {
                    break;
                }

                world = moves[random.Next(moves.Count)].After;
                plan = world.Processes.Aggregate(plan, (wider, process) => wider.With(process.Pid, process.Type));
            }

            if (ReferenceEquals(plan, before))
            {
                break;
            }
        }

        return plan;
    }

    /// <summary>The locations from which a process can still start another.</summary>
    public static HashSet<Location> Spawning(PromelaProgram program)
    {
        var all = program.ProcessTypes.SelectMany(type => type.Locations).ToList();
        var found = all.FindAll(location =>
            location.Transitions.Exists(step => step.Command.Reads.Any(term => term is Spawn))
        );
        HashSet<Location> spawning = [.. found];
        var sources = all.SelectMany(from => from.Transitions.Select(step => (From: from, step.Target)))
            .ToLookup(edge => edge.Target, edge => edge.From);
        for (int i = 0; i < found.Count; i++)
        {
            found.AddRange(sources[found[i]].Where(spawning.Add));
        }

        return spawning;
    }

    public SlotPlan Widen(int pid, ProcessType type)
    {
        int reach = Misses < 2 ? 0 : 1 << Math.Min(Misses - 2, 8),
            first = Math.Max(0, pid - reach),
            last = Math.Min(PromelaProgram.MostProcesses - 1, pid + reach);
        return Enumerable.Range(first, last - first + 1).Aggregate(this, (plan, slot) => plan.With(slot, type)) with
        {
            Misses = Misses + 1,
        };
    }

    private SlotPlan With(int pid, ProcessType type) =>
        pid >= Slots.Count ? this with { Slots = Slots.Add([type]) }
        : Slots[pid].Contains(type) ? this
        : this with { Slots = Slots.SetItem(pid, Slots[pid].Add(type)) };
}
