namespace Interlock;

/// <summary>The answer for one property.</summary>
public enum Verdict
{
    /// <summary>Not decided: a limit was reached, or the run was interrupted.</summary>
    Unknown,

    /// <summary>Proved.</summary>
    Holds,

    /// <summary>Refuted.</summary>
    Fails,
}

/// <summary>What a check found out about one property.</summary>
public sealed record PropertyResult
{
    internal PropertyResult(string name, string kind, string text, SourceLocation? location)
    {
        Name = name;
        Kind = kind;
        Text = text;
        Location = location;
    }

    /// <summary>The property's own name, else one made from its place.</summary>
    public string Name { get; internal init; }

    /// <summary>
    /// The logic that it is written in: <c>ctl</c>, <c>ltl</c>, <c>invariant</c> or <c>cover</c>. For Promela also
    /// <c>never</c>, <c>trace</c>, <c>safety</c> and <c>liveness</c>; for actions <c>mu-calculus</c>, or the relation
    /// compared; for a controller <c>synthesis</c>, <c>schedule</c> and <c>recovery</c>; in an assembly
    /// <c>guarantee</c>, <c>assumption</c> and <c>assembly</c>.
    /// </summary>
    public string Kind { get; }

    /// <summary>The property on one line, with macros expanded.</summary>
    public string Text { get; }

    /// <summary>Where it is written.</summary>
    public SourceLocation? Location { get; }

    /// <summary>The answer.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>
    /// Why the verdict is <see cref="Verdict.Unknown"/>, where a replay fails, how two models differ, or what a part of
    /// a contract rests on.
    /// </summary>
    public string? Reason { get; internal init; }

    /// <summary>
    /// In an assembly, the assumptions or guarantees that it rests on, none of which can be left out.
    /// </summary>
    public IReadOnlyList<string>? Needs { get; internal init; }

    /// <summary>
    /// When two models differ, a formula of the µ-calculus that is true of the first and false of the second.
    /// </summary>
    public string? Formula { get; internal init; }

    /// <summary>
    /// After a bitstate search that found nothing, an optimistic estimate of the share of the states that it saw.
    /// </summary>
    public double? Coverage { get; internal init; }

    /// <summary>The engine that worked on it.</summary>
    public string Engine { get; internal init; } = "";

    /// <summary>The time spent on it. Work that properties share counts for the first that needs it.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>Its proof was checked again, as an inductive invariant, by a fresh solver.</summary>
    public bool IsCertified { get; internal init; }

    /// <summary>
    /// If it was asked for: the model's circuit with a stronger property, which plain induction proves.
    /// </summary>
    public AigerCircuit? Certificate { get; internal init; }

    /// <summary>The counterexample, when it fails; for a cover that holds, the run that reaches it.</summary>
    public Trace? Trace { get; internal init; }

    /// <summary>
    /// The counterexamples after <see cref="Trace"/>: one for each further assertion that fails, or as many as were
    /// asked for.
    /// </summary>
    public IReadOnlyList<Trace> FurtherTraces { get; internal init; } = [];

    /// <summary>The first trace and the further ones.</summary>
    internal IEnumerable<Trace> Traces => Trace is null ? [] : FurtherTraces.Prepend(Trace);

    /// <summary>When a limit left the verdict unknown, how far the search had got.</summary>
    public SearchExtent? Searched { get; internal init; }

    /// <summary>When a limit left the verdict unknown, what to try next.</summary>
    public string? Hint { get; internal init; }
}
