using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>
/// The frames of <see cref="Ic3"/>, each with a solver. Frame 0 is the initial states, and frame k holds at least the
/// states that can be reached in k steps. A lemma is a cube that a frame excludes. Every lower frame excludes it too,
/// so it is stored only at the highest (Eén, Mishchenko and Brayton, FMCAD 2011).
/// </summary>
internal sealed class Frames(Netlist netlist, GateCovers covers, Budget budget) : IDisposable
{
    /// <summary>An estimate, for the memory budget.</summary>
    private const int BytesPerLemma = 128;

    /// <summary>
    /// A solver is rebuilt once it has this many more clauses than twice its live lemmas. Rebuilding sooner keeps
    /// queries fast, but loses what the solver has learnt more often.
    /// </summary>
    private const int StaleClauseSlack = 200;

    private readonly Register[] _registers = [.. netlist.Registers];
    private readonly List<List<Cube>> _lemmas = [];
    private readonly List<StepSolver> _solvers = [];
    private long _reservedBytes;

    /// <summary>The index of the last frame.</summary>
    public int Top => _lemmas.Count - 1;

    /// <summary>The lowest frame that has gained a lemma since this was last set.</summary>
    public int LowestChanged { get; set; } = 1;

    /// <summary>The solver for steps that start in a frame.</summary>
    public StepSolver this[int frame] => _solvers[frame];

    /// <summary>The lemmas for which a frame is the highest.</summary>
    public List<Cube> LemmasAt(int frame) => _lemmas[frame];

    /// <summary>All the lemmas that hold in a frame.</summary>
    public IEnumerable<Cube> LemmasFrom(int frame) => _lemmas.Skip(frame).SelectMany(lemmas => lemmas);

    /// <summary>A solver with no constraint and no frame.</summary>
    public StepSolver NewSolver() => new(netlist, _registers, covers, budget);

    public void AddFrame()
    {
        _lemmas.Add([]);
        _solvers.Add(NewSolver());
        LoadSolver(Top);
    }

    /// <summary>Whether a state literal is false in every initial state.</summary>
    public bool ContradictsInitial(int literal) =>
        _registers[Cube.RegisterOf(literal)].Initial == Cube.SaysClear(literal);

    public bool IntersectsInitial(int[] cube)
    {
        foreach (int literal in cube)
        {
            if (ContradictsInitial(literal))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>One of the lemmas stored at a frame that subsumes a cube, if there is any.</summary>
    public Cube? FindSubsuming(Cube cube, int frame)
    {
        foreach (var lemma in _lemmas[frame])
        {
            if (lemma.Subsumes(cube))
            {
                return lemma;
            }
        }

        return null;
    }

    /// <summary>Excludes a cube from a frame and all below it, and drops the lemmas that it subsumes.</summary>
    public void AddLemma(Cube lemma, int frame)
    {
        budget.Reserve(BytesPerLemma);
        _reservedBytes += BytesPerLemma;
        int lower = frame;
        for (; lower > 0; lower--)
        {
            // If the same lemma was stored here, this solver and all below it have its clause already.
            bool wasStoredHere = RemoveSubsumed(_lemmas[lower], lemma);
            if (wasStoredHere)
            {
                break;
            }

            _solvers[lower].Exclude(lemma.Literals);
        }

        _lemmas[frame].Add(lemma);
        LowestChanged = Math.Min(LowestChanged, lower + 1);
    }

    /// <summary>Replaces the solvers that are mostly filled with dropped lemmas.</summary>
    public void RebuildStaleSolvers()
    {
        int liveLemmas = 0;
        for (int frame = Top; frame > 0; frame--)
        {
            liveLemmas += _lemmas[frame].Count;
            if (_solvers[frame].Exclusions > StaleClauseSlack + (2 * liveLemmas))
            {
                _solvers[frame].Dispose();
                _solvers[frame] = NewSolver();
                LoadSolver(frame);
            }
        }
    }

    public void Dispose()
    {
        foreach (var solver in _solvers)
        {
            solver.Dispose();
        }

        budget.Release(_reservedBytes);
    }

    /// <summary>Removes the lemmas that a new one subsumes. True if one of them was equal to it.</summary>
    private static bool RemoveSubsumed(List<Cube> lemmas, Cube lemma)
    {
        bool hadEqual = false;
        for (int i = lemmas.Count - 1; i >= 0; i--)
        {
            if (lemma.Subsumes(lemmas[i]))
            {
                hadEqual |= lemma.Literals.Length == lemmas[i].Literals.Length;
                lemmas.RemoveAt(i);
            }
        }

        return hadEqual;
    }

    private void LoadSolver(int frame)
    {
        var solver = _solvers[frame];
        if (frame == 0)
        {
            foreach (var register in _registers)
            {
                solver.Require(register.Initial is bool value ? register.Current.NegatedIf(!value) : Literal.True);
            }
        }

        solver.Require(netlist.Constraint);
        foreach (var lemma in LemmasFrom(frame))
        {
            solver.Exclude(lemma.Literals);
        }
    }
}
