using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Models;
using Interlock.Engines.Synthesis.Supervisors;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Events;

namespace Interlock;

/// <summary>
/// Puts one step of code that was read back beside one step of the closed loop that was proved, in one graph, and
/// proves claims about the two by SAT. The claims assume only what holds in every reachable state of the closed loop.
/// So if the starts and the steps agree, then by induction all runs do, and the code has what was proved of the closed
/// loop.
/// </summary>
internal sealed class StepComparison
{
    private readonly SupervisedModel _loop;
    private readonly Circuit _code;
    private readonly Func<Signal, string> _nameInCode;
    private readonly Dictionary<int, Literal> _copies = [];
    private readonly List<Literal> _assumptions = [];
    private readonly List<(string Subject, Literal Holds)> _claims = [];

    /// <param name="loop">The closed loop.</param>
    /// <param name="code">The code.</param>
    /// <param name="nameInCode">Gives the name of the signal that holds a variable.</param>
    public StepComparison(SupervisedModel loop, CircuitModel code, Func<Signal, string> nameInCode)
    {
        _loop = loop;
        _code = code.Circuit;
        _nameInCode = nameInCode;
        Graph = loop.System.Circuit.Graph.Clone();
    }

    /// <summary>It extends the closed loop's graph, whose literals therefore keep their meaning.</summary>
    public Aig Graph { get; }

    private IReadOnlyList<Signal> Variables => _loop.Network.Variables;

    /// <summary>That the state after the code's step lies within the types.</summary>
    public Literal EndsWithinTypes => Graph.And(Variables.Select(variable => Fits(After(variable), variable)));

    /// <summary>That the code's step changes no variable.</summary>
    public Literal StandsStill => Graph.And(Variables.Select(Keeps));

    private Dictionary<string, Signal> CodeSignals => field ??= _code.Signals.ToDictionary(signal => signal.Name);

    /// <summary>The next value of each of the code's latches, where that is a function and not a free leaf.</summary>
    private Dictionary<Literal, Literal> NextValues =>
        field ??= _code
            .Processes.Single()
            .Constraints.Where(constraint => _code.HasNextStateFunctions && constraint.Values is not null)
            .SelectMany(constraint => constraint.Defines.Zip(constraint.Values!))
            .ToDictionary();

    private Substitution Advance =>
        field ??= new(_code.Graph, LeafKinds.Current, latch =>
            NextValues.GetValueOrDefault(new Latch(latch).Next, new Latch(latch).Next)
        );

    private Substitution OntoCode => field ??= Replacing(Before, After);

    private Dictionary<string, BoundedInteger> ValuesAfter { get; } = [];

    /// <summary>A literal of the code's graph, in this one.</summary>
    public Literal OfCode(Literal literal)
    {
        if (!_copies.TryGetValue(literal.Node, out var copy))
        {
            var from = _code.Graph;
            if (from.IsGate(literal.Node))
            {
                copy = Graph.And(OfCode(from.Left(literal.Node)), OfCode(from.Right(literal.Node)));
            }
            else
            {
                copy = literal.Node == 0 ? Literal.False : Graph.AddInput();
            }

            _copies[literal.Node] = copy;
        }

        return copy.NegatedIf(literal.IsNegated);
    }

    /// <summary>A literal of the closed loop's, said of the code's states before and after its step.</summary>
    public Literal OfLoop(Literal literal) => OntoCode.Apply(literal);

    /// <summary>Says literals of the closed loop's of other values than those of <see cref="OfLoop"/>.</summary>
    public Substitution Replacing(Func<Signal, BoundedInteger> before, Func<Signal, BoundedInteger> after)
    {
        var owners = Variables
            .SelectMany(variable => variable.Bits.Select((bit, index) => (bit, (variable, index))))
            .ToDictionary();
        return new Substitution(Graph, LeafKinds.Current | LeafKinds.Next, leaf =>
        {
            var (variable, index) = owners[Graph.LatchOf(leaf).Current];
            var value = Graph.Reads(leaf, LeafKinds.Next) ? after(variable) : before(variable);
            return value.BitsFrom(Graph, variable.Type!.Low, variable.Bits.Count)[index];
        });
    }

    public BoundedInteger Before(Signal variable) => Read(_nameInCode(variable));

    public BoundedInteger After(Signal variable)
    {
        if (!ValuesAfter.TryGetValue(variable.Name, out var value))
        {
            value = Read(_nameInCode(variable), isAfterStep: true);
            ValuesAfter[variable.Name] = value;
        }

        return value;
    }

    /// <summary>The value of one of the code's signals. An enumeration gives the position of its literal.</summary>
    public BoundedInteger Read(string name, bool isAfterStep = false)
    {
        var signal = SignalNamed(name);
        Literal[] bits = [.. signal.Bits.Select(bit => OfCode(isAfterStep ? Advance.Apply(bit) : bit))];
        var number = BoundedInteger.FromBits(bits, signal.Type!.IsSigned);
        return Graph.Apply(ArithmeticOperator.Add, number, BoundedInteger.Constant(signal.Type.Offset));
    }

    /// <summary>That one of the code's enumerations has a literal.</summary>
    public Literal Is(string name, string literal, bool isAfterStep = false)
    {
        int position = SignalNamed(name).Type!.Literals.ToList().IndexOf(literal);
        if (position < 0)
        {
            throw new EvidenceException($"in the supervisor's code, '{name}' has no value '{literal}'");
        }

        return Graph.Equal(Read(name, isAfterStep), BoundedInteger.Constant(position));
    }

    /// <summary>That one of the code's booleans is true.</summary>
    public Literal IsSet(string name, bool isAfterStep = false) =>
        Graph.Equal(Read(name, isAfterStep), BoundedInteger.Constant(1));

    public Literal Fits(BoundedInteger value, Signal variable) =>
        Graph.InRange(value, variable.Type!.Low, variable.Type.High);

    /// <summary>That the code's step is one of the closed loop's process with an index.</summary>
    public Literal IsStepOf(int index)
    {
        var process = _loop.System.Circuit.Processes[index];
        HashSet<Literal> written = [.. process.Writes.Select(latch => latch.Current)];
        var frame = Variables.Select(variable =>
            variable.Bits.Any(written.Contains) ? Fits(After(variable), variable) : Keeps(variable)
        );
        return Graph.And(frame.Concat(process.Constraints.Select(constraint => OfLoop(constraint.Holds))));
    }

    /// <summary>That a state is one of the closed loop's initial ones, as a literal of its own.</summary>
    public Literal IsInitial() => Graph.And(_loop.System.Circuit.Initial.Select(constraint => constraint.Holds));

    /// <summary>
    /// What every reachable state has: it meets the plant's invariants, and no event can leave a range from it.
    /// </summary>
    public Literal IsSound()
    {
        TermLowering terms = new(Graph);
        var restrictions = _loop
            .Network.StateInvariants.Where(invariant => invariant.Origin.Role != Role.Requirement)
            .Select(invariant => terms.Condition(invariant.Holds));
        var ranges = _loop
            .System.Requirements.Where(requirement =>
                requirement.Conditions.Any(condition => condition.Written is null)
            )
            .Select(Holds);
        return OfLoop(Graph.And(restrictions.Concat(ranges)));
    }

    /// <summary>That a state meets a requirement, as a literal of the closed loop's own.</summary>
    public Literal Holds(Requirement requirement)
    {
        var conditions = requirement.Conditions.Select(condition =>
            Graph.Implies(_loop.System.Events[condition.Event].CanOccur, condition.Allows)
        );
        return Graph.And(conditions.Prepend(requirement.Invariant));
    }

    public void Assume(Literal holds) => _assumptions.Add(holds);

    /// <summary>Adds the claim that a premise implies a conclusion.</summary>
    public void Claim(string subject, Literal premise, Literal conclusion) =>
        _claims.Add((subject, Graph.Implies(premise, conclusion)));

    /// <summary>Proves the claims, for all states within the types.</summary>
    /// <exception cref="EvidenceException">One of them is false.</exception>
    public void Prove(Budget budget)
    {
        var withinTypes = Variables.Select(variable => Fits(Before(variable), variable));
        var assumption = Graph.And(_assumptions.Concat(withinTypes));
        if (Claims.FirstInvalid(Graph, assumption, _claims.ConvertAll(claim => claim.Holds), budget) is { } index)
        {
            throw new EvidenceException(
                $"the supervisor's code and its closed loop differ in {_claims[index].Subject}"
            );
        }
    }

    private Literal Keeps(Signal variable) => Graph.Equal(Before(variable), After(variable));

    private Signal SignalNamed(string name) =>
        CodeSignals.GetValueOrDefault(name) ?? throw new EvidenceException($"the supervisor's code lacks '{name}'");
}
