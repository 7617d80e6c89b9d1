using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>A formula's node, with what a search needs of it close at hand.</summary>
internal sealed class FormulaNode(ModalNode formula, NodeTable table)
{
    private const int PageBits = 12;

    private FormulaNode[]? _now;
    private FormulaNode[]?[]? _after;
    private int[]?[]? _vertices;
    private ulong[]? _seen;
    private int _seenIn;

    public ModalNode Formula => formula;

    /// <summary>Its index in the table. Searches keep these, as the collector would have to trace references.</summary>
    public int Index { get; } = table.Count;

    /// <summary>The nodes that it has been found to lead to.</summary>
    public IEnumerable<FormulaNode> Successors => (_now ?? []).Concat((_after ?? []).SelectMany(parts => parts ?? []));

    public FormulaNode[] Now => _now ??= Array.ConvertAll(formula.Now, table.Of);

    public bool LooksAhead { get; } = formula.LooksAhead;

    public int Priority { get; } = formula.Priority;

    /// <summary>Whether the refuter chooses here. With a single part there is no choice, so it may as well.</summary>
    public bool IsUniversal { get; } =
        formula.IsConjunction
        || (formula.Now.Length == 1 && !formula.LooksAhead)
        || (formula.Undecided is not null && table.IsOptimistic);

    public bool IsFalse => !IsUniversal && !LooksAhead && Now.Length == 0;

    /// <summary>Whether a refuter that passes it only has to go on.</summary>
    public bool IsSafety => IsUniversal && Priority % 2 != 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FormulaNode[] After(int label) =>
        (_after ??= new FormulaNode[table.Lts.Labels.Count][])[label] ??= Array.ConvertAll(
            formula.After(label),
            table.Of
        );

    /// <summary>One more than the number of its vertex in a state; 0 if it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int VertexAt(int state) =>
        ref (
            (_vertices ??= table.Allocate<int[]?>((table.Lts.States >> PageBits) + 1))[state >> PageBits] ??=
                table.Allocate<int>(Math.Min(table.Lts.States, 1 << PageBits))
        )[state & ((1 << PageBits) - 1)];

    /// <summary>Whether a search, which has a number above 0, meets it in a state for the first time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Visit(int state, int search)
    {
        if (_seenIn != search)
        {
            (_seen, _seenIn) = (table.Allocate<ulong>((table.Lts.States >> 6) + 1), search);
        }

        ulong before = _seen![state >> 6];
        return before != (_seen[state >> 6] = before | (1UL << state));
    }
}

/// <summary>The nodes of one formula on one system. If it is optimistic, what is undecided counts as true.</summary>
internal sealed class NodeTable(Lts lts, bool isOptimistic, Budget budget) : IDisposable
{
    private readonly Dictionary<int, FormulaNode> _nodes = [];
    private readonly List<FormulaNode> _byIndex = [];
    private long _reserved;

    public int Count => _byIndex.Count;

    public FormulaNode this[int index] => _byIndex[index];

    public Lts Lts => lts;

    public bool IsOptimistic => isOptimistic;

    public Budget Budget => budget;

    /// <summary>Why one of the nodes met is undecided, if one is.</summary>
    public Diagnostic? Undecided { get; private set; }

    public FormulaNode Of(ModalNode formula)
    {
        Undecided ??= formula.Undecided;
        if (!_nodes.TryGetValue(formula.Number, out var node))
        {
            _byIndex.Add(_nodes[formula.Number] = node = new FormulaNode(formula, this));
        }

        return node;
    }

    public T[] Allocate<T>(int length)
    {
        Reserve((long)length * Unsafe.SizeOf<T>());
        return new T[length];
    }

    public void Reserve(long bytes)
    {
        budget.ThrowIfSpent();
        budget.Reserve(bytes);
        _reserved += bytes;
    }

    public void Dispose() => budget.Release(_reserved);
}
