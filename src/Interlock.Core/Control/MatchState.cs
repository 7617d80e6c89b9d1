namespace Interlock.Core.Control;

/// <summary>Something that a player sets in each step.</summary>
internal sealed record PlayerInput(string Name, IReadOnlyList<string> Values);

/// <summary>A game that a person plays against the side that wins it.</summary>
/// <param name="IsRealizable">If so, the person is the environment, and else the controller.</param>
/// <param name="Trace">The play so far.</param>
/// <param name="PlayerInputs">What the person sets.</param>
/// <param name="Played">How many of the person's moves were taken.</param>
/// <param name="Remark">What the other side has done, or why the last move was not taken.</param>
/// <param name="IsOver">A requirement is broken, or the marked states are out of reach.</param>
internal sealed record MatchState(
    bool IsRealizable,
    Trace Trace,
    IReadOnlyList<PlayerInput> PlayerInputs,
    int Played,
    string Remark,
    bool IsOver
);
