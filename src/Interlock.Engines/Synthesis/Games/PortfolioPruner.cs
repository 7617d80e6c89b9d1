namespace Interlock.Engines.Synthesis.Games;

/// <summary>Compares tactics that go through the same rounds with different orders, so that one far behind can leave its core to the others.</summary>
internal sealed class PortfolioPruner
{
    /// <summary>Until an order has been sifted a few times, its pace says little.</summary>
    private const long Grace = 6_000_000;

    private const int Margin = 2;

    /// <summary>For each round, the least effort with which it has been finished.</summary>
    private readonly List<long> _records = [];

    public void Finish(int round, long effort)
    {
        lock (_records)
        {
            _records.AddRange(round == _records.Count ? [effort] : []);
            _records[round] = Math.Min(_records[round], effort);
        }
    }

    /// <summary>Whether another has finished this round with far less effort, and has gone on.</summary>
    public bool IsBehind(int round, long effort)
    {
        lock (_records)
        {
            return round + 1 < _records.Count && effort > Grace + (Margin * _records[round]);
        }
    }
}
