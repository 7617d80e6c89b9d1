using System.Collections.Immutable;
using System.Text;
using Interlock.Core.Text;

namespace Interlock.Languages.Algebra.Data;

/// <summary>A variable, and its place in an array of values.</summary>
internal sealed record Slot(string Name, Sort Sort, int Index);

/// <summary>Gives variables their places. Those with the same name and sort share one, so equal texts are equal expressions.</summary>
internal sealed class VariableFrame(bool sharesSlots = true)
{
    private readonly Dictionary<string, Slot> _slots = [];

    public int Size => _slots.Count;

    public IEnumerable<Slot> Slots => _slots.Values;

    public Slot SlotFor(string name, Sort sort)
    {
        string key = sharesSlots ? $"{name}:{sort.Name}" : $"{Size}";
        return _slots.TryGetValue(key, out var slot) ? slot : _slots[key] = new Slot(name, sort, Size);
    }
}

/// <summary>The variables that can be named at some place.</summary>
internal sealed record DataScope(VariableFrame Frame, ImmutableDictionary<string, Slot> Variables)
{
    public DataScope(VariableFrame frame)
        : this(frame, []) { }

    public DataScope With(IEnumerable<Slot> slots) =>
        this with
        {
            Variables = Variables.SetItems(slots.Select(slot => KeyValuePair.Create(slot.Name, slot))),
        };
}

/// <summary>A data expression with its names resolved.</summary>
internal abstract class Expr(Sort sort, params Expr[] operands)
{
    public Sort Sort => sort;

    public Expr[] Operands => operands;

    /// <summary>The indices of the variables that it reads from outside.</summary>
    public int[] Free => field ??= [.. Reads(operand => operand.Free).Distinct()];

    /// <summary>The same, each as often as it is read.</summary>
    public IEnumerable<int> Uses => Reads(operand => operand.Uses);

    /// <summary>The same for two expressions of one frame only if they are the same.</summary>
    public string Key => Spell(new StringBuilder()).ToString();

    protected abstract string Label { get; }

    protected virtual IEnumerable<int> Reads(Func<Expr, IEnumerable<int>> ofOperand) => operands.SelectMany(ofOperand);

    private StringBuilder Spell(StringBuilder key) =>
        operands.Aggregate(key.Append(Label).Append('('), (text, operand) => operand.Spell(text)).Append(')');
}

internal sealed class VariableExpr(Slot slot) : Expr(slot.Sort)
{
    public Slot Slot => slot;

    protected override IEnumerable<int> Reads(Func<Expr, IEnumerable<int>> ofOperand) => [slot.Index];

    protected override string Label => $"v{slot.Index}";
}

internal sealed class LiteralExpr(Term value, Sort sort) : Expr(sort)
{
    public Term Value => value;

    protected override string Label => value is NumberTerm number ? $"{number.Numerator}" : $"s{value.Head.Number}";
}

/// <summary>A symbol with its arguments or, with none, alone.</summary>
internal sealed class CallExpr(Symbol symbol, Sort sort, params Expr[] arguments) : Expr(sort, arguments)
{
    public Symbol Symbol => symbol;

    protected override string Label => $"s{symbol.Number}";
}

/// <summary>The operators that do not always need all their operands, and the application of the first operand to the others.</summary>
internal enum LazyOperator
{
    And,
    Or,
    If,
    Apply,
}

internal sealed class ControlExpr(LazyOperator control, Sort sort, params Expr[] operands) : Expr(sort, operands)
{
    public LazyOperator Control => control;

    /// <summary>
    /// Heads its value if that is stuck, and holds the user's equations for that case. An application has none.
    /// </summary>
    public Symbol? Symbol { get; init; }

    protected override string Label => $"{control}";
}

internal enum WhereBinding
{
    Exists,
    Lambda,

    /// <summary>Its operands are its body, and then the variables' values.</summary>
    Where,
}

internal sealed class BinderExpr(
    WhereBinding binding,
    Slot[] variables,
    VariableFrame frame,
    SourceSpan place,
    Sort sort,
    params Expr[] operands
) : Expr(sort, operands)
{
    public WhereBinding Binding => binding;

    public Slot[] Variables => variables;

    public VariableFrame Frame => frame;

    public SourceSpan Place => place;

    public int[] Captured => field ??= [.. Operands[0].Free.Except(variables.Select(variable => variable.Index))];

    /// <summary>Heads its values as a lambda, whose arguments are what they capture.</summary>
    public Symbol? Closure { get; set; }

    protected override IEnumerable<int> Reads(Func<Expr, IEnumerable<int>> ofOperand) =>
        Captured.Concat(Operands.Skip(1).SelectMany(ofOperand));

    protected override string Label => $"{binding}[{string.Join(',', variables.Select(variable => variable.Index))}]";
}
