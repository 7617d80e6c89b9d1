using Interlock.Core.Logic;

namespace Interlock.Core.Observers;

/// <summary>
/// Which obligations one run meets, and where. What is still owed at the end of a finite run counts as paid, so
/// there an obligation is broken only if no sequel could meet it.
/// </summary>
internal sealed class ObligationOnRun(RunValues run)
{
    private readonly Dictionary<ObligationState, bool[]> _isPaid = [];
    private readonly HashSet<Obligation> _solved = [];

    public bool Holds(Obligation obligation, int position)
    {
        if (_solved.Add(obligation))
        {
            Solve(obligation.Debts().FindAll(debt => !_isPaid.ContainsKey(debt)));
        }

        return Evaluate(obligation, position, []);
    }

    /// <summary>
    /// A Büchi condition as a nested fixpoint: debts that may wait start as paid and can only fall, and in each round
    /// those that may not are worked out afresh from below.
    /// </summary>
    private void Solve(List<ObligationState> debts)
    {
        foreach (var debt in debts)
        {
            _isPaid[debt] = [.. Enumerable.Repeat(true, run.Length)];
        }

        var urgent = debts.FindAll(debt => debt.Waiting == Recurrence.Forbidden);
        var patient = debts.FindAll(debt => debt.Waiting != Recurrence.Forbidden);
        do
        {
            foreach (var debt in urgent)
            {
                Array.Clear(_isPaid[debt]);
            }

            Settle(urgent);
        } while (Settle(patient));
    }

    /// <summary>Goes backwards along the run until nothing changes. Gives whether anything has.</summary>
    private bool Settle(List<ObligationState> debts)
    {
        for (int sweep = 0; ; sweep++)
        {
            bool hasChanged = false;
            for (int position = run.Length - 1; position >= 0; position--)
            {
                Dictionary<Obligation, bool> known = [];
                foreach (var debt in debts)
                {
                    bool isPaid = Evaluate(debt.Step, position, known);
                    hasChanged |= isPaid != _isPaid[debt][position];
                    _isPaid[debt][position] = isPaid;
                }
            }

            if (!hasChanged)
            {
                return sweep > 0;
            }
        }
    }

    private bool Evaluate(Obligation obligation, int position, Dictionary<Obligation, bool> known)
    {
        bool OfLeaf(Obligation leaf) =>
            leaf.Debt is null
                ? run.IsTrue(leaf.Condition, position)
                : run.After(position) is not int next || _isPaid[leaf.Debt][next];
        return obligation.Fold(OfLeaf, (left, right) => left && right, (left, right) => left || right, known);
    }
}
