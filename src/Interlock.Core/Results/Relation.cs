namespace Interlock;

/// <summary>
/// A way in which two models may behave alike. The first six are equivalences; the rest ask whether the first model
/// refines the second.
/// </summary>
public enum Relation
{
    /// <summary>Strong bisimilarity.</summary>
    Strong,

    /// <summary>Branching bisimilarity.</summary>
    Branching,

    /// <summary>Branching bisimilarity that also tells endless internal steps from none.</summary>
    DivergenceBranching,

    /// <summary>Weak bisimilarity.</summary>
    Weak,

    /// <summary>The same traces, internal steps included.</summary>
    Trace,

    /// <summary>The same traces of visible actions.</summary>
    WeakTrace,

    /// <summary>The second model can match each step of the first, internal ones included.</summary>
    SimulationRefinement,

    /// <summary>Each trace of the first, internal steps included, is one of the second's.</summary>
    TraceRefinement,

    /// <summary>Each visible trace of the first is one of the second's.</summary>
    WeakTraceRefinement,

    /// <summary>Each visible trace and each stable failure of the first is one of the second's.</summary>
    FailuresRefinement,
}
