using System.Numerics;
using Interlock.Core.Circuits;

namespace Interlock.Core.Terms;

internal enum TermOperator
{
    Not,

    /// <summary>Has two operands or more, as <see cref="Or"/> does.</summary>
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,

    /// <summary>Rounds towards zero. The divisor's range excludes zero.</summary>
    Divide,

    /// <summary>Has the dividend's sign. The divisor's range excludes zero.</summary>
    Remainder,

    /// <summary>The operands are the condition and the two values.</summary>
    IfThenElse,
}

/// <summary>
/// A typed expression over a model's variables, in no particular language. It is what rules and generated code are
/// written from, where gates could not be read. Terms may share their parts, and are compared by reference.
/// <see cref="TermBuilder"/> makes them.
/// </summary>
internal abstract class Term(SignalType type)
{
    /// <summary>For an integer, its bounds include every value that the term can have.</summary>
    public SignalType Type => type;

    public bool IsBoolean => Type.Kind == SignalKind.Boolean;

    public bool IsTrue => IsBoolean && this is ConstantTerm { Value.IsOne: true };

    public bool IsFalse => IsBoolean && this is ConstantTerm { Value.IsZero: true };

    /// <summary>The number of names in its text, which is roughly what it costs a reader.</summary>
    public int Length =>
        this switch
        {
            ConstantTerm => 0,
            OperationTerm operation => operation.Operands.Sum(operand => operand.Length),
            _ => 1,
        };

    /// <summary>The named terms that some terms use, each after those that it uses itself.</summary>
    public static List<NamedTerm> DefinitionsIn(IEnumerable<Term> roots) => [.. PartsOf(roots).OfType<NamedTerm>()];

    /// <summary>The variables that some terms read.</summary>
    public static List<Signal> VariablesIn(IEnumerable<Term> roots) =>
        [.. PartsOf(roots).OfType<VariableTerm>().Select(term => term.Variable).DistinctBy(variable => variable.Name)];

    private static List<Term> PartsOf(IEnumerable<Term> roots)
    {
        HashSet<Term> seen = [];
        List<Term> parts = [];
        foreach (var root in roots)
        {
            Visit(root);
        }

        return parts;

        void Visit(Term term)
        {
            if (!seen.Add(term))
            {
                return;
            }

            var operands = term is NamedTerm named ? [named.Body] : (term as OperationTerm)?.Operands;
            foreach (var operand in operands ?? [])
            {
                Visit(operand);
            }

            parts.Add(term);
        }
    }
}

/// <summary>An integer, or the position of a literal of a boolean or an enumeration.</summary>
internal sealed class ConstantTerm(SignalType type, BigInteger value) : Term(type)
{
    public BigInteger Value => value;
}

/// <summary>The value of a signal that has a type.</summary>
internal sealed class VariableTerm(Signal variable) : Term(variable.Type!)
{
    public Signal Variable => variable;
}

internal sealed class OperationTerm(SignalType type, TermOperator operation, IReadOnlyList<Term> operands) : Term(type)
{
    public TermOperator Operator => operation;

    public IReadOnlyList<Term> Operands => operands;
}

/// <summary>A term that is written once, and then referred to by its name.</summary>
/// <param name="name">The model's name for it, or null for a shared part that whoever writes it must name.</param>
/// <param name="body">Its definition.</param>
internal sealed class NamedTerm(string? name, Term body) : Term(body.Type)
{
    public string? Name => name;

    public Term Body => body;
}
