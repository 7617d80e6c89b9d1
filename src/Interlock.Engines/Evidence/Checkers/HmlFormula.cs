namespace Interlock.Engines.Evidence.Checkers;

internal enum HmlOperator
{
    /// <summary>All the parts are true.</summary>
    And,
    Not,

    /// <summary>A step with the label leads to the part.</summary>
    Diamond,

    /// <summary>
    /// Internal steps, then the label unless that is internal too, and then more internal steps lead to the part.
    /// </summary>
    WeakDiamond,

    /// <summary>
    /// Internal steps through states of the first part lead to a step with the label, and that leads to the second
    /// part. If the label is internal, it is also enough that the second part is true now.
    /// </summary>
    Until,

    /// <summary>Internal steps can go on for ever through states of the part.</summary>
    Diverge,
}

/// <summary>
/// A formula of Hennessy-Milner logic, or of its extension with "until", that tells two systems apart. Formulas share
/// their parts, and are compared by reference.
/// </summary>
internal sealed partial class HmlFormula(HmlOperator kind, int label, params HmlFormula[] parts)
{
    public HmlOperator Kind => kind;

    /// <summary>The action of a modality.</summary>
    public int Label => label;

    public HmlFormula[] Parts => parts;

    public static HmlFormula And(IEnumerable<HmlFormula> parts)
    {
        HmlFormula[] conjuncts = [.. parts.Distinct()];
        return conjuncts is [var only] ? only : new HmlFormula(HmlOperator.And, label: 0, conjuncts);
    }

    public static HmlFormula Not(HmlFormula part) =>
        part.Kind == HmlOperator.Not ? part.Parts[0] : new HmlFormula(HmlOperator.Not, label: 0, part);

    /// <summary>The formula as an <c>.mcf</c> file would have it; null if it is too long to be of use.</summary>
    public string? ToText(Func<int, string> spell) => HmlPrinter.Print(this, spell);
}
