namespace Interlock;

/// <summary>The answer to a question about quantity, such as SMV's <c>COMPUTE</c>.</summary>
public sealed record ComputedValue
{
    internal ComputedValue(string name, string text, SourceLocation? location)
    {
        Name = name;
        Text = text;
        Location = location;
    }

    /// <summary>The question's own name, else one made from its place.</summary>
    public string Name { get; }

    /// <summary>The question on one line.</summary>
    public string Text { get; }

    /// <summary>Where it is written.</summary>
    public SourceLocation? Location { get; }

    /// <summary>A number of steps, <c>infinity</c> or <c>undefined</c>; null when it was not decided.</summary>
    public string? Value { get; internal init; }

    /// <summary>Why there is no value.</summary>
    public string? Reason { get; internal init; }
}
