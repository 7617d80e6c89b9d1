using System.Runtime.CompilerServices;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// The encoding of a reference to a BDD node. An edge is twice the node's index, plus one if it stands for the
/// complement of the node's function. An edge without that bit is called regular. Node 0 is the only terminal, so
/// edge 0 is false and edge 1 is true.
/// </summary>
internal static class Edges
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Not(int edge) => edge ^ 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Regular(int edge) => edge & ~1;

    /// <summary>1 if the edge is complemented, else 0. An exclusive or with it passes the complement on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ComplementBit(int edge) => edge & 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsConstant(int edge) => edge <= 1;

    /// <summary>Whether two edges are equal or complementary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HaveSameNode(int f, int g) => (f ^ g) <= 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int NodeIndex(int edge) => edge >> 1;

    /// <summary>The regular edge to the node with an index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int EdgeTo(int index) => index << 1;
}
