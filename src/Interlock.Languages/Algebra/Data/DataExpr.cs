using System.Text;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>A data expression with its names resolved. The <see cref="Rewriter"/> evaluates it to a term.</summary>
internal abstract class DataExpr(Sort sort, params DataExpr[] operands)
{
    public Sort Sort => sort;

    public DataExpr[] Operands => operands;

    /// <summary>The symbol that it applies to its operands, if it has one.</summary>
    public Symbol? HeadSymbol =>
        this switch
        {
            CallExpr call => call.Symbol,
            LazyExpr lazy => lazy.Symbol,
            _ => null,
        };

    /// <summary>The indices of the variables that it reads from outside.</summary>
    public int[] Free => field ??= [.. VariablesRead(operand => operand.Free).Distinct()];

    /// <summary>The free variables, each as often as it occurs.</summary>
    public IEnumerable<int> Occurrences => VariablesRead(operand => operand.Occurrences);

    /// <summary>A text that identifies the expression among those of its frame.</summary>
    public string Key
    {
        get
        {
            StringBuilder key = new();
            AppendKey(key);
            return key.ToString();
        }
    }

    /// <summary>This node's own part of the <see cref="Key"/>.</summary>
    protected abstract string Label { get; }

    protected virtual IEnumerable<int> VariablesRead(Func<DataExpr, IEnumerable<int>> ofOperand) =>
        operands.SelectMany(ofOperand);

    private void AppendKey(StringBuilder key)
    {
        key.Append(Label).Append('(');
        foreach (var operand in operands)
        {
            operand.AppendKey(key);
        }

        key.Append(')');
    }
}

internal sealed class VariableExpr(Slot slot) : DataExpr(slot.Sort)
{
    public Slot Slot => slot;

    protected override IEnumerable<int> VariablesRead(Func<DataExpr, IEnumerable<int>> ofOperand) => [slot.Index];

    protected override string Label => $"v{slot.Index}";
}

internal sealed class LiteralExpr(DataTerm value, Sort sort) : DataExpr(sort)
{
    public DataTerm Value => value;

    protected override string Label => value is NumberTerm number ? $"{number.Numerator}" : $"s{value.Head.Number}";
}

/// <summary>A symbol with its arguments or, with none, alone.</summary>
internal sealed class CallExpr(Symbol symbol, Sort sort, params DataExpr[] arguments) : DataExpr(sort, arguments)
{
    public Symbol Symbol => symbol;

    protected override string Label => $"s{symbol.Number}";
}

/// <summary>
/// The operators that do not always need all their operands, and the application of the first operand to the
/// others.
/// </summary>
internal enum LazyOperator
{
    And,
    Or,
    If,
    Apply,
}

/// <summary>An operator that decides for itself which of its operands are evaluated.</summary>
internal sealed class LazyExpr(LazyOperator lazyOperator, Sort sort, params DataExpr[] operands)
    : DataExpr(sort, operands)
{
    public LazyOperator Operator => lazyOperator;

    /// <summary>
    /// Heads its value if that is stuck, and holds the user's equations for that case. An application has none.
    /// </summary>
    public Symbol? Symbol { get; init; }

    protected override string Label => $"{lazyOperator}";
}

internal enum BinderKind
{
    Exists,
    Lambda,

    /// <summary>Its operands are its body, and then the variables' values.</summary>
    Where,
}

/// <summary>
/// An expression that binds variables in its first operand. <c>forall</c> is a negated <c>exists</c>.
/// </summary>
internal sealed class BinderExpr(
    BinderKind kind,
    Slot[] variables,
    VariableFrame frame,
    SourceSpan place,
    Sort sort,
    params DataExpr[] operands
) : DataExpr(sort, operands)
{
    public BinderKind Kind => kind;

    public DataExpr Body => Operands[0];

    public Slot[] Variables => variables;

    public VariableFrame Frame => frame;

    public SourceSpan Place => place;

    /// <summary>The variables that the body reads from outside the binder.</summary>
    public int[] Captured => field ??= [.. Body.Free.Except(variables.Select(variable => variable.Index))];

    /// <summary>Heads its values as a lambda, whose arguments are what they capture.</summary>
    public Symbol? Closure { get; set; }

    protected override IEnumerable<int> VariablesRead(Func<DataExpr, IEnumerable<int>> ofOperand) =>
        Captured.Concat(Operands.Skip(1).SelectMany(ofOperand));

    protected override string Label => $"{kind}[{string.Join(',', variables.Select(variable => variable.Index))}]";
}
