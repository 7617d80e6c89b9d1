namespace Interlock.Engines.Synthesis.Games;

/// <summary>
/// Compares solver configurations that go through the same rounds with different variable orders, so that one far
/// behind can leave its core to the others.
/// </summary>
internal sealed class PortfolioPruner
{
    /// <summary>
    /// Effort that is never held against an order: until it has been sifted a few times, its speed says little.
    /// </summary>
    private const long GraceEffort = 6_000_000;

    /// <summary>
    /// How many times the best effort is tolerated. Less frees cores sooner, but drops slow starters.
    /// </summary>
    private const int ToleratedFactor = 2;

    private readonly List<long> _leastEffortByRound = [];

    public void FinishRound(int round, long effort)
    {
        lock (_leastEffortByRound)
        {
            if (round == _leastEffortByRound.Count)
            {
                _leastEffortByRound.Add(effort);
            }

            _leastEffortByRound[round] = Math.Min(_leastEffortByRound[round], effort);
        }
    }

    /// <summary>Whether another has finished this round with far less effort, and the next round too.</summary>
    public bool IsBehind(int round, long effort)
    {
        lock (_leastEffortByRound)
        {
            return round + 1 < _leastEffortByRound.Count
                && effort > GraceEffort + (ToleratedFactor * _leastEffortByRound[round]);
        }
    }
}
