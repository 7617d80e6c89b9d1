namespace Interlock;

/// <summary>The technique that answers a question.</summary>
public enum Engine
{
    /// <summary>Let Interlock choose.</summary>
    Auto,

    /// <summary>Binary decision diagrams.</summary>
    Bdd,

    /// <summary>Satisfiability solving: bounded search, induction and IC3. For circuits.</summary>
    Sat,

    /// <summary>A search through single states. For a circuit, it suits one with few free inputs.</summary>
    Explicit,
}
