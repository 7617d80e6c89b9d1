using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.MuCalculus;

/// <summary>
/// The nodes of one formula on one system, which are made as they are met. The table also accounts for the memory of
/// the searches on those nodes, and gives it all back to the budget when it is disposed.
/// </summary>
/// <param name="lts">The system.</param>
/// <param name="isOptimistic">Whether a node that cannot be decided counts as true, rather than as false.</param>
/// <param name="budget">The limits.</param>
internal sealed class NodeTable(Lts lts, bool isOptimistic, Budget budget) : IDisposable
{
    private readonly Dictionary<int, FormulaNode> _byNumber = [];
    private readonly List<FormulaNode> _byIndex = [];
    private long _reservedBytes;

    public int Count => _byIndex.Count;

    public FormulaNode this[int index] => _byIndex[index];

    public Lts Lts => lts;

    public bool IsOptimistic => isOptimistic;

    public Budget Budget => budget;

    /// <summary>Why one of the nodes met is undecided, if one is.</summary>
    public Diagnostic? Undecided { get; private set; }

    public FormulaNode Of(ModalNode formula)
    {
        Undecided ??= formula.UndecidedReason;
        if (!_byNumber.TryGetValue(formula.Number, out var node))
        {
            node = new FormulaNode(formula, this);
            _byNumber[formula.Number] = node;
            _byIndex.Add(node);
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
        _reservedBytes += bytes;
    }

    public void Dispose() => budget.Release(_reservedBytes);
}
