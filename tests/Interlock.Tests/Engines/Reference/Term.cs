namespace Interlock.Tests.Engines.Reference;

/// <summary>A step of a model: the values before and after it, the process that takes it, and the input.</summary>
internal sealed record Step(int[] From, int Process, int Input, int[] To);

/// <summary>An expression, as SMV text and as the C# that it should mean.</summary>
internal sealed record Term<T>(SmvText Written, Func<Step, T> Value)
{
    public Term(string primary, Func<Step, T> value)
        : this(new SmvText(primary), value) { }

    /// <summary>The text for a place where it stands alone.</summary>
    public string Bare => Written.Text;

    /// <summary>The text for any place, in brackets if it has an operator.</summary>
    public string Text => Written.AtLeast(Binding.Primary);
}

/// <summary>A state variable of a <see cref="RandomModel"/>.</summary>
/// <param name="Index">Its place in a state.</param>
/// <param name="Type">Its type as SMV spells it.</param>
/// <param name="Values">The numbers that stand for its values.</param>
/// <param name="Spell">The SMV text of a value.</param>
internal sealed record Variable(int Index, string Type, int[] Values, Func<int, string> Spell)
{
    public const string BooleanType = "boolean";
    public const string NumberType = "-1..1";

    public string Name { get; init; } = $"v{Index}";
}
