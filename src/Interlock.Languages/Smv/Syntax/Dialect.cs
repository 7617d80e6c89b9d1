namespace Interlock.Languages.Smv.Syntax;

/// <summary>The variants of SMV. They differ in syntax, in operator precedence and in how strict types are.</summary>
internal enum Dialect
{
    /// <summary>The language of NuSMV, where booleans and integers do not mix.</summary>
    NuSmv,

    /// <summary>The language of 1992, where 0 and 1 are the booleans.</summary>
    Cmu,

    /// <summary>Cadence SMV, where a module's body is a block of statements in braces.</summary>
    Cadence,
}
