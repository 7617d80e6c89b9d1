using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Vhdl.Elaboration;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Evaluation;

/// <summary>The ways that have left for one place: the end of a loop, of its round, or of a subprogram.</summary>
internal sealed class Junction : List<(Literal Path, Dictionary<Storage, Typed> State, Typed? Result)>;

/// <summary>One run of a process along all its paths at once. The branches of a choice are followed apart, and merged again by multiplexers.</summary>
/// <param name="design">What it belongs to.</param>
/// <param name="owner">The region of its process; null while a constant is worked out.</param>
internal sealed class Flow(VhdlElaborator design, Region? owner)
{
    private Literal _outside = Literal.True;
    private int _escapes;

    public Region? Owner => owner;

    /// <summary>PSL has its own guards, which hide from this run when a part matters. So a check in it counts only where its property fails.</summary>
    public bool IsInPsl { get; init; }

    /// <summary>What has been assigned so far.</summary>
    public Dictionary<Storage, Typed> State { get; private set; } = [];

    /// <summary>The condition under which the subprogram at hand gets here.</summary>
    public Literal Path { get; private set; } = Literal.True;

    public Literal IsReached => design.Graph.And(_outside, Path);

    /// <summary>How often it has asked for the clock's edge.</summary>
    public int Edges { get; set; }

    public HashSet<Storage> SignalsRead { get; } = [];

    /// <summary>For some variables, when they are read before they are assigned.</summary>
    public Dictionary<Storage, Literal> EarlyReads { get; } = [];

    /// <summary>Notes something that would stop a simulation. If it is certain, it is an error.</summary>
    public DraftCheck? Check(Literal isWrong, SourceSpan place, string message)
    {
        var happens = isWrong == Literal.False ? isWrong : design.Graph.And(IsReached, isWrong);
        if (happens == Literal.True)
        {
            throw new InputException(DiagnosticCode.OutOfRange, place, message);
        }

        string path = owner?.Path ?? "";
        return happens == Literal.False ? null : design.Claims.Ranges.Add(path, happens, place, message, IsInPsl);
    }

    /// <summary>Evaluates something that matters only under a condition, and assigns nothing.</summary>
    public T Guarded<T>(Literal condition, Func<T> evaluate)
    {
        var outside = _outside;
        _outside = design.Graph.And(outside, condition);
        var result = evaluate();
        _outside = outside;
        return result;
    }

    public void Branch(Literal condition, Action then, Action otherwise, SourceSpan place)
    {
        if (condition.IsConstant)
        {
            (condition == Literal.True ? then : otherwise)();
            return;
        }

        var (path, escapes, before) = (Path, _escapes, new Dictionary<Storage, Typed>(State));
        Path = design.Graph.And(path, condition);
        then();
        var (thenPath, thenState) = (Path, State);
        (Path, State) = (design.Graph.And(path, !condition), before);
        otherwise();
        Merge(condition, thenPath, thenState, place);
        Path = escapes == _escapes ? path : Path;
    }

    public void Leave(Junction junction, Typed? result = null)
    {
        junction.Add((Path, new Dictionary<Storage, Typed>(State), result));
        Path = Literal.False;
        _escapes++;
    }

    /// <summary>Runs something that ways may leave for its end, and joins them there. Gives the result that they bring.</summary>
    public Typed? Until(Action<Junction> run, SourceSpan place)
    {
        var (path, escapes, junction, result) = (Path, _escapes, new Junction(), (Typed?)null);
        run(junction);
        foreach (var (taken, state, own) in Enumerable.Reverse(junction))
        {
            Merge(taken, taken, state, place);
            result = own is null || result is null ? own : design.Gates.Choose(taken, own, result, place);
        }

        _escapes -= junction.Count;
        Path = escapes == _escapes ? path : Path;
        return result;
    }

    /// <summary>Runs a subprogram. Its paths start afresh, so that what is constant in it stays so.</summary>
    public Typed? Call(Action<Junction> run, SourceSpan place)
    {
        var (outside, path) = (_outside, Path);
        (_outside, Path) = (IsReached, Literal.True);
        var result = Until(run, place);
        (_outside, Path) = (outside, path);
        return result;
    }

    private void Merge(Literal condition, Literal path, Dictionary<Storage, Typed> state, SourceSpan place)
    {
        if (path != Literal.False && Path != Literal.False)
        {
            foreach (var storage in state.Keys.Union(State.Keys).ToList())
            {
                state[storage] = design.Gates.Choose(
                    condition,
                    state.GetValueOrDefault(storage) ?? storage.Blank!,
                    State.GetValueOrDefault(storage) ?? storage.Blank!,
                    place
                );
            }
        }

        (State, Path) = (path == Literal.False ? State : state, design.Graph.Or(path, Path));
    }
}
