using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// A supervisor (a set of winning choices), split into a function for each controllable input (Dumitrescu, Ren,
/// Piétrac and Niel, 2008). In order of priority, each input gets the value that is asked for if those after it can
/// still be chosen safely. So a request that is safe as a whole passes as it is.
/// </summary>
internal sealed class Supervisor
{
    /// <summary>Beyond this many BDD nodes, what the earlier inputs have become is not worth knowing exactly.</summary>
    private const int LargestCareSet = 10_000;

    /// <summary>The work for finding logic that is smaller than a copy of the game's. More seldom finds any.</summary>
    private const long WorkToBeatCopy = 500_000;

    private readonly Arena _arena;
    private readonly SafeValues[] _safeValues;

    private Supervisor(Arena arena, SafeValues[] safeValues)
    {
        _arena = arena;
        _safeValues = safeValues;
    }

    private Game Game => _arena.Game;

    public static Supervisor Split(Arena arena, Bdd choices)
    {
        var safeValues = new SafeValues[arena.Game.Controllable.Count];
        for (int i = safeValues.Length - 1; i >= 0; i--)
        {
            // The inputs after this one have been quantified away.
            var input = arena.Convert(arena.Game.Controllable[i]);
            safeValues[i] = new SafeValues(choices.Restrict(!input), choices.Restrict(input));
            choices = safeValues[i].MayBeLow | safeValues[i].MayBeHigh;
        }

        return new Supervisor(arena, safeValues);
    }

    /// <summary>The choices that the functions make. With no requests, they take false where they can.</summary>
    public Bdd DeterministicChoices() =>
        _arena.Manager.Conjoin([.. Enumerable.Range(0, _safeValues.Length).Select(ChoiceOf)]);

    /// <summary>Each input's function, which may read the inputs before it.</summary>
    /// <param name="care">The states and uncontrollable inputs that can occur.</param>
    /// <param name="minimiser">Makes the gates.</param>
    /// <param name="graph">Where they go.</param>
    /// <param name="existing">The game's own gates, if they may be copied.</param>
    public List<Literal> BuildFunctions(Bdd care, LogicMinimiser minimiser, Aig graph, ExistingGates? existing) =>
        Game.Requests.Count == 0
            ? BuildFreeFunctions(care, minimiser, graph, existing)
            : BuildFilters(care, minimiser, graph);

    /// <summary>With no requests, an input is a don't-care wherever both of its values are safe.</summary>
    private List<Literal> BuildFreeFunctions(Bdd care, LogicMinimiser minimiser, Aig graph, ExistingGates? existing)
    {
        List<Literal> functions = [];
        var constantInputs = _arena.Manager.True;
        foreach (var (index, safe) in _safeValues.Index())
        {
            var mayBeLow = safe.MayBeLow.Restrict(constantInputs);
            var mayBeHigh = safe.MayBeHigh.Restrict(constantInputs);
            var on = care & (mayBeHigh - mayBeLow);
            var off = care & (mayBeLow - mayBeHigh);
            var copied = on.IsFalse || off.IsFalse ? null : existing?.FindBetween(on, off);
            var function = copied is null ? minimiser.Between(on, off) : CopyOrSmaller(copied.Value, on, off);
            functions.Add(function);

            // The later inputs need not read one that never changes.
            var input = _arena.Convert(Game.Controllable[index]);
            if (function.IsConstant)
            {
                constantInputs &= function == Literal.True ? input : !input;
            }
        }

        return functions;

        Literal CopyOrSmaller(Literal copied, Bdd on, Bdd off)
        {
            var minimised = _arena.TryWithin<Literal[]>(WorkToBeatCopy, () => [minimiser.Between(on, off)]);
            Literal[] forms = [copied, .. minimised ?? []];

            // Gates that an earlier function needs are there already.
            return forms.MinBy(form => graph.Cone([.. functions, form]).Count(graph.IsGate));
        }
    }

    /// <summary>Each input follows its request, but for where it must be held low or forced high.</summary>
    private List<Literal> BuildFilters(Bdd care, LogicMinimiser minimiser, Aig graph)
    {
        List<Literal> functions = [];
        foreach (var (index, (mayBeLow, mayBeHigh)) in _safeValues.Index())
        {
            var requested = _arena.Convert(Game.Requests[index]);
            var isHeld = minimiser.Between(care & requested & (mayBeLow - mayBeHigh), care & requested & mayBeHigh);
            var isForced = minimiser.Between(
                (care - requested) & (mayBeHigh - mayBeLow),
                (care - requested) & mayBeLow
            );
            functions.Add(graph.Ite(Game.OriginOf(Game.Requests[index]), !isHeld, isForced));

            var narrower = care & ChoiceOf(index);
            if (narrower.Size <= LargestCareSet)
            {
                care = narrower;
            }
        }

        return functions;
    }

    /// <summary>The choices in which one input has the value that its function gives.</summary>
    private Bdd ChoiceOf(int index)
    {
        var requested = Game.Requests.Count == 0 ? _arena.Manager.False : _arena.Convert(Game.Requests[index]);
        var input = _arena.Convert(Game.Controllable[index]);
        var value = requested.Ite(_safeValues[index].MayBeHigh, !_safeValues[index].MayBeLow);
        return !(input ^ value);
    }

    /// <summary>Where each value of an input is safe, given the state and the inputs before it.</summary>
    private readonly record struct SafeValues(Bdd MayBeLow, Bdd MayBeHigh);
}
