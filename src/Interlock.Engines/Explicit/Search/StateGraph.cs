using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Search;

/// <summary>The steps that a search has taken, by the numbers of their states. A state not yet expanded has none.</summary>
internal sealed class StateGraph(Budget budget) : IDisposable
{
    private const int PageBits = 14;
    private const int PageSize = 1 << PageBits;
    private const int RowBytes = 16;
    private const int EdgeBytes = 8;

    private Row[][] _rows = [];
    private long _reserved;

    /// <summary>All state numbers are below this; a few of them belong to no state.</summary>
    public int Bound { get; private set; }

    public List<int> Initial { get; } = [];

    public ReadOnlySpan<Edge> this[int state] =>
        _rows[state >> PageBits][state & (PageSize - 1)] is var row ? row.Page.AsSpan(row.Start, row.Count) : default;

    /// <summary>Makes room for more states. No thread may be writing.</summary>
    public void Extend(int bound)
    {
        Bound = bound;
        while ((long)_rows.Length << PageBits < bound)
        {
            Reserve(PageSize * RowBytes);
            _rows = [.. _rows, new Row[PageSize]];
        }
    }

    public void Dispose()
    {
        budget.Release(_reserved);
        (_rows, _reserved) = ([], 0);
    }

    private void Reserve(long bytes)
    {
        budget.Reserve(bytes);
        Interlocked.Add(ref _reserved, bytes);
    }

    private readonly record struct Row(Edge[]? Page, int Start, int Count);

    /// <summary>One thread's means to add steps.</summary>
    internal sealed class Writer(StateGraph graph)
    {
        private Edge[] _page = [];
        private int _used;

        /// <summary>Room for all the steps from a state.</summary>
        public Span<Edge> Open(int state, int count)
        {
            if (_used + count > _page.Length)
            {
                graph.Reserve((long)Math.Max(count, PageSize) * EdgeBytes);
                (_page, _used) = (new Edge[Math.Max(count, PageSize)], 0);
            }

            graph._rows[state >> PageBits][state & (PageSize - 1)] = new Row(_page, _used, count);
            _used += count;
            return _page.AsSpan(_used - count, count);
        }
    }
}
