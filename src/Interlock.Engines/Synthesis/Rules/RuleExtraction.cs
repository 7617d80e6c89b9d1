using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Core.Terms;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Restates a controller's gates in the design's variables and values. The terms have to be right only in the steps
/// that the closed loop can take, and that freedom makes them short. They read no port that the gates do not. For its
/// state, the result may keep any register of the design that it can follow, and prefers those to the gates' own.
/// </summary>
internal sealed class RuleExtraction
{
    /// <summary>
    /// The BDD work for all of it, which is a second or two. Beyond it, the gates are only translated.
    /// </summary>
    private const long MostWork = 25_000_000;

    /// <summary>
    /// The part of that for the reachable states. Without them the rules are still right, but longer.
    /// </summary>
    private const long WorkForReachability = 6_000_000;

    /// <summary>
    /// The part for the reasons behind one port's rules. Without them, a rule names all requirements.
    /// </summary>
    private const long WorkForReasons = 4_000_000;

    private readonly ControlledPlant _plant;
    private readonly Arena _arena;
    private readonly ConditionSearch _search;

    /// <summary>Each latch with its initial value and its next one, as the controller would work that out.</summary>
    private readonly Dictionary<Literal, Register> _registers;

    /// <summary>The variables that some term so far reads, and that the controller must therefore keep.</summary>
    private readonly List<Signal> _kept = [];

    /// <summary>The variables that it could keep, the most welcome first.</summary>
    private List<Signal> _keepable = [];
    private OverrideReasons? _reasons;
    private Bdd _steps;

    private RuleExtraction(ControlledPlant plant, Arena arena)
    {
        _plant = plant;
        _arena = arena;
        _search = new ConditionSearch(arena);
        _reasons = new OverrideReasons(plant, arena);
        _steps = arena.AllowedSteps;
        _registers = plant
            .Memory.Select(bit => bit.Register)
            .UnionBy(arena.Game.Netlist.Registers, register => register.Current)
            .ToDictionary(register => register.Current);
    }

    private List<Port> Controlled => _plant.Problem.Controlled;

    private IEnumerable<Signal> Requests => Controlled.Select(ControlledPlant.RequestOf).OfType<Signal>();

    /// <summary>All that an update of the state may read, but for the state itself.</summary>
    private IEnumerable<Signal> Boundary =>
        Controlled.Concat(_plant.Inputs).Select(port => port.Signal).Concat(Requests);

    public static TypedController Extract(ControlledPlant plant, Budget budget)
    {
        BoundedWork work = new(budget);
        var typed = work.Try(MostWork, () =>
        {
            HashSet<Literal> remembered = [.. plant.Memory.Select(bit => bit.Register.Current)];
            var copied = plant.Problem.Plant.Registers.Where(variable => variable.Bits.Any(remembered.Contains));
            var requirements = plant.Problem.Requirements.SelectMany(OverrideReasons.LiteralsOf);
            using var arena = plant.Encode([.. requirements, .. copied.SelectMany(whole => whole.Bits)], work.Budget);
            return new RuleExtraction(plant, arena).Run();
        });
        return typed ?? GateTranslation.Of(plant);
    }

    private TypedController Run()
    {
        _steps &= _arena.Convert(_plant.Obeys);
        var reachable = _arena.TryWithin(WorkForReachability, () => new CooperativePlays(_arena).Reachable(_steps));
        _steps &= reachable ?? _search.WhereValid([.. Boundary, .. DesignRegisters()]);
        _keepable = FindKeepable();

        var outputs = Controlled.ConvertAll(RulesOf);
        List<ControllerState> state = [];
        while (state.Count < _kept.Count)
        {
            state.Add(UpdateOf(_kept[state.Count]));
        }

        var conditions = outputs.SelectMany(output => output.Rules).Select(entry => entry.Rule.When);
        var read = Term.VariablesIn([.. conditions, .. state.Select(variable => variable.Next)]);
        return new TypedController(
            _plant.Inputs.FindAll(port => read.Contains(port.Signal)),
            [.. state.OrderBy(variable => _keepable.IndexOf(variable.Variable))],
            outputs
        );
    }

    /// <summary>The design's variables in the cone of influence that have an initial value.</summary>
    private List<Signal> DesignRegisters() =>
        [
            .. _plant.Problem.Plant.Registers.Where(variable =>
                variable.Bits.All(bit => _registers.GetValueOrDefault(bit) is { Initial: not null })
            ),
        ];

    /// <summary>
    /// The greatest set of the design's variables whose next values follow from one another and from what the gates
    /// know, and then the gates' registers that are no part of those.
    /// </summary>
    private List<Signal> FindKeepable()
    {
        var memory = _plant.Memory.ConvertAll(bit => bit.Variable);
        var followed = DesignRegisters()
            .FindAll(variable => !memory.Exists(bit => bit.Name == variable.Name && bit.Bits[0] != variable.Bits[0]));
        int before;
        do
        {
            before = followed.Count;
            HashSet<Literal> known = [.. Boundary.Concat(memory).Concat(followed).SelectMany(other => other.Bits)];
            followed = followed.FindAll(variable => variable.Bits.All(bit => Follows(_registers[bit].Next, known)));
        } while (followed.Count < before);

        HashSet<Literal> claimed = [.. followed.SelectMany(variable => variable.Bits)];
        return [.. followed, .. memory.Where(bit => !claimed.Contains(bit.Bits[0]))];
    }

    private bool Follows(Literal function, HashSet<Literal> known)
    {
        if (_arena.Game.Netlist.Graph.Support(function).TrueForAll(known.Contains))
        {
            return true;
        }

        var isTrue = _arena.Convert(function);
        return !_search.Onto(_steps & isTrue, known).Intersects(_steps - isTrue);
    }

    private ControllerOutput RulesOf(Port port)
    {
        OutputRules rules = new(port);
        var hasDefault = _search.WhereEqual(port.Signal, rules.Default);
        var overridden = _steps - hasDefault;
        var overrides = _arena.TryWithin(WorkForReasons, () => _reasons?.Explain(port, hasDefault, overridden));
        if (overrides is null)
        {
            _reasons = null;
            overrides = [new Override(OverrideReasons.NamesOf(_plant.Problem.Requirements), overridden)];
        }

        var earlier = Controlled.TakeWhile(other => other != port);
        var seen = _plant.Inputs.Where(input => !input.Signal.Bits.Any(_plant.Unseen.Contains));
        var ports = earlier.Concat(seen).Select(other => other.Signal);
        rules.AddFor(_search, _steps, overrides, [.. ports, .. Requests, .. _kept.Union(_keepable)]);
        Keep(rules.Output.Rules.Select(entry => entry.Rule.When));
        return rules.Output;
    }

    private ControllerState UpdateOf(Signal variable)
    {
        var next = variable with { Bits = [.. variable.Bits.Select(bit => _registers[bit].Next)] };
        var update = new NextValueFinder(_search, _steps, [.. Boundary, .. _kept.Union(_keepable)]).Find(
            variable,
            next
        );
        Keep([update]);

        Valuation start = new(_plant.Circuit.Graph, leaf => _registers.GetValueOrDefault(leaf)?.Initial == true);
        var initial = variable.Type!.NumberOf(variable.CodeIn(start), variable.Bits.Count);
        return new ControllerState(variable, new ConstantTerm(variable.Type, initial), update);
    }

    private void Keep(IEnumerable<Term> terms) =>
        _kept.AddRange([.. Term.VariablesIn(terms).Intersect(_keepable).Except(_kept)]);
}
