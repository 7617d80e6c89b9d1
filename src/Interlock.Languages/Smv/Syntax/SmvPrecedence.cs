namespace Interlock.Languages.Smv.Syntax;

/// <summary>How tightly SMV's infix operators bind, from the loosest to the tightest.</summary>
internal enum SmvPrecedence
{
    /// <summary>The token is no infix operator.</summary>
    None,

    /// <summary><c>? :</c> in Cadence SMV.</summary>
    CadenceConditional,
    Implies,
    Iff,

    /// <summary><c>? :</c> in the other dialects.</summary>
    Conditional,
    Or,
    And,

    /// <summary>The binary operators of LTL.</summary>
    Until,
    Comparison,
    In,
    Union,
    Range,

    /// <summary><c>mod</c> in the CMU and Cadence dialects. In NuSMV it is a <see cref="Product"/>.</summary>
    OldModulo,
    Shift,
    Sum,
    Product,
    Power,
    Concatenation,
}
