using Interlock.Core.Logic;

namespace Interlock;

/// <summary>
/// A property in the model's language; it sees the model's macros. They are named <c>ctl_1</c>, <c>ltl_1</c>, and so
/// on.
/// </summary>
public sealed class PropertyText
{
    private PropertyText(PropertyKind kind, string text)
    {
        Kind = kind;
        Text = text;
    }

    internal PropertyKind Kind { get; }

    internal string Text { get; }

    /// <summary>A formula of CTL.</summary>
    public static PropertyText Ctl(string formula) => new(PropertyKind.Ctl, formula);

    /// <summary>A formula of LTL.</summary>
    public static PropertyText Ltl(string formula) => new(PropertyKind.Ltl, formula);

    /// <summary>An expression that is to be true in every reachable state.</summary>
    public static PropertyText Invariant(string expression) => new(PropertyKind.Invariant, expression);
}
