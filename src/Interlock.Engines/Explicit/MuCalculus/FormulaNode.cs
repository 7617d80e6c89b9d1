using System.Runtime.CompilerServices;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// A <see cref="ModalNode"/> on one transition system. It caches the node's successors, and holds what the searches
/// record about the node in each state, so that their inner loops need no hash table.
/// </summary>
internal sealed class FormulaNode(ModalNode formula, NodeTable table)
{
    /// <summary>
    /// Vertex numbers are stored in pages of states. Smaller pages waste less on a node that occurs in few states, and
    /// need a longer directory for every node.
    /// </summary>
    private const int PageBits = 12;
    private const int PageSize = 1 << PageBits;

    private FormulaNode[]? _now;
    private FormulaNode[]?[]? _afterLabel;
    private int[]?[]? _vertexPages;

    /// <summary>A bit for each state in which the latest search has met this node.</summary>
    private ulong[]? _visited;
    private int _visitedBySearch;

    public ModalNode Formula => formula;

    /// <summary>Its index in the table. Searches store this, as the garbage collector would trace references.</summary>
    public int Index { get; } = table.Count;

    /// <summary>The nodes that it has been found to lead to so far.</summary>
    public IEnumerable<FormulaNode> KnownSuccessors =>
        (_now ?? []).Concat((_afterLabel ?? []).SelectMany(operands => operands ?? []));

    /// <summary>Its operands in the same state.</summary>
    public FormulaNode[] Now => _now ??= Array.ConvertAll(formula.SameStateParts, table.Of);

    /// <summary>Whether it also has operands after a step.</summary>
    public bool LooksAhead { get; } = formula.HasModalities;

    public int Priority { get; } = formula.Priority;

    /// <summary>Whether the refuter moves here. With a single operand there is no choice, so it may as well.</summary>
    public bool IsUniversal { get; } =
        formula.IsConjunction
        || (formula.SameStateParts.Length == 1 && !formula.HasModalities)
        || (formula.UndecidedReason is not null && table.IsOptimistic);

    /// <summary>Whether it is the empty conjunction.</summary>
    public bool IsTrue => IsUniversal && !LooksAhead && Now.Length == 0;

    /// <summary>Whether it is the empty disjunction.</summary>
    public bool IsFalse => !IsUniversal && !LooksAhead && Now.Length == 0;

    /// <summary>
    /// Whether it is universal and in no least fixpoint. Among such nodes the refuter makes every move, and can win
    /// only by leaving them, so plain reachability suffices.
    /// </summary>
    public bool IsSafety => IsUniversal && Priority % 2 != 1;

    /// <summary>Its operands after a step with a label.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FormulaNode[] After(int label)
    {
        _afterLabel ??= new FormulaNode[table.Lts.Labels.Count][];
        return _afterLabel[label] ??= Array.ConvertAll(formula.After(label), table.Of);
    }

    /// <summary>Holds one more than the number of its game vertex in a state; 0 if it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int VertexSlot(int state)
    {
        _vertexPages ??= table.Allocate<int[]?>((table.Lts.States >> PageBits) + 1);
        ref int[]? page = ref _vertexPages[state >> PageBits];
        page ??= table.Allocate<int>(Math.Min(table.Lts.States, PageSize));
        return ref page[state & (PageSize - 1)];
    }

    /// <summary>The number of its game vertex in a state, which must exist.</summary>
    public int VertexAt(int state) => VertexSlot(state) - 1;

    /// <summary>Whether a search, which has a number above 0, meets it in a state for the first time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryVisit(int state, int search)
    {
        if (_visitedBySearch != search)
        {
            _visited = table.Allocate<ulong>((table.Lts.States >> 6) + 1);
            _visitedBySearch = search;
        }

        // A shift uses only the low six bits of its count.
        ulong bit = 1UL << state;
        ref ulong word = ref _visited![state >> 6];
        bool isNew = (word & bit) == 0;
        word |= bit;
        return isNew;
    }
}
