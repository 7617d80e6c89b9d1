using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>States, each of which the same inputs take into some target.</summary>
internal readonly record struct Predecessor(Cube States, List<Literal> Inputs);

/// <summary>
/// Makes the lemmas of <see cref="Ic3"/>. A cube is blocked at a frame if it has no initial state and no step from the
/// frame below enters it. Literals are dropped from it for as long as that stays so (MIC; Bradley and Manna, FMCAD
/// 2007). Where that goes badly, the states that stand in the way, the counterexamples to generalisation (CTGs), are
/// blocked first (Hassan, Bradley and Somenzi, FMCAD 2013).
/// </summary>
internal sealed class InductiveGeneralisation(Frames frames, int registerCount) : IDisposable
{
    /// <summary>The weight of a lemma against the next. Nearer to 1, the order of literals is steadier.</summary>
    private const double ActivityDecay = 0.99;

    /// <summary>Activities are scaled down at this point, well before they overflow.</summary>
    private const double LargestIncrement = 1e100;

    private readonly StepSolver _liftingSolver = frames.NewSolver();

    /// <summary>How often each register has been in a lemma of late.</summary>
    private readonly double[] _activity = new double[registerCount];

    private double _increment = 1;

    /// <summary>
    /// If no step from the frame below can enter a cube, the literals of it that are needed for that. Otherwise null,
    /// and that frame's solver holds such a step.
    /// </summary>
    /// <param name="cube">A cube with no initial state.</param>
    /// <param name="frame">Where it is to be blocked.</param>
    /// <param name="fromOutside">Only steps from outside the cube count, which is relative induction.</param>
    /// <param name="keepsScope">The query is much like the last one to that solver.</param>
    public int[]? TryBlock(int[] cube, int frame, bool fromOutside = true, bool keepsScope = false)
    {
        var solver = frames[frame - 1];
        int[] ordered = MostActiveFirst(cube);
        if (solver.CanEnter(ordered, fromOutside, keepsScope))
        {
            return null;
        }

        // A lemma must exclude no initial state, so the core may need one literal back.
        int[] core = Array.FindAll(ordered, solver.IsInCore);
        return frames.IntersectsInitial(core) ? [.. core, Array.Find(ordered, frames.ContradictsInitial)] : core;
    }

    /// <summary>
    /// After a frame's solver has found a step into a cube or, with none, a bad step: its source, widened to other
    /// states in which the same inputs do the same.
    /// </summary>
    public Predecessor LiftPredecessor(int frame, int[]? target)
    {
        var solver = frames[frame];
        List<int> state = [];
        for (int literal = 0; literal < 2 * registerCount; literal += 2)
        {
            if (solver.ValueInSource(literal) is bool value)
            {
                state.Add(value ? literal : literal + 1);
            }
        }

        var inputs = solver.Inputs();
        int[] lifted = _liftingSolver.Lift(MostActiveFirst([.. state]), inputs, target);
        return new Predecessor(new Cube(lifted), inputs);
    }

    /// <summary>Makes a lemma of a blocked cube, as wide and as high as it can be, and gives its frame.</summary>
    /// <param name="cube">The cube.</param>
    /// <param name="frame">Where it is blocked.</param>
    /// <param name="mostCtgs">How many CTGs in a row may be blocked in order to drop a literal.</param>
    public int LearnLemma(int[] cube, int frame, int mostCtgs)
    {
        cube = DropLiterals(cube, frame, mostCtgs);
        while (frame < frames.Top && TryBlock(cube, frame + 1) is { } core)
        {
            cube = core;
            frame++;
        }

        BumpActivity(cube);
        frames.AddLemma(new Cube(cube), frame);
        return frame;
    }

    public void Dispose() => _liftingSolver.Dispose();

    private static bool LosesAny(List<int> required, int[] before, int[] after)
    {
        foreach (int literal in required)
        {
            if (Array.IndexOf(before, literal) >= 0 && Array.IndexOf(after, literal) < 0)
            {
                return true;
            }
        }

        return false;
    }

    private void BumpActivity(int[] cube)
    {
        foreach (int literal in cube)
        {
            _activity[Cube.RegisterOf(literal)] += _increment;
        }

        // Raising the increment has the effect of letting all earlier activity decay.
        _increment /= ActivityDecay;
        if (_increment > LargestIncrement)
        {
            for (int register = 0; register < registerCount; register++)
            {
                _activity[register] /= _increment;
            }

            _increment = 1;
        }
    }

    private int[] MostActiveFirst(int[] cube)
    {
        // The bits of a positive double sort as its value does. So a key has the inverted activity in its upper half
        // and the literal in its lower, and the sort needs no comparer.
        const long UpperHalf = ~0xFFFFFFFFL;
        long[] keys = new long[cube.Length];
        for (int i = 0; i < cube.Length; i++)
        {
            long activityBits = BitConverter.DoubleToInt64Bits(_activity[Cube.RegisterOf(cube[i])]);
            keys[i] = (~activityBits & UpperHalf) + cube[i];
        }

        Array.Sort(keys);
        int[] ordered = new int[cube.Length];
        for (int i = 0; i < cube.Length; i++)
        {
            ordered[i] = (int)keys[i];
        }

        return ordered;
    }

    /// <summary>The papers' MIC: tries once to drop each literal of a blocked cube.</summary>
    private int[] DropLiterals(int[] cube, int frame, int mostCtgs)
    {
        List<int> required = [];
        bool lastTryFailed = false;
        foreach (int literal in DropOrder(cube, frame))
        {
            // An earlier core may have dropped it already.
            int index = Array.IndexOf(cube, literal);
            if (index < 0)
            {
                continue;
            }

            int[] candidate = [.. cube.AsSpan(0, index), .. cube.AsSpan(index + 1)];
            int[]? blocked = Down(candidate, frame, required, mostCtgs, keepsScope: lastTryFailed);
            lastTryFailed = blocked is null;
            if (blocked is null)
            {
                required.Add(literal);
            }
            else
            {
                cube = blocked;
            }
        }

        return cube;
    }

    /// <summary>
    /// The least active literals first. A lemma of the frame below is likely to be needed here too, so its literals
    /// are tried last (Xia et al., CAV 2023).
    /// </summary>
    private int[] DropOrder(int[] cube, int frame)
    {
        var parent = frames.FindSubsuming(new Cube(cube), frame - 1);
        int[] order = MostActiveFirst(cube);
        Array.Reverse(order);
        if (parent is null)
        {
            return order;
        }

        return [.. Array.FindAll(order, literal => !parent.Has(literal)), .. Array.FindAll(order, parent.Has)];
    }

    /// <summary>
    /// The papers' "down": a blocked cube made of some literals of another; null if there is none, or if it would
    /// lack a literal that is known to be required.
    /// </summary>
    private int[]? Down(int[] cube, int frame, List<int> required, int mostCtgs, bool keepsScope)
    {
        int ctgCount = 0;
        while (!frames.IntersectsInitial(cube))
        {
            if (TryBlock(cube, frame, keepsScope: keepsScope) is { } core)
            {
                return core;
            }

            keepsScope = true;

            // A blocked cube that holds this one must also hold the state that enters it, unless that state is
            // blocked itself. The join is read first, since blocking a CTG overwrites the solver's assignment.
            var solver = frames[frame - 1];
            int[] join = Array.FindAll(cube, literal => solver.ValueInSource(literal) == true);
            if (ctgCount < mostCtgs && frame > 1 && TryBlockCtg(cube, frame - 1))
            {
                ctgCount++;
                continue;
            }

            if (LosesAny(required, cube, join))
            {
                return null;
            }

            cube = join;
            ctgCount = 0;
        }

        return null;
    }

    /// <summary>Tries to exclude from a frame the state from which its solver has just entered a cube.</summary>
    private bool TryBlockCtg(int[] cube, int frame)
    {
        int[] ctg = LiftPredecessor(frame, cube).States.Literals;
        if (frames.IntersectsInitial(ctg) || TryBlock(ctg, frame) is not { } core)
        {
            return false;
        }

        LearnLemma(core, frame, mostCtgs: 0);
        return true;
    }
}
