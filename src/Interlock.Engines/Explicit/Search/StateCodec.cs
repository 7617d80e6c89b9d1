using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>One thread's way between vectors and keys. A vector that fits the squeeze goes through it first; the key of any other is marked.</summary>
internal sealed class StateCodec
{
    /// <summary>No key of a tree or of a squeezed word has this bit.</summary>
    private const ulong Misfit = 1UL << 63;

    private readonly ulong[] _vector;
    private BitPacker? _squeeze;
    private ulong[] _dense;
    private TreeCodec _whole;
    private TreeCodec _squeezed;

    public StateCodec(int words, BitPacker? squeeze, KeyTable subtrees)
    {
        _vector = new ulong[words];
        Adopt(squeeze, subtrees);
    }

    /// <summary>How many vectors have missed the current squeeze.</summary>
    public long Misfits { get; private set; }

    [MemberNotNull(nameof(_dense), nameof(_whole), nameof(_squeezed))]
    public void Adopt(BitPacker? squeeze, KeyTable subtrees)
    {
        (_squeeze, _dense, Misfits) = (squeeze, new ulong[squeeze?.Words ?? 1], 0);
        (_whole, _squeezed) = (new TreeCodec(_vector.Length, subtrees), new TreeCodec(_dense.Length, subtrees));
    }

    /// <summary>The vector of a key, good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ulong> Unpack(ulong key)
    {
        if (_squeeze is null || key >= Misfit)
        {
            return _whole.Unpack(_squeeze is null ? key : key ^ Misfit);
        }

        _dense[0] = key;
        _squeeze.Unpack(_dense.Length == 1 ? _dense : _squeezed.Unpack(key), _vector);
        return _vector;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Pack(ReadOnlySpan<ulong> vector)
    {
        if (_squeeze is null)
        {
            return _whole.Pack(vector);
        }

        if (_squeeze.TryPack(vector, _dense))
        {
            return _dense.Length == 1 ? _dense[0] : _squeezed.Pack(_dense);
        }

        Misfits++;
        return _whole.Pack(vector) | Misfit;
    }
}
