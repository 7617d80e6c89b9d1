using Interlock.Core;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>The set of states seen. Each is one key, which a <see cref="StateCodec"/> makes, and has that key's number.</summary>
internal sealed class StateStore : IDisposable
{
    /// <summary>Fewer states say too little about those to come, and are not worth the trouble.</summary>
    private const int FewestToSqueeze = 1 << 14;

    private readonly Budget _budget;
    private readonly List<StateCodec> _codecs = [];
    private int _squeezedAt;

    public StateStore(int words, Budget budget)
    {
        (Words, _budget) = (words, budget);
        (Roots, Subtrees) = (new KeyTable(budget, Safepoint), new KeyTable(budget, Safepoint));
    }

    public int Words { get; }

    public Safepoint Safepoint { get; } = new();

    public KeyTable Roots { get; }

    public KeyTable Subtrees { get; private set; }

    public BitPacker? Squeeze { get; private set; }

    /// <summary>A codec for one thread.</summary>
    public StateCodec NewCodec()
    {
        lock (_codecs)
        {
            _codecs.Add(new StateCodec(Words, Squeeze, Subtrees));
            return _codecs[^1];
        }
    }

    /// <summary>
    /// Fits the squeeze to the states so far, if many have missed it, and gives them all new keys. Their numbers stay. No thread
    /// may be inside the safepoint. The states must double in between, so that this adds little to the whole.
    /// </summary>
    public void Review()
    {
        if (
            !BitPacker.IsSupported
            || Words == 1
            || Roots.Bound < Math.Max(FewestToSqueeze, 2L * _squeezedAt)
            || (_squeezedAt > 0 && _codecs.Sum(codec => codec.Misfits) < Roots.Bound / 4)
        )
        {
            return;
        }

        _squeezedAt = Roots.Bound;
        StateCodec old = new(Words, Squeeze, Subtrees);
        if (Fitting(old) is not { } squeeze)
        {
            _squeezedAt = int.MaxValue;
            return;
        }

        using var stale = Subtrees;
        (Squeeze, Subtrees) = (squeeze, new KeyTable(_budget, Safepoint));
        _codecs.ForEach(codec => codec.Adopt(squeeze, Subtrees));
        Safepoint.Enter();
        try
        {
            Roots.Rekey(key => _codecs[0].Pack(old.Unpack(key)));
        }
        finally
        {
            Safepoint.Leave();
        }
    }

    public void Dispose()
    {
        Roots.Dispose();
        Subtrees.Dispose();
    }

    private BitPacker? Fitting(StateCodec codec)
    {
        ulong[] always = new ulong[Words],
            ever = new ulong[Words];
        Array.Fill(always, ulong.MaxValue);
        Roots.VisitNumbers(number =>
        {
            var vector = codec.Unpack(Roots[number]);
            for (int word = 0; word < vector.Length; word++)
            {
                always[word] &= vector[word];
                ever[word] |= vector[word];
            }
        });
        return BitPacker.For(always, ever);
    }
}
