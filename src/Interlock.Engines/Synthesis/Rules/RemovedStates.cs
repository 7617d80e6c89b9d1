using System.Numerics;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Engines.Synthesis.Games;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>Something that a design does on its own, and no longer under control.</summary>
/// <param name="Text">A sentence that says so.</param>
/// <param name="Place">Where the variable or the property is written.</param>
/// <param name="IdlesPlant">It looks like something that the design is there to do.</param>
internal sealed record Loss(string Text, SourceSpan Place, bool IdlesPlant);

/// <summary>
/// Compares the states that a design reaches with and without its controller, and the values of its variables in them.
/// A variable that becomes constant shows an idle plant, unless it only ever changed on the way to a failure.
/// </summary>
internal sealed class RemovedStates(ControlledPlant plant)
{
    /// <summary>The BDD work for each of the two loops. This is only advice, so it gets well under a second.</summary>
    private const long WorkPerLoop = 8_000_000;

    /// <summary>The values of a wider variable are not compared: a list of them would tell a reader nothing.</summary>
    private const int MostValues = 64;

    /// <summary>A number that loses more values than this has them written as ranges.</summary>
    private const int MostValuesListed = 3;

    private readonly TermPrinter _printer = new();

    public BigInteger? StatesWith { get; private set; }

    public BigInteger? StatesWithout { get; private set; }

    public List<Loss> Losses { get; private set; } = [];

    private ControlProblem Problem => plant.Problem;

    private IEnumerable<Signal> Given => Problem.Controlled.Select(port => port.Signal);

    /// <summary>The design's state. Where a variable of it is controlled, the given value stands for that.</summary>
    private List<Signal> StateVariables =>
        field ??= [
            .. Problem.Plant.Registers,
            .. Problem.Plant.Ports.Where(port => port.IsStateVariable).Select(port => port.Signal),
        ];

    /// <summary>What the design is there to change. If it declares no outputs, that is its state.</summary>
    private IEnumerable<Signal> Outputs => Problem.Plant.Outputs ?? StateVariables;

    private List<Signal> Compared =>
        field ??= [.. Given.Concat(Outputs).Concat(StateVariables).DistinctBy(variable => variable.Name)];

    public void Find(Budget budget)
    {
        BoundedWork work = new(budget);
        var errors = Problem.Requirements.Select(requirement => requirement.Error);
        var bits = Compared.Concat(StateVariables).SelectMany(variable => variable.Bits);
        using var arena = work.Try(WorkPerLoop, () => plant.Encode([.. errors, .. bits], work.Budget));
        if (arena is null)
        {
            return;
        }

        ConditionSearch search = new(arena);
        var controlled = work.Try(WorkPerLoop, () => Explore(search, arena.Convert(plant.Obeys)));
        if (controlled is null)
        {
            return;
        }

        StatesWith = controlled.States;
        var alone = work.Try(WorkPerLoop, () => Explore(search, RequestsPass(search)));
        StatesWithout = alone?.States;
        var harmless = alone is null ? null : work.Try(WorkPerLoop, () => ExploreWithoutFailures(search));
        foreach (var (index, variable) in Compared.Index())
        {
            bool isGiven = index < Problem.Controlled.Count;
            var kept = controlled.Values[index];
            var before = alone?.Values[index];
            if (kept is [var only] && (alone is null ? isGiven : before is not [_]))
            {
                bool isOutput = Outputs.Any(output => output.Name == variable.Name);
                bool idles =
                    isGiven || (isOutput && harmless is not null && harmless.Values[index] is null or [_, _, ..]);
                Losses.Add(new Loss($"{variable.Name} is always {TextOf(variable, only)}", variable.Place, idles));
            }
            else if (kept is not null && before?.Except(kept).ToList() is [_, ..] lost)
            {
                Losses.Add(new Loss($"{variable.Name} is never {TextOf(variable, lost)}", variable.Place, false));
            }
        }
    }

    private bool IsLatch(Literal leaf) => plant.Circuit.Graph.Reads(leaf, LeafKinds.Current);

    private Bdd RequestsPass(ConditionSearch search)
    {
        var graph = search.Arena.Game.Netlist.Graph;
        return search.Arena.Convert(
            graph.And(Problem.Controlled.SelectMany(port => port.Signal.Bits.Zip(port.Requested, graph.Iff)))
        );
    }

    /// <summary>
    /// What the design does in the endless runs that break no requirement, with a helpful environment.
    /// </summary>
    private Behaviour ExploreWithoutFailures(ConditionSearch search)
    {
        var arena = search.Arena;
        var errors = Problem.Requirements.ConvertAll(requirement => !plant.Flattening[requirement.Error]);
        var good = arena.Manager.Conjoin([RequestsPass(search), arena.AllowedSteps, .. arena.Convert(errors)]);
        return Explore(search, good & arena.StepsInto(new CooperativePlays(arena).FairStates(good)));
    }

    private Behaviour Explore(ConditionSearch search, Bdd choices)
    {
        var arena = search.Arena;
        var allowed = arena.AllowedSteps & choices;
        var states =
            new CooperativePlays(arena).Reachable(allowed) & arena.Convert(plant.Flattening.StartsInInitialState);
        var steps = states & allowed;

        // A dead end counts too, unless the state has a part that only a step gives.
        List<Literal> bits = [.. StateVariables.SelectMany(variable => variable.Bits)];
        var counted = search.Onto(bits.TrueForAll(IsLatch) ? states : steps, bits);
        return new Behaviour(
            counted.CountAssignments(bits.ConvertAll(arena.VariableOf)),
            Compared.ConvertAll(variable => search.ValuesIn(steps, variable, MostValues))
        );
    }

    private string TextOf(Signal variable, BigInteger value) => _printer.Print(new ConstantTerm(variable.Type!, value));

    private string TextOf(Signal variable, List<BigInteger> values)
    {
        if (variable.Type!.Literals.Count > 0 || values.Count <= MostValuesListed)
        {
            return string.Join(" or ", values.Select(value => TextOf(variable, value)));
        }

        // Consecutive numbers are equally far from their positions in the list.
        var ranges = values.Index().GroupBy(entry => entry.Item - entry.Index, entry => TextOf(variable, entry.Item));
        return string.Join(
            " or ",
            ranges.Select(range => range.Count() == 1 ? range.First() : $"{range.First()}..{range.Last()}")
        );
    }

    /// <summary>A number of states, and the values of each compared variable unless they are too many.</summary>
    private sealed record Behaviour(BigInteger States, List<List<BigInteger>?> Values);
}
