using Interlock.Core.Terms;

namespace Interlock.Output.Supervisors;

/// <summary>Rebuilds terms with some variables replaced. What reads none of them stays the very same term.</summary>
/// <param name="values">The replacements, by the names of variables or of named terms.</param>
internal sealed class TermSubstitution(IReadOnlyDictionary<string, Term> values)
{
    private readonly Dictionary<Term, Term> _rebuilt = [];

    public Term Apply(Term term)
    {
        if (!_rebuilt.TryGetValue(term, out var result))
        {
            result = term switch
            {
                VariableTerm variable => values.GetValueOrDefault(variable.Variable.Name, term),
                NamedTerm { Name: { } name } when values.TryGetValue(name, out var value) => value,
                NamedTerm named => Rebuild(named),
                OperationTerm operation => Rebuild(operation),
                _ => term,
            };
            _rebuilt[term] = result;
        }

        return result;
    }

    /// <summary>With another body it no longer means what its name does, but it is still shared.</summary>
    private Term Rebuild(NamedTerm named)
    {
        var body = Apply(named.Body);
        if (body == named.Body)
        {
            return named;
        }

        return body is OperationTerm ? new NamedTerm(null, body) : body;
    }

    private Term Rebuild(OperationTerm operation)
    {
        List<Term> operands = [.. operation.Operands.Select(Apply)];
        return operation.Operator switch
        {
            _ when operands.SequenceEqual(operation.Operands) => operation,
            TermOperator.Not => TermBuilder.Not(operands[0]),
            TermOperator.And => TermBuilder.All(operands),
            TermOperator.Or => TermBuilder.Any(operands),
            TermOperator.IfThenElse => TermBuilder.IfThenElse(operands[0], operands[1], operands[2]),
            _ when operation.IsBoolean => TermBuilder.Compare(operation.Operator, operands[0], operands[1]),
            _ => TermBuilder.Calculate(operation.Operator, operands[0], operands[1]),
        };
    }
}
