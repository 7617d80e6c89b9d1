using Interlock.Core;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Sat;

/// <summary>
/// IC3's sets of states. Frame 0 is the initial states, and frame k has all that can be reached in k steps. A lemma is a cube that a
/// frame excludes; it is kept at the highest such frame (Eén, Mishchenko and Brayton, FMCAD 2011).
/// </summary>
internal sealed class Frames(Netlist netlist, GateCovers covers, Budget budget) : IDisposable
{
    private const int BytesPerLemma = 128;

    private readonly Register[] _registers = [.. netlist.Registers];
    private readonly List<List<Cube>> _lemmas = [];
    private readonly List<StepSolver> _solvers = [];
    private long _reserved;

    /// <summary>The index of the last frame.</summary>
    public int Top => _lemmas.Count - 1;

    /// <summary>The lowest frame that has gained a lemma since this was last set.</summary>
    public int LowestChanged { get; set; } = 1;

    public StepSolver this[int frame] => _solvers[frame];

    public List<Cube> LemmasAt(int frame) => _lemmas[frame];

    public IEnumerable<Cube> LemmasFrom(int frame) => _lemmas.Skip(frame).SelectMany(lemmas => lemmas);

    /// <summary>A solver with no constraint and no frame.</summary>
    public StepSolver NewSolver() => new(netlist, _registers, covers, budget);

    public void Extend()
    {
        _lemmas.Add([]);
        _solvers.Add(NewSolver());
        Load(Top);
    }

    public bool ExcludesStart(int literal) => _registers[literal >> 1].Initial == ((literal & 1) != 0);

    public bool MeetsStart(int[] cube)
    {
        foreach (int literal in cube)
        {
            if (ExcludesStart(literal))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A lemma of one frame that covers a cube.</summary>
    public Cube? Covering(Cube cube, int frame)
    {
        foreach (var lemma in _lemmas[frame])
        {
            if (lemma.Covers(cube))
            {
                return lemma;
            }
        }

        return null;
    }

    /// <summary>Excludes a cube from a frame and all below it, and drops the lemmas that it covers.</summary>
    public void Add(Cube lemma, int frame)
    {
        budget.Reserve(BytesPerLemma);
        _reserved += BytesPerLemma;
        int lowest = frame;
        for (bool isKnownBelow = false; lowest > 0; lowest--)
        {
            var lemmas = _lemmas[lowest];
            for (int i = lemmas.Count - 1; i >= 0; i--)
            {
                if (lemma.Covers(lemmas[i]))
                {
                    isKnownBelow |= lemma.Literals.Length == lemmas[i].Literals.Length;
                    lemmas.RemoveAt(i);
                }
            }

            if (isKnownBelow)
            {
                break;
            }

            _solvers[lowest].Exclude(lemma.Literals);
        }

        _lemmas[frame].Add(lemma);
        LowestChanged = Math.Min(LowestChanged, lowest + 1);
    }

    /// <summary>Replaces the solvers that are mostly filled with dropped lemmas.</summary>
    public void Refresh()
    {
        for (int frame = Top, live = 0; frame > 0; frame--)
        {
            if (_solvers[frame].Exclusions > 200 + (2 * (live += _lemmas[frame].Count)))
            {
                _solvers[frame].Dispose();
                _solvers[frame] = NewSolver();
                Load(frame);
            }
        }
    }

    public void Dispose()
    {
        _solvers.ForEach(solver => solver.Dispose());
        budget.Release(_reserved);
    }

    private void Load(int frame)
    {
        foreach (var register in frame == 0 ? _registers : [])
        {
            _solvers[frame].Require(register.Initial is bool value ? register.Current.NegatedIf(!value) : Literal.True);
        }

        _solvers[frame].Require(netlist.Constraint);
        foreach (var lemma in LemmasFrom(frame))
        {
            _solvers[frame].Exclude(lemma.Literals);
        }
    }
}
