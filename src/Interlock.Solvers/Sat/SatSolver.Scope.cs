namespace Interlock.Solvers.Sat;

// A gate is a function of its operands, so an assignment to a set that is closed under operands extends to all other gates. A query
// therefore decides and propagates only within the cones of its own literals and of the plain clauses (Su, Yang and Ci, CAV 2025).
internal sealed unsafe partial class SatSolver
{
    private NativeList<Scope> _scope;
    private NativeList<int> _operands;
    private NativeList<int> _always;
    private NativeList<int> _focused;

    private enum Scope : byte
    {
        Outside,
        Focused,
        Always,
        Never,
    }

    private void Focus(ReadOnlySpan<int> assumptions, ReadOnlySpan<int> clause, bool keepsScope)
    {
        if (!keepsScope)
        {
            foreach (int variable in _focused.Span)
            {
                _scope[variable] = _scope[variable] == Scope.Focused ? Scope.Outside : Scope.Always;
            }

            _focused.Count = 0;
        }

        _scope[Activation] = Scope.Always;
        Widen(assumptions, Scope.Focused);
        Widen(clause, Scope.Focused);
    }

    private void Widen(ReadOnlySpan<int> roots, Scope scope)
    {
        ref var members = ref scope == Scope.Always ? ref _always : ref _focused;
        int next = members.Count;
        foreach (int root in roots)
        {
            if (_scope[root >> 1] < scope)
            {
                _scope[root >> 1] = scope;
                members.Add(root >> 1);
            }
        }

        for (; next < members.Count; next++)
        {
            // A gate that the clauses fix has that value whatever its operands are.
            int gate = members[next],
                end = scope == Scope.Focused && _values[2 * gate] != 0 ? 0 : _variables[gate].OperandsEnd;
            for (int i = _variables[gate - 1].OperandsEnd; i < end; i++)
            {
                if (_scope[_operands[i]] < scope)
                {
                    _scope[_operands[i]] = scope;
                    members.Add(_operands[i]);
                }
            }
        }
    }
}
