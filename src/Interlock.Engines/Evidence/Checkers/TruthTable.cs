using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Checkers;

/// <summary>
/// The value of each subformula at each position of a run, as <see cref="FormulaOnRun"/> fills it in. The loop of a
/// lasso may be unrolled, so there may be more positions than states.
/// </summary>
/// <param name="stateCount">The number of states of the run.</param>
/// <param name="loop">In a lasso, the state that follows the last.</param>
/// <param name="extraRounds">How many more times the loop is laid out.</param>
/// <param name="claims">For some subformulas, the states in which they are taken to be true.</param>
internal sealed class TruthTable(int stateCount, int? loop, int extraRounds, ILookup<Formula, int> claims)
{
    private readonly Dictionary<Formula, bool[]> _rows = [];

    /// <summary>The number of positions.</summary>
    public int Count => stateCount + (extraRounds * Period);

    private int Period => loop is int start ? stateCount - start : 0;

    public bool Holds(Formula part, int position) => _rows[part][position];

    public bool IsClaimed(Formula part, int position) => claims[part].Contains(StateAt(position));

    /// <summary>The next position, or null at the end of a finite run. The last round leads back to itself.</summary>
    public int? After(int position)
    {
        if (position + 1 < Count)
        {
            return position + 1;
        }

        return loop is null ? null : Count - Period;
    }

    /// <summary>The index in the run of the state at a position.</summary>
    public int StateAt(int position) =>
        position < stateCount ? position : loop!.Value + ((position - stateCount) % Period);

    /// <summary>Adds a subformula, and gives its values by position for the caller to fill in.</summary>
    public bool[] AddRow(Formula part)
    {
        bool[] row = new bool[Count];
        _rows[part] = row;
        return row;
    }
}
