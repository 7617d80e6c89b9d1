using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>Converts between state vectors and 64-bit keys, one to one, for one thread.</summary>
/// <remarks>
/// A vector is shortened by the <see cref="BitPacker"/>, if there is one, and what is still longer than a word goes
/// through a <see cref="TreeCodec"/>. A misfit, which is a vector that the packer rejects, goes through a tree of its
/// full length instead, and its key is flagged.
/// </remarks>
internal sealed class StateCodec
{
    /// <summary>No key of a tree or of a packed word has this bit.</summary>
    private const ulong MisfitFlag = 1UL << 63;

    private readonly ulong[] _vector;
    private BitPacker? _packer;
    private ulong[] _packed;
    private TreeCodec _fullTree;
    private TreeCodec _packedTree;

    public StateCodec(int words, BitPacker? packer, KeyTable subtrees)
    {
        _vector = new ulong[words];
        Reset(packer, subtrees);
    }

    /// <summary>How many vectors the current packer has rejected.</summary>
    public long Misfits { get; private set; }

    /// <summary>Changes to another encoding, in which the old keys mean nothing.</summary>
    [MemberNotNull(nameof(_packed), nameof(_fullTree), nameof(_packedTree))]
    public void Reset(BitPacker? packer, KeyTable subtrees)
    {
        _packer = packer;
        _packed = new ulong[packer?.Words ?? 1];
        _fullTree = new TreeCodec(_vector.Length, subtrees);
        _packedTree = new TreeCodec(_packed.Length, subtrees);
        Misfits = 0;
    }

    /// <summary>The vector of a key, good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ulong> Unpack(ulong key)
    {
        // Without a packer there is no flag, and a state of one word may use all its bits.
        if (_packer is null || key >= MisfitFlag)
        {
            return _fullTree.Unpack(_packer is null ? key : key ^ MisfitFlag);
        }

        _packed[0] = key;
        _packer.Unpack(_packed.Length == 1 ? _packed : _packedTree.Unpack(key), _vector);
        return _vector;
    }

    /// <summary>The key of a vector. The thread must be inside the store's safepoint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Pack(ReadOnlySpan<ulong> vector)
    {
        if (_packer is null)
        {
            return _fullTree.Pack(vector);
        }

        if (_packer.TryPack(vector, _packed))
        {
            return _packed.Length == 1 ? _packed[0] : _packedTree.Pack(_packed);
        }

        Misfits++;
        return _fullTree.Pack(vector) | MisfitFlag;
    }
}
