using System.Collections.Concurrent;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>
/// Numbers the sequences of actions that steps make, so that a sequence fits in a label. It is a trie that all threads
/// share: a sequence is found by the number of its prefix and its last action.
/// </summary>
internal sealed class ActionLog
{
    public const int Empty = 0;

    private readonly ConcurrentDictionary<(int Prefix, string Action), int> _numbers = [];
    private readonly ConcurrentDictionary<int, string[]> _sequences = new() { [Empty] = [] };
    private int _lastNumber;

    public string[] this[int sequence] => _sequences[sequence];

    public int NumberOf(IEnumerable<string> actions) => actions.Aggregate(Empty, Append);

    /// <summary>The number of a sequence with one more action at its end.</summary>
    public int Append(int prefix, string action) => _numbers.GetOrAdd((prefix, action), AddSequence);

    /// <summary>Two threads may add the same sequence at once. Only one of the two numbers is ever given out.</summary>
    private int AddSequence((int Prefix, string Action) key)
    {
        int number = Interlocked.Increment(ref _lastNumber);
        _sequences[number] = [.. _sequences[key.Prefix], key.Action];
        return number;
    }
}
