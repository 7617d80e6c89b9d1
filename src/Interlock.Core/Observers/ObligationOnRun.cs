using Interlock.Core.Logic;

namespace Interlock.Core.Observers;

/// <summary>
/// Which obligations one run meets, and where. A state that is still active at the end of a finite run counts as met,
/// so there an obligation is broken only if no continuation could meet it.
/// </summary>
internal sealed class ObligationOnRun(RunValues run)
{
    /// <summary>For each state, whether the run meets it from each position.</summary>
    private readonly Dictionary<ObligationState, bool[]> _isMet = [];
    private readonly HashSet<Obligation> _solved = [];

    public bool Holds(Obligation obligation, int position)
    {
        if (_solved.Add(obligation))
        {
            Solve(obligation.ReachableStates().FindAll(state => !_isMet.ContainsKey(state)));
        }

        return Evaluate(obligation, position, []);
    }

    /// <summary>
    /// A Büchi condition as a nested fixpoint. The states that do not reject start as met, and can only fall. In each
    /// round the rejecting ones are worked out afresh from below.
    /// </summary>
    private void Solve(List<ObligationState> states)
    {
        foreach (var state in states)
        {
            _isMet[state] = [.. Enumerable.Repeat(true, run.Length)];
        }

        var rejecting = states.FindAll(state => state.IsRejecting);
        var others = states.FindAll(state => !state.IsRejecting);
        do
        {
            foreach (var state in rejecting)
            {
                Array.Clear(_isMet[state]);
            }

            Settle(rejecting);
        } while (Settle(others));
    }

    /// <summary>Goes backwards along the run until nothing changes. Gives whether anything has.</summary>
    private bool Settle(List<ObligationState> states)
    {
        for (int sweep = 0; ; sweep++)
        {
            bool hasChanged = false;
            for (int position = run.Length - 1; position >= 0; position--)
            {
                Dictionary<Obligation, bool> cache = [];
                foreach (var state in states)
                {
                    bool isMet = Evaluate(state.Step, position, cache);
                    hasChanged |= isMet != _isMet[state][position];
                    _isMet[state][position] = isMet;
                }
            }

            if (!hasChanged)
            {
                return sweep > 0;
            }
        }
    }

    private bool Evaluate(Obligation obligation, int position, Dictionary<Obligation, bool> cache)
    {
        return obligation.Fold(OfLeaf, (left, right) => left && right, (left, right) => left || right, cache);

        bool OfLeaf(Obligation leaf)
        {
            if (leaf.State is null)
            {
                return run.IsTrue(leaf.Condition, position);
            }

            return run.After(position) is not int next || _isMet[leaf.State][next];
        }
    }
}
