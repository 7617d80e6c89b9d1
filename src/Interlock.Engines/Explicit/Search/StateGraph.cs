using Interlock.Core;
using Interlock.Core.Actions;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// The steps that a search has taken, as adjacency lists by state number. A state not yet expanded has none.
/// </summary>
/// <remarks>
/// Rows and edges lie in pages, so growth copies neither. Each thread fills edge pages of its own, and each state is
/// expanded by one thread, so writing takes no lock.
/// </remarks>
internal sealed class StateGraph(Budget budget) : IDisposable
{
    /// <summary>Larger pages take fewer allocations, and waste more in a small graph.</summary>
    private const int PageBits = 14;
    private const int PageSize = 1 << PageBits;

    private const int RowBytes = 16;
    private const int EdgeBytes = 8;

    private Row[][] _rowPages = [];
    private long _reservedBytes;

    /// <summary>All state numbers are below this; a few of them belong to no state.</summary>
    public int Bound { get; private set; }

    public List<int> Initial { get; } = [];

    /// <summary>The edges from a state.</summary>
    public ReadOnlySpan<Edge> this[int state]
    {
        get
        {
            // The default row, with no page, gives an empty span.
            var row = _rowPages[state >> PageBits][state & (PageSize - 1)];
            return row.EdgePage.AsSpan(row.Start, row.Count);
        }
    }

    /// <summary>Makes room for more states. No thread may be writing.</summary>
    public void Extend(int bound)
    {
        Bound = bound;
        while ((long)_rowPages.Length * PageSize < bound)
        {
            Reserve(PageSize * RowBytes);
            _rowPages = [.. _rowPages, new Row[PageSize]];
        }
    }

    public void Dispose()
    {
        budget.Release(_reservedBytes);
        _reservedBytes = 0;
        _rowPages = [];
    }

    private void Reserve(long bytes)
    {
        budget.Reserve(bytes);
        Interlocked.Add(ref _reservedBytes, bytes);
    }

    /// <summary>Where the edges from one state lie.</summary>
    private readonly record struct Row(Edge[]? EdgePage, int Start, int Count);

    /// <summary>Adds edges for one thread.</summary>
    internal sealed class Writer(StateGraph graph)
    {
        private Edge[] _page = [];
        private int _used;

        /// <summary>Room for all the edges from a state, which the caller must fill.</summary>
        public Span<Edge> AllocateEdges(int state, int count)
        {
            if (_used + count > _page.Length)
            {
                int length = Math.Max(count, PageSize);
                graph.Reserve((long)length * EdgeBytes);
                _page = new Edge[length];
                _used = 0;
            }

            int start = _used;
            graph._rowPages[state >> PageBits][state & (PageSize - 1)] = new Row(_page, start, count);
            _used = start + count;
            return _page.AsSpan(start, count);
        }
    }
}
