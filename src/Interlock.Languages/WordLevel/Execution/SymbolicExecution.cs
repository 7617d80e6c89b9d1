using System.Collections.Immutable;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>The paths that have jumped to one place: the end of a loop, of its round, or of a subprogram.</summary>
internal sealed class JoinPoint
{
    public List<(Literal Path, Dictionary<Storage, Typed> State, Typed? Result)> Arrivals { get; } = [];
}

/// <summary>The condition under which a statement is reached, as two factors that have not been made a gate.</summary>
/// <param name="Outside">The subprogram around the statement is entered.</param>
/// <param name="Inside">From its entry, that subprogram gets to the statement.</param>
internal readonly record struct PathCondition(Literal Outside, Literal Inside);

/// <summary>
/// One run of a process along all its paths at once. The branches of a choice are followed apart, and their states
/// merged again by multiplexers, so the run ends with each assigned object as a function of the design's wires. A front
/// end walks its own statements, and calls this for the flow of control.
/// </summary>
/// <param name="draft">The graph that the gates go to, in which signals and the clock's edge are still leaves.</param>
/// <param name="gates">Merges values.</param>
/// <param name="checks">Takes the run-time checks.</param>
/// <param name="instancePath">What goes before the names of its process; null while a constant is worked out.</param>
internal sealed class SymbolicExecution(Aig draft, ValueGates gates, RuntimeChecks checks, string? instancePath)
{
    /// <summary>
    /// A longer list of alternatives is halved. A chain of tests gives the smaller gates, but nests as deep as it is
    /// long.
    /// </summary>
    private const int LongestChain = 256;

    /// <summary>The condition under which the subprogram or the guarded operand at hand is entered.</summary>
    private Literal _outside = Literal.True;

    /// <summary>The number of paths that have jumped to a join point that is still ahead.</summary>
    private int _pendingJumps;

    public string? InstancePath => instancePath;

    /// <summary>
    /// It evaluates a part of a property. The property's temporal operators hide when that part matters, so a check in
    /// it counts only where the property fails.
    /// </summary>
    public bool IsInProperty { get; init; }

    /// <summary>What has been assigned so far.</summary>
    public Dictionary<Storage, Typed> State { get; private set; } = [];

    /// <summary>The condition under which the subprogram at hand gets here.</summary>
    public Literal Path { get; private set; } = Literal.True;

    public bool HasLivePaths => Path != Literal.False;

    public PathCondition Condition => new(_outside, Path);

    public Literal IsReached => draft.And(_outside, Path);

    /// <summary>How often it has asked for the clock's edge.</summary>
    public int EdgeTests { get; set; }

    public HashSet<Storage> SignalsRead { get; } = [];

    /// <summary>For some variables, when they are read before they are assigned.</summary>
    public Dictionary<Storage, Literal> EarlyReads { get; } = [];

    /// <summary>Notes something that would stop a simulation. If it is certain, it is an error.</summary>
    /// <returns>The check, or null if it cannot fail.</returns>
    public RuntimeCheck? Check(Literal isWrong, SourceSpan place, string message)
    {
        var happens = isWrong == Literal.False ? isWrong : draft.And(IsReached, isWrong);
        if (happens == Literal.True)
        {
            throw new InputException(DiagnosticCode.OutOfRange, place, message);
        }

        if (happens == Literal.False)
        {
            return null;
        }

        return checks.Add(new CheckSite(instancePath ?? "", place, message), happens, IsInProperty);
    }

    /// <summary>Evaluates something that matters only under a condition, and assigns nothing.</summary>
    public T Guarded<T>(Literal condition, Func<T> evaluate)
    {
        var outside = _outside;
        _outside = draft.And(outside, condition);
        var result = evaluate();
        _outside = outside;
        return result;
    }

    /// <summary>Runs an <c>if</c>. A branch that a constant rules out is not looked at.</summary>
    public void Branch(Literal condition, Action then, Action otherwise, SourceSpan place)
    {
        if (condition.IsConstant)
        {
            var taken = condition == Literal.True ? then : otherwise;
            taken();
            return;
        }

        var entryPath = Path;
        int entryJumps = _pendingJumps;
        Dictionary<Storage, Typed> entryState = new(State);

        Path = draft.And(entryPath, condition);
        then();
        var thenPath = Path;
        var thenState = State;

        Path = draft.And(entryPath, !condition);
        State = entryState;
        otherwise();

        Merge(condition, thenPath, thenState, place);
        SimplifyPath(entryPath, entryJumps);
    }

    /// <summary>Runs the first alternative whose condition is true. The last runs if none before it does.</summary>
    public void Switch(List<Literal> conditions, Action<int> runAlternative, SourceSpan place)
    {
        RunOneOf(0, conditions.Count);

        void RunOneOf(int start, int end)
        {
            if (end - start == 1)
            {
                runAlternative(start);
                return;
            }

            int middle = end - start > LongestChain ? (start + end) / 2 : start + 1;
            var isInFirstPart = draft.Or(conditions[start..middle]);
            Branch(isInFirstPart, () => RunOneOf(start, middle), () => RunOneOf(middle, end), place);
        }
    }

    /// <summary>Ends the current paths here. They go on at a join point, to which they may bring a result.</summary>
    public void Jump(JoinPoint target, Typed? result = null)
    {
        target.Arrivals.Add((Path, new Dictionary<Storage, Typed>(State), result));
        Path = Literal.False;
        _pendingJumps++;
    }

    /// <summary>
    /// Runs a block whose end paths may jump to, and joins them there. Gives the result that they bring.
    /// </summary>
    public Typed? RunBlock(Action<JoinPoint> run, SourceSpan place)
    {
        var entryPath = Path;
        int entryJumps = _pendingJumps;
        JoinPoint end = new();
        run(end);

        // The paths exclude one another, so each one's own condition selects it.
        Typed? result = null;
        foreach (var (path, state, brought) in Enumerable.Reverse(end.Arrivals))
        {
            Merge(path, path, state, place);
            result = brought is null || result is null ? brought : gates.Choose(path, brought, result, place);
        }

        _pendingJumps -= end.Arrivals.Count;
        SimplifyPath(entryPath, entryJumps);
        return result;
    }

    /// <summary>Runs a subprogram. Its paths start afresh, so that what is constant in it stays so.</summary>
    public Typed? RunCall(Action<JoinPoint> run, SourceSpan place)
    {
        var caller = Condition;
        _outside = IsReached;
        Path = Literal.True;
        var result = RunBlock(run, place);
        _outside = caller.Outside;
        Path = caller.Inside;
        return result;
    }

    /// <summary>
    /// If no path has jumped out of a statement, all that entered it have come to its end. The condition is then the
    /// one from before, which the disjunction of the branches equals but does not show.
    /// </summary>
    private void SimplifyPath(Literal entryPath, int entryJumps)
    {
        if (_pendingJumps == entryJumps)
        {
            Path = entryPath;
        }
    }

    /// <summary>
    /// Joins other paths with the current ones. A condition tells them apart, and is true on the others.
    /// </summary>
    private void Merge(Literal condition, Literal otherPath, Dictionary<Storage, Typed> otherState, SourceSpan place)
    {
        if (otherPath != Literal.False && HasLivePaths)
        {
            foreach (var storage in otherState.Keys.Union(State.Keys).ToList())
            {
                var there = otherState.GetValueOrDefault(storage) ?? storage.Unassigned!;
                var here = State.GetValueOrDefault(storage) ?? storage.Unassigned!;
                otherState[storage] = gates.Choose(condition, there, here, place);
            }
        }

        if (otherPath != Literal.False)
        {
            State = otherState;
        }

        Path = draft.Or(otherPath, Path);
    }
}
