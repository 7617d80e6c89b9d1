using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Solvers.Tables;

namespace Interlock.Engines.Explicit.Search;

/// <summary>
/// Supertrace (Holzmann, 1988): a depth-first search that remembers a state by a few bits. It may miss states, but what it
/// finds is real. Cycles are found by a nested search (Courcoubetis, Vardi, Wolper and Yannakakis, 1992), on states that
/// carry a counter of the justice marks seen; one whose counter is full is accepting. A seed changes the hash and the order of
/// the steps, so that the members of a swarm see different parts of a space (Holzmann, Joshi and Groce, 2011).
/// </summary>
internal sealed class BitstateSearch(StateSpace space, bool seeksCycles, long tableBytes, int? seed, Budget budget)
    : IDisposable
{
    private const int FrameBytes = 32;

    private readonly BitTable _seen = new(tableBytes, budget);
    private readonly Expander _expander = space.NewExpander();
    private readonly Successors _successors = new(space.Words);
    private readonly int _width = space.Words + 1;
    private readonly List<Frame> _path = [];
    private readonly List<int> _labels = [];
    private readonly IReadOnlyList<int> _justice = seeksCycles ? space.Acceptance.Justice : [];
    private readonly Random? _order = seed is int given ? new Random(given) : null;
    private readonly ulong _salt = (ulong)(uint)(seed ?? 0) << 1;
    private ulong[] _vectors = [];
    private long _reserved;
    private long _cutOff;

    public long States { get; private set; }

    /// <summary>The most steps from the start to a state that it has entered.</summary>
    public int Depth { get; private set; }

    /// <summary>Chooses the states with a violation that are to be given after the first.</summary>
    public Func<Successors, bool>? Keeps { get; init; }

    /// <summary>Asked now and then whether the search is still needed.</summary>
    public Func<bool>? IsNeeded { get; set; }

    /// <summary>The estimated share of the states met that were explored. What lies only behind a missed state is not counted.</summary>
    public double Coverage => _seen.Count / (_seen.Count + _seen.ExpectedLosses + _cutOff + double.Epsilon);

    /// <summary>Gives the first run to each of the wanted findings and, as <see cref="StateFaults.None"/>, the first accepted lasso.</summary>
    public IEnumerable<(StateFaults Finding, SpaceRun Run)> Search(StateFaults wanted)
    {
        _expander.Start(_successors);
        Push(-1);
        for (int anchor = -1, steps = 0; _path.Count > 0; steps++)
        {
            if (steps % 1024 == 0)
            {
                budget.ThrowIfSpent();
                if (IsNeeded?.Invoke() == false)
                {
                    yield break;
                }
            }

            var top = _path[^1];
            if (top.Next < _labels.Count)
            {
                _path[^1] = top with { Next = top.Next + 1 };
                if (anchor >= 0 && Vector(top.Next).SequenceEqual(Vector(_path[anchor].Entry)))
                {
                    yield return (StateFaults.None, Run(anchor - 1, _labels[top.Next]));
                    yield break;
                }

                if (_seen.Add(Vector(top.Next), _salt + (anchor < 0 ? 0UL : 1)))
                {
                    States += anchor < 0 ? 1 : 0;
                    Enter(top.Next);
                    Depth = Math.Max(Depth, _path.Count - 2);
                    if (_successors.Findings != StateFaults.None && Keeps?.Invoke(_successors) == true)
                    {
                        wanted |= StateFaults.Violation;
                    }

                    for (StateFaults news; (news = _successors.Findings & wanted) != 0; wanted &= ~news)
                    {
                        news = (StateFaults)((int)news & -(int)news);
                        yield return (news, Run(null, 0));
                    }
                }
            }
            else if (anchor < 0 && seeksCycles && top.Entry >= 0 && (int)Vector(top.Entry)[^1] == _justice.Count)
            {
                anchor = _path.Count - 1;
                _path[^1] = top with { Next = top.First };
            }
            else
            {
                anchor = anchor == _path.Count - 1 ? -1 : anchor;
                _labels.RemoveRange(top.First, _labels.Count - top.First);
                _path.RemoveAt(_path.Count - 1);
            }
        }
    }

    public void Dispose()
    {
        _seen.Dispose();
        budget.Release(_reserved);
    }

    private Span<ulong> Vector(int entry) => _vectors.AsSpan(entry * _width, _width);

    private void Enter(int entry)
    {
        _expander.Expand(Vector(entry)[..^1], _successors);
        Push(entry);
    }

    private void Push(int entry)
    {
        int count = TryMakeRoom(_labels.Count + _successors.Count) ? _successors.Count : 0;
        _cutOff += _successors.Count - count;
        _path.Add(new Frame(entry, _labels.Count, _labels.Count));
        int before = entry < 0 || (int)Vector(entry)[^1] == _justice.Count ? 0 : (int)Vector(entry)[^1];
        for (int taken = 0, first = _order?.Next(count) ?? 0; taken < count; taken++)
        {
            int i = (first + taken) % count,
                counter = before;
            while (entry >= 0 && counter < _justice.Count && space.Marks.Has(_successors.Labels[i], _justice[counter]))
            {
                counter++;
            }

            _successors[i].CopyTo(Vector(_labels.Count));
            Vector(_labels.Count)[^1] = (ulong)counter;
            _labels.Add(_successors.Labels[i]);
        }
    }

    /// <summary>Grows the stack. Where it cannot, the search goes no deeper, which costs coverage and nothing else.</summary>
    private bool TryMakeRoom(long entries)
    {
        long length = Math.Min(entries * _width * 3 / 2, Array.MaxLength),
            bytes = (length * sizeof(ulong)) + (length / _width * FrameBytes);
        if (entries * _width > _vectors.Length && entries * _width <= length && budget.TryReserve(bytes - _reserved))
        {
            _reserved = bytes;
            Array.Resize(ref _vectors, (int)length);
        }

        return entries * _width <= _vectors.Length;
    }

    private SpaceRun Run(int? loop, int closingLabel) =>
        new(
            [.. _path.Skip(1).Select(frame => Vector(frame.Entry)[..^1].ToArray())],
            [.. _path.Skip(2).Select(frame => _labels[frame.Entry]), .. loop is null ? [] : (int[])[closingLabel]],
            loop
        );

    /// <summary>A state on the path, and where its successors lie on the stack of vectors.</summary>
    private readonly record struct Frame(int Entry, int First, int Next);
}
