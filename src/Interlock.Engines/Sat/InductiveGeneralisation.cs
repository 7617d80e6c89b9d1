using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>
/// Widens a cube that cannot be entered, by dropping literals for as long as that stays so (Bradley and Manna, FMCAD 2007). Where that
/// goes badly, the states that stand in the way are excluded first (Hassan, Bradley and Somenzi, FMCAD 2013).
/// </summary>
internal sealed class InductiveGeneralisation(Frames frames, int registers) : IDisposable
{
    private readonly StepSolver _lifter = frames.NewSolver();

    /// <summary>How often each register has been in a lemma of late.</summary>
    private readonly double[] _activity = new double[registers];
    private double _increment = 1;

    /// <summary>The cube, cut to the literals that matter, if no step from the frame below can enter it; else null.</summary>
    public int[]? Blocked(int[] cube, int frame, bool fromOutside = true, bool keepsScope = false)
    {
        var (solver, ordered) = (frames[frame - 1], ByActivity(cube));
        if (solver.CanEnter(ordered, fromOutside, keepsScope))
        {
            return null;
        }

        int[] core = Array.FindAll(ordered, solver.WasNeeded);
        return frames.MeetsStart(core) ? [.. core, Array.Find(ordered, frames.ExcludesStart)] : core;
    }

    /// <summary>The states like the one from which a frame's solver has just found a step into a cube or, with none, a bad step.</summary>
    public (Cube States, List<Literal> Inputs) Predecessors(int frame, int[]? target)
    {
        List<int> state = [];
        for (int literal = 0; literal < 2 * registers; literal += 2)
        {
            if (frames[frame].WasTrue(literal) is bool value)
            {
                state.Add(value ? literal : literal + 1);
            }
        }

        var inputs = frames[frame].Inputs();
        return (new Cube(_lifter.Lift(ByActivity([.. state]), inputs, target)), inputs);
    }

    /// <summary>Makes a lemma of a blocked cube, as wide and as high as it can be, and gives its frame.</summary>
    /// <param name="cube">The cube.</param>
    /// <param name="frame">Where it is blocked.</param>
    /// <param name="helpers">How many states that stand in the way may be excluded for each literal.</param>
    public int Exclude(int[] cube, int frame, int helpers)
    {
        cube = Widen(cube, frame, helpers);
        while (frame < frames.Top && Blocked(cube, frame + 1) is { } core)
        {
            (cube, frame) = (core, frame + 1);
        }

        Array.ForEach(cube, literal => _activity[literal >> 1] += _increment);
        if ((_increment /= 0.99) > 1e100)
        {
            for (int register = 0; register < registers; register++)
            {
                _activity[register] /= _increment;
            }

            _increment = 1;
        }

        frames.Add(new Cube(cube), frame);
        return frame;
    }

    public void Dispose() => _lifter.Dispose();

    /// <summary>The most active first.</summary>
    private int[] ByActivity(int[] cube)
    {
        long[] ranks = new long[cube.Length];
        for (int i = 0; i < cube.Length; i++)
        {
            ranks[i] = (~BitConverter.DoubleToInt64Bits(_activity[cube[i] >> 1]) & ~0xFFFFFFFFL) + cube[i];
        }

        Array.Sort(ranks);
        int[] ordered = new int[cube.Length];
        for (int i = 0; i < cube.Length; i++)
        {
            ordered[i] = (int)ranks[i];
        }

        return ordered;
    }

    private int[] Widen(int[] cube, int frame, int helpers)
    {
        // A lemma of the frame below is likely to be needed here too, so its literals are tried last (Xia et al., CAV 2023).
        var parent = frames.Covering(new Cube(cube), frame - 1);
        int[] order = ByActivity(cube);
        Array.Reverse(order);
        List<int> kept = [];
        bool keepsScope = false;
        foreach (
            int literal in parent is null
                ? order
                : [.. Array.FindAll(order, own => !parent.Has(own)), .. Array.FindAll(order, parent.Has)]
        )
        {
            if (Array.IndexOf(cube, literal) is >= 0 and int place)
            {
                int[]? smaller = Shrink(
                    [.. cube.AsSpan(0, place), .. cube.AsSpan(place + 1)],
                    frame,
                    kept,
                    helpers,
                    keepsScope
                );
                (cube, keepsScope) = (smaller ?? cube, smaller is null);
                if (smaller is null)
                {
                    kept.Add(literal);
                }
            }
        }

        return cube;
    }

    /// <summary>The largest part of a cube that is blocked and has all the kept literals, if there is one.</summary>
    private int[]? Shrink(int[] cube, int frame, List<int> kept, int helpers, bool keepsScope)
    {
        for (int helped = 0; !frames.MeetsStart(cube); keepsScope = true)
        {
            if (Blocked(cube, frame, keepsScope: keepsScope) is { } core)
            {
                return core;
            }

            var solver = frames[frame - 1];
            int[] shared = Array.FindAll(cube, literal => solver.WasTrue(literal) == true);
            if (
                helped < helpers
                && frame > 1
                && Predecessors(frame - 1, cube).States.Literals is var obstacle
                && !frames.MeetsStart(obstacle)
                && Blocked(obstacle, frame - 1) is { } blocked
            )
            {
                Exclude(blocked, frame - 1, 0);
                helped++;
                continue;
            }

            foreach (int literal in kept)
            {
                if (Array.IndexOf(cube, literal) >= 0 && Array.IndexOf(shared, literal) < 0)
                {
                    return null;
                }
            }

            (cube, helped) = (shared, 0);
        }

        return null;
    }
}
