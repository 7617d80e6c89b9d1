namespace Interlock.Tests.Engines.Reference;

/// <summary>
/// Two labels that are easily confused, each with the action formulas that match it and not the other.
/// </summary>
internal sealed record OddLabels(string A, string[] MatchA, string B, string[] MatchB)
{
    public static readonly OddLabels Plain = new("a", ["a"], "b", ["b"]);

    public static readonly OddLabels[] All =
    [
        Plain,
        new("alarm(block)", ["alarm(*)", "alarm(block)"], "alarm(block, end)", ["alarm(*, *)", "alarm(block,end)"]),
        new("r1(in(d1))", ["r1(in(*))", "(exists d: D . r1(in(d)))"], "r1(sum(d1))", ["r1(sum(d1))"]),
        new("lift 2 14", ["\"lift 2 14\""], "lift 21 4", ["\"lift 21 4\""]),
        new("a(1,2)", ["\"a(1,2)\""], "a(1, 2)", ["\"a(1, 2)\""]),
        new("s(1+1)", ["s(\"1+1\")"], "s(2)", ["s(1 + 1)", "(exists n: Nat . val(n < 3) && s(n))"]),
        new("n(succ(0))", ["n(succ(0))", "n(succ(*))"], "n(min)", ["n(min)"]),
        new("forall(-1)", ["forall(*)", "forall(-1)"], "val(true)", ["\"val\"(*)", "\"val(true)\""]),
        new("init|'map(lambda)", ["'map(*) | init"], "init", ["init"]),
        new("t au", ["\"t au\""], "tau(0)", ["tau(*)"]),
        new("say \"50%\" \\", ["\"say \\\"50%\\\" \\\\\""], "x-y([1, 2], {b, a})", ["\"x-y\"([1, *], {a, b})"]),
        new("open(", ["\"open(\""], "open)(\t", ["\"open)(\t\""]),
    ];

    /// <summary>The label that stands for an action of a <see cref="RandomLts"/>.</summary>
    public string TextOf(string action) =>
        action switch
        {
            "a" => A,
            "b" => B,
            _ => action,
        };
}
