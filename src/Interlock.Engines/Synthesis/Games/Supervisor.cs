using Interlock.Core.Circuits;
using Interlock.Solvers.Bdds;

namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// A supervisor, split into a function for each controllable input (Dumitrescu, Ren, Piétrac and Niel, 2008). In order of priority, each
/// gets the value that is asked for if those after it can still be chosen safely. So a request that is safe as a whole passes as it is.
/// </summary>
internal sealed class Supervisor
{
    /// <summary>Beyond this, what the earlier inputs have become is not worth knowing exactly.</summary>
    private const int LargestCare = 10_000;

    /// <summary>The work for finding logic that is smaller than a copy of the game's. More seldom finds any.</summary>
    private const long ForRival = 500_000;

    private readonly Arena _arena;
    private readonly (Bdd MayBeLow, Bdd MayBeHigh)[] _options;

    public Supervisor(Arena arena, Bdd supervisor)
    {
        (_arena, _options) = (arena, new (Bdd, Bdd)[arena.Game.Controllable.Count]);
        for (int i = _options.Length - 1; i >= 0; i--)
        {
            var input = arena.Of(arena.Game.Controllable[i]);
            _options[i] = (supervisor.Restrict(!input), supervisor.Restrict(input));
            supervisor = _options[i].MayBeLow | _options[i].MayBeHigh;
        }
    }

    /// <summary>The choices that it makes. With no requests, it takes false where it can.</summary>
    public Bdd Choices => _arena.Manager.Conjoin([.. Enumerable.Range(0, _options.Length).Select(ChoiceOf)]);

    /// <summary>Each input's function, which may read the inputs before it.</summary>
    /// <param name="care">The states and uncontrollable inputs that can occur.</param>
    /// <param name="minimiser">Makes the gates.</param>
    /// <param name="graph">Where they go.</param>
    /// <param name="existing">The game's own gates, if they may be copied.</param>
    public List<Literal> Functions(Bdd care, LogicMinimiser minimiser, Aig graph, ExistingGates? existing)
    {
        var (game, functions, constants) = (_arena.Game, new List<Literal>(), _arena.Manager.True);

        // Gates that an earlier function needs are there already.
        Literal Smaller(Literal copied, Bdd on, Bdd off)
        {
            Literal[] forms = [copied, .. _arena.Within(ForRival, () => (Literal[])[minimiser.Between(on, off)]) ?? []];
            return forms.MinBy(form => graph.Cone([.. functions, form]).Count(graph.IsGate));
        }

        foreach (var (index, (mayBeLow, mayBeHigh)) in _options.Index())
        {
            if (game.Requests.Count == 0)
            {
                var (low, high) = (mayBeLow.Restrict(constants), mayBeHigh.Restrict(constants));
                var (on, off) = (care & (high - low), care & (low - high));
                var copied = on.IsFalse || off.IsFalse ? null : existing?.Between(on, off);
                functions.Add(copied is null ? minimiser.Between(on, off) : Smaller(copied.Value, on, off));

                // The later inputs need not read one that never changes.
                var input = _arena.Of(game.Controllable[index]);
                constants &=
                    functions[^1] == Literal.True ? input
                    : functions[^1] == Literal.False ? !input
                    : _arena.Manager.True;
                continue;
            }

            var (request, asked) = (game.OriginOf(game.Requests[index]), _arena.Of(game.Requests[index]));
            var isHeld = minimiser.Between(care & asked & (mayBeLow - mayBeHigh), care & asked & mayBeHigh);
            var isForced = minimiser.Between((care - asked) & (mayBeHigh - mayBeLow), (care - asked) & mayBeLow);
            functions.Add(graph.Ite(request, !isHeld, isForced));
            care = (care & ChoiceOf(index)) is var narrower && narrower.Size <= LargestCare ? narrower : care;
        }

        return functions;
    }

    private Bdd ChoiceOf(int index)
    {
        var asked = _arena.Game.Requests.Count == 0 ? _arena.Manager.False : _arena.Of(_arena.Game.Requests[index]);
        return !(
            _arena.Of(_arena.Game.Controllable[index]) ^ asked.Ite(_options[index].MayBeHigh, !_options[index].MayBeLow)
        );
    }
}
