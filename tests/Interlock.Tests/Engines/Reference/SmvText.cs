namespace Interlock.Tests.Engines.Reference;

/// <summary>How tightly SMV's operators bind, from NuSMV's grammar.</summary>
internal enum Binding
{
    Implies,
    Iff,
    Conditional,
    Or,
    And,
    Until,
    Temporal,
    Comparison,
    In,
    Sum,
    Product,
    Primary,
}

/// <summary>SMV text with the fewest brackets, and how tightly its outermost operator binds.</summary>
internal readonly record struct SmvText(string Text, Binding Binding = Binding.Primary)
{
    public static SmvText Binary(SmvText left, string symbol, SmvText right)
    {
        var binding = symbol switch
        {
            "->" => Binding.Implies,
            "<->" => Binding.Iff,
            "|" or "xor" or "xnor" => Binding.Or,
            "&" => Binding.And,
            "U" or "V" or "S" or "T" => Binding.Until,
            "in" => Binding.In,
            "+" or "-" => Binding.Sum,
            "*" or "mod" => Binding.Product,
            _ => Binding.Comparison,
        };

        // Only implication groups to the right.
        return symbol == "->"
            ? new($"{left.AtLeast(binding + 1)} -> {right.Text}", binding)
            : new($"{left.AtLeast(binding)} {symbol} {right.AtLeast(binding + 1)}", binding);
    }

    public static SmvText Conditional(SmvText condition, SmvText then, SmvText otherwise) =>
        new(
            $"{condition.AtLeast(Binding.Or)} ? {then.Text} : {otherwise.AtLeast(Binding.Conditional)}",
            Binding.Conditional
        );

    /// <summary>A temporal operator needs no brackets after a negation, which then binds as loosely.</summary>
    public SmvText Negated() =>
        Binding == Binding.Temporal ? this with { Text = $"!{Text}" } : new($"!{AtLeast(Binding.Primary)}");

    public SmvText Under(string temporalOperator) =>
        new($"{temporalOperator} {AtLeast(Binding.Temporal)}", Binding.Temporal);

    /// <summary>The text for a place that needs some binding, in brackets if its own is looser.</summary>
    public string AtLeast(Binding needed) => Binding >= needed ? Text : $"({Text})";
}
