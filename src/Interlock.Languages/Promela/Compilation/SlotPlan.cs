using System.Collections.Immutable;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Which proctypes each pid has room for in a state vector. With <c>run</c>, only a search can tell that. So the plan
/// starts as a guess from a few random walks, and is widened whenever a search meets a process that does not fit.
/// </summary>
/// <param name="Slots">By pid.</param>
/// <param name="TimesWidened">How often a search has outgrown the plan.</param>
internal sealed record SlotPlan(ImmutableList<ImmutableHashSet<ProcessType>> Slots, int TimesWidened = 0)
{
    // More and longer walks delay each first search, and make it less likely that it has to start again.
    private const int MostWalks = 4;
    private const int MostStepsPerWalk = 400;

    /// <summary>
    /// This many widenings add only the room that was missed, which keeps the vector short. Later ones add room at
    /// ever more pids around it, which keeps the restarts few.
    /// </summary>
    private const int ExactWidenings = 2;

    /// <summary>A margin of two to this power covers all pids.</summary>
    private const int LargestMarginExponent = 8;

    public static SlotPlan Guess(Interpreter interpreter)
    {
        SlotPlan plan = new([.. interpreter.Program.Active.Select(type => ImmutableHashSet.Create(type))]);
        var spawning = SpawningLocations.Find(interpreter.Program);

        // The seed is fixed, so that a model always gets the same layout.
        Random random = new(1);
        for (int walk = 0; walk < MostWalks; walk++)
        {
            // Half the walks let the parents go first, which gives the most processes at once.
            var widened = plan.WidenByWalk(interpreter, spawning, random, prefersParents: walk % 2 == 0);
            if (ReferenceEquals(widened, plan))
            {
                break;
            }

            plan = widened;
        }

        return plan;
    }

    public bool HasRoom(int pid, ProcessType type) => pid < Slots.Count && Slots[pid].Contains(type);

    /// <summary>The plan after a search has found no room for a proctype at a pid.</summary>
    public SlotPlan Widen(int pid, ProcessType type)
    {
        int exponent = Math.Min(TimesWidened - ExactWidenings, LargestMarginExponent);
        int margin = exponent < 0 ? 0 : 1 << exponent;
        int first = Math.Max(0, pid - margin);
        int last = Math.Min(PromelaProgram.MostProcesses - 1, pid + margin);
        var plan = this;
        for (int slot = first; slot <= last; slot++)
        {
            plan = plan.WithRoom(slot, type);
        }

        return plan with
        {
            TimesWidened = TimesWidened + 1,
        };
    }

    /// <summary>Makes room for all that one random walk meets. It gives this very plan if there was room.</summary>
    private SlotPlan WidenByWalk(
        Interpreter interpreter,
        HashSet<Location> spawning,
        Random random,
        bool prefersParents
    )
    {
        static bool IsTaken(Move move) => move.Kind == MoveKind.Taken;

        var plan = this;
        var state = interpreter.Initial;
        for (int step = 0; step < MostStepsPerWalk; step++)
        {
            var parents = state.Processes.FindAll(process => spawning.Contains(process.At));
            if (parents.Count == 0)
            {
                break;
            }

            List<Move> moves = [];
            if (prefersParents)
            {
                var parent = parents[random.Next(parents.Count)];
                moves = interpreter.MovesOf(state, parent.Pid, timeout: false).FindAll(IsTaken);
            }

            if (moves.Count == 0)
            {
                moves = interpreter.AllMoves(state, out _).FindAll(IsTaken);
            }

            if (moves.Count == 0)
            {
                break;
            }

            state = moves[random.Next(moves.Count)].After;
            foreach (var process in state.Processes)
            {
                plan = plan.WithRoom(process.Pid, process.Type);
            }
        }

        return plan;
    }

    private SlotPlan WithRoom(int pid, ProcessType type)
    {
        if (HasRoom(pid, type))
        {
            return this;
        }

        // Pids are given out in order, so a new one is the next.
        var slots = pid < Slots.Count ? Slots.SetItem(pid, Slots[pid].Add(type)) : Slots.Add([type]);
        return this with { Slots = slots };
    }
}
