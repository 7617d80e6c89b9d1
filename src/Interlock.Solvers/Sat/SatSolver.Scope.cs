namespace Interlock.Solvers.Sat;

// The scope of a query: the variables that it decides and propagates. A gate is a function of its operands, so an
// assignment to a set that is closed under operands extends to all other gates. The scope is therefore just the cones
// of influence of the query's own literals and of the clauses that define no gate (Su, Yang and Ci, CAV 2025).
internal sealed unsafe partial class SatSolver
{
    /// <summary>For each variable, whether it is in the scope, and for how long.</summary>
    private NativeList<Scope> _scope;

    /// <summary>The operand variables of all gates, one gate after another.</summary>
    private NativeList<int> _operands;

    // The variables that were given Scope.Always, and those that were given Scope.Query.
    private NativeList<int> _permanentVariables;
    private NativeList<int> _queryVariables;

    /// <summary>The order matters: adding a cone only ever raises a variable's value.</summary>
    private enum Scope : byte
    {
        Outside,

        /// <summary>In the cone of the current query.</summary>
        Query,

        /// <summary>In the cone of a clause that holds in all queries.</summary>
        Always,

        /// <summary>For a comparison that must always fail.</summary>
        OfNoVariable,
    }

    private void SetQueryScope(ReadOnlySpan<int> assumptions, ReadOnlySpan<int> clause, bool keepsScope)
    {
        if (!keepsScope)
        {
            foreach (int variable in _queryVariables.Span)
            {
                // A clause may have made it permanent since.
                _scope[variable] = _scope[variable] == Scope.Query ? Scope.Outside : Scope.Always;
            }

            _queryVariables.Count = 0;
        }

        _scope[Activation] = Scope.Always;
        AddConesToScope(assumptions, Scope.Query);
        AddConesToScope(clause, Scope.Query);
    }

    private void AddConesToScope(ReadOnlySpan<int> literals, Scope scope)
    {
        // The new part of the list is the queue of a breadth-first search.
        ref var members = ref scope == Scope.Always ? ref _permanentVariables : ref _queryVariables;
        int firstNew = members.Count;
        foreach (int literal in literals)
        {
            int variable = VariableOf(literal);
            if (_scope[variable] < scope)
            {
                _scope[variable] = scope;
                members.Add(variable);
            }
        }

        for (int next = firstNew; next < members.Count; next++)
        {
            // A gate that the clauses fix has that value whatever its operands are.
            int gate = members[next];
            if (scope == Scope.Query && _values[PositiveLiteral(gate)] != 0)
            {
                continue;
            }

            // Variable 0 is the activation, which is in no cone, so there is a previous variable.
            int end = _variables[gate].OperandsEnd;
            for (int i = _variables[gate - 1].OperandsEnd; i < end; i++)
            {
                int operand = _operands[i];
                if (_scope[operand] < scope)
                {
                    _scope[operand] = scope;
                    members.Add(operand);
                }
            }
        }
    }
}
