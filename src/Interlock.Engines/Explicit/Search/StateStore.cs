using Interlock.Core;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// The visited set of an exact search. Each state is one key, which a <see cref="StateCodec"/> makes, and has that
/// key's number. Now and then the store fits the encoding to the states that it has seen.
/// </summary>
internal sealed class StateStore : IDisposable
{
    /// <summary>Fewer states say too little about those to come, and are not worth the trouble.</summary>
    private const int MinStatesToRepack = 1 << 14;

    /// <summary>
    /// A packer is replaced once it has had a misfit for every so many states. A larger number keeps the keys shorter,
    /// and repacks more often.
    /// </summary>
    private const int StatesPerMisfit = 4;

    /// <summary>As the size at the last repacking, it rules out another.</summary>
    private const int NeverRepack = int.MaxValue;

    private readonly Budget _budget;
    private readonly List<StateCodec> _codecs = [];
    private BitPacker? _packer;
    private int _sizeAtLastRepack;

    public StateStore(int words, Budget budget)
    {
        Words = words;
        _budget = budget;
        Roots = new KeyTable(budget, Safepoint);
        Subtrees = new KeyTable(budget, Safepoint);
    }

    public int Words { get; }

    /// <summary>A thread must be inside it to pack or to add a state.</summary>
    public Safepoint Safepoint { get; } = new();

    /// <summary>The keys of the states.</summary>
    public KeyTable Roots { get; }

    /// <summary>The other nodes of their trees.</summary>
    public KeyTable Subtrees { get; private set; }

    /// <summary>A codec for one thread. The store keeps it up to date.</summary>
    public StateCodec NewCodec()
    {
        lock (_codecs)
        {
            StateCodec codec = new(Words, _packer, Subtrees);
            _codecs.Add(codec);
            return codec;
        }
    }

    /// <summary>
    /// Fits a new packer to the states so far, if that is likely to pay, and gives them all new keys. Their numbers
    /// stay. No thread may be inside the safepoint.
    /// </summary>
    public void RepackIfDue()
    {
        if (!IsRepackDue())
        {
            return;
        }

        _sizeAtLastRepack = Roots.Bound;
        StateCodec oldCodec = new(Words, _packer, Subtrees);
        if (FitPacker(oldCodec) is { } packer)
        {
            Repack(oldCodec, packer);
        }
        else
        {
            // More states can only make more bits vary.
            _sizeAtLastRepack = NeverRepack;
        }
    }

    public void Dispose()
    {
        Roots.Dispose();
        Subtrees.Dispose();
    }

    private bool IsRepackDue()
    {
        if (!BitPacker.IsSupported || Words == 1)
        {
            return false;
        }

        // The states must double in between, so that all repacking together takes linear time.
        if (Roots.Bound < Math.Max(MinStatesToRepack, 2L * _sizeAtLastRepack))
        {
            return false;
        }

        bool isFirstTime = _sizeAtLastRepack == 0;
        return isFirstTime || _codecs.Sum(codec => codec.Misfits) >= Roots.Bound / StatesPerMisfit;
    }

    private BitPacker? FitPacker(StateCodec codec)
    {
        ulong[] setInAll = new ulong[Words];
        ulong[] setInAny = new ulong[Words];
        Array.Fill(setInAll, ulong.MaxValue);
        Roots.VisitNumbers(state =>
        {
            var vector = codec.Unpack(Roots[state]);
            for (int word = 0; word < vector.Length; word++)
            {
                setInAll[word] &= vector[word];
                setInAny[word] |= vector[word];
            }
        });
        return BitPacker.TryCreate(setInAll, setInAny);
    }

    private void Repack(StateCodec oldCodec, BitPacker packer)
    {
        // The old codec reads the old subtrees until every key is replaced.
        using var oldSubtrees = Subtrees;
        Subtrees = new KeyTable(_budget, Safepoint);
        _packer = packer;
        foreach (var codec in _codecs)
        {
            codec.Reset(packer, Subtrees);
        }

        Safepoint.Enter();
        try
        {
            Roots.Rekey(key => _codecs[0].Pack(oldCodec.Unpack(key)));
        }
        finally
        {
            Safepoint.Leave();
        }
    }
}
