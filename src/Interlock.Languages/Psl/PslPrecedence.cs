namespace Interlock.Languages.Psl;

/// <summary>How tightly PSL's operators bind, loosest first. NuSMV tells more levels apart than IEEE 1850.</summary>
internal enum PslPrecedence
{
    None,
    Invariance,
    Implication,
    Suffix,

    /// <summary>NuSMV's <c>before</c>. The standard has it at <see cref="Bounding"/>.</summary>
    Before,
    Bounding,
    Abort,
    Repetition,

    /// <summary>NuSMV's <c>&amp;&amp;</c> between Booleans.</summary>
    DoubleAnd,
    Or,

    /// <summary>NuSMV's <c>xor</c> and <c>xnor</c>.</summary>
    Xor,
    And,
}
