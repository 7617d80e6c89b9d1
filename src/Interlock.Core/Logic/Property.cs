using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Core.Logic;

/// <summary>The logic that a <see cref="Property"/> is written in.</summary>
internal enum PropertyKind
{
    /// <summary>An atom that is to be true in every reachable state or step, on a fair run or not.</summary>
    Invariant,

    /// <summary>To be true in every initial state that has a fair run; quantifiers range over fair runs.</summary>
    Ctl,

    /// <summary>To be true of every fair run.</summary>
    Ltl,
}

/// <summary>A claim about a circuit, with what is needed to explain its verdict.</summary>
internal sealed record Property(string Name, PropertyKind Kind, Formula Formula, string Text, SourceSpan Place)
{
    /// <summary>The premises of its implications. If one never comes true, a pass says less than it seems to.</summary>
    public IReadOnlyList<Premise> Premises { get; init; } = [];

    /// <summary>The names of the other properties that its formula takes for granted.</summary>
    public IReadOnlyList<string> Lemmas { get; init; } = [];

    /// <summary>The outputs of its observer, which only its own traces show.</summary>
    public IReadOnlyList<Signal> Outputs { get; init; } = [];

    /// <summary>How to tell its failure, if its formula does not show that.</summary>
    public Narration? Narration { get; init; }

    /// <summary>In hardware, the undefined values that its failure may rest on.</summary>
    public DesignFacts? Facts { get; init; }

    /// <summary>
    /// In hardware, a condition at the end of its trace. The trace then shows only what leads to that.
    /// </summary>
    public Literal? Focus { get; init; }

    /// <summary>The user wants the formula to be broken: a run against it is a pass.</summary>
    public bool IsCover { get; init; }

    /// <summary>
    /// The literal that is true in all reachable states or steps just if a formula holds, if there is one.
    /// </summary>
    public static Literal? InvariantIn(Circuit circuit, PropertyKind kind, Formula formula)
    {
        if (kind == PropertyKind.Invariant)
        {
            return formula.Literal;
        }

        // 'G p' and 'AG p' speak only of fair runs, so they are invariants only if every state lies on one.
        bool isAlways = formula is { Operator: FormulaOperator.Release, Left.IsFalse: true };
        bool isAlwaysAtom = isAlways && formula.Paths != PathQuantifier.Some && formula.Right.IsAtom;
        return isAlwaysAtom && circuit.IsUnrestricted ? formula.Right.Literal : null;
    }

    public Literal? InvariantIn(Circuit circuit) => InvariantIn(circuit, Kind, Formula);

    /// <summary>Its result before any engine has worked on it.</summary>
    public PropertyResult Undecided() =>
        new(Name, IsCover ? "cover" : Kind.ToString().ToLowerInvariant(), Text, Place.Location);
}

/// <summary>The left side of an implication.</summary>
/// <param name="Formula">The premise.</param>
/// <param name="OnlyInitially">It stands under no temporal operator, so it is only ever evaluated at the start.</param>
/// <param name="Text">The premise as written.</param>
/// <param name="Place">Where it is written.</param>
internal sealed record Premise(Formula Formula, bool OnlyInitially, string Text, SourceSpan Place);

/// <summary>Asks for the fewest or the most steps from a state of one CTL formula to a state of another.</summary>
internal sealed record DelayQuestion(
    string Name,
    bool Longest,
    Formula From,
    Formula To,
    string Text,
    SourceSpan Place
);
