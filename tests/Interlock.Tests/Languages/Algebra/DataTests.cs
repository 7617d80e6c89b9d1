namespace Interlock.Tests.Languages.Algebra;

/// <summary>
/// The edge cases of mCRL2's data. A term is stuck if no equation rewrites it to a value, as a constant with no
/// equation is.
/// </summary>
public sealed class DataTests
{
    private const string Stuck = "map s, t: Bool; n: Nat; l: List(Nat); e: Set(Nat); f: Nat -> Nat;\n";

    [Theory]
    [InlineData("Bool", "if(e != {}, s, !t)")]
    [InlineData("Bool", "(s || t) && !(s && t)")]
    [InlineData("Bool", "e <= {1} || n in l || n >= 2")]
    [InlineData("Int", "(n + 1) * -n - (n - #l) div 2")]
    [InlineData("List(Nat)", "1 |> l ++ [l . 0]")]
    [InlineData("Set(Nat)", "{n, 1} + !e")]
    [InlineData("Bag(Nat)", "{n: 2}")]
    [InlineData("Nat", "f[n -> 1](2)")]
    [InlineData("Set(Nat)", "{ k: Nat | k mod 2 == 0 } + {1} - {2}")]
    public void A_stuck_term_is_printed_as_it_is_written(string sort, string term) =>
        Assert.Equal(
            $"show({term})",
            Actions.Labels($"{Stuck} act show: {sort}; init show({term}) . delta;", "model.mcrl2")
        );

    [Theory]
    [InlineData("if(s, 1, 2) == if(s, 3, 4)")]
    [InlineData("(s && t) == s")]
    [InlineData("(e == {1}) == (e <= {1})")]
    public void Different_stuck_terms_are_not_equal(string condition) =>
        Smv.AssertError($"{Stuck} act a; init (§{condition}) -> a;", "neither true nor false", "model.mcrl2");

    [Theory]
    [InlineData("var p, q: Bool; eqn if(p, q, false) = p && q;", "if(1 < 2, true, false)", "true")]
    [InlineData("map s: Bool; var p: Bool; eqn if(p, true, false) = p;", "if(s, true, false)", "s")]
    [InlineData("map s, t: Bool; eqn s && t = false;", "s && t", "false")]
    [InlineData("map s: Bool; var p: Bool; eqn p || !p = true;", "true || s", "true")]
    [InlineData("eqn head([]) = true;", "head(tail([false]))", "true")]
    [InlineData("sort D; cons a, b, c: D; eqn a == b = true;", "[a] == [b] && a != c", "true")]
    [InlineData("sort D; map a, b: D; eqn a != b = true;", "a == b", "false")]
    [InlineData("sort D = struct a | b; D = struct a|b; map k: D; k: D; eqn k = b;", "k == b", "true")]
    [InlineData("", "8 in { n: Pos | forall d: Pos . 1 < d && d < n => n mod (d * d) != 0 }", "false")]
    [InlineData(
        "map g: Nat -> Nat; var k: Nat; eqn g(k) = if(k < 2, k, g(abs(k - 1)) + g(abs(k - 2)));",
        "7 in { k: Nat | g(k) mod 2 == 1 }",
        "true"
    )]
    public void Declarations_and_equations_are_taken(string declarations, string condition, string value) =>
        Assert.Equal(
            $"show({value})",
            Actions.Labels($"{declarations} act show: Bool; init show({condition}) . delta;", "model.mcrl2")
        );

    [Theory]
    [InlineData("q: Real, w: Pos", "q == 1 / w && w <= 2", "q", "show(1 / 2) show(1)")]
    [InlineData("r, q: Real, w: Pos", "r == q + q && q == 1 / w && w == 4", "r", "show(1 / 2)")]
    [InlineData("k: Nat", "at(k, true) in {at(7, true), at(8, false), away}", "k", "show(7)")]
    [InlineData("k: Nat, b: Bool", "at(k + 1, b) in {at(7, true), at(8, false)}", "k", "show(6) show(7)")]
    [InlineData("k: Nat", "count(at(k, true), {at(3, true): 2, at(4, true): 1}) > 1", "k", "show(3)")]
    [InlineData("k: Nat", "k + 0 < 2", "k", "show(0) show(1)")]
    public void A_sum_is_bounded_by_equations_and_patterns(
        string variables,
        string condition,
        string value,
        string labels
    )
    {
        string text = $"""
            sort Place = struct at(Nat, Bool) | away;
            var m: Nat; eqn 0 + m = m;
            act show: Real;
            init sum {variables} . ({condition}) -> show({value}) . delta;
            """;
        Assert.Equal(labels, Actions.Labels(text, "model.mcrl2"));
    }

    [Fact]
    public void An_overloaded_action_communicates_only_within_one_sort()
    {
        const string Text = """
            sort Message = struct note(Nat);
            act s, r, c: Nat; s, r, c: Message;
            init allow({c}, comm({s | r -> c}, (s(1) + s(note(2))) . delta || sum n: Nat . r(note(n)) . delta));
            """;
        Assert.Equal("c(note(2))", Actions.Labels(Text, "model.mcrl2"));
    }

    [Theory]
    [InlineData("a . delta@0", "a")]
    [InlineData("allow({a, b}, (a . delta + delta@0) || (true -> b . delta <> delta@0))", "a b")]
    public void A_time_lock_that_nothing_can_notice_is_a_deadlock(string process, string labels) =>
        Assert.Equal(labels, Actions.Labels($"act a, b; init {process};", "model.mcrl2"));

    [Theory]
    [InlineData("model.mcrl2", "act a, b; init a . §delta@0 || b;", "stop time")]
    [InlineData("model.mcrl2", "act a; init a + delta§@1;", "time")]
    [InlineData("model.mcrl2", "sort D = struct a; §D = struct b; init delta;", "different ways")]
    [InlineData("model.mcrl2", "act a; init a(§x = 1);", "no named parameters")]
    [InlineData("model.mcrl2", "act a; proc P(x: Nat) = a . P(x = 1, §x = 2); init P(0);", "two values")]
    [InlineData("model.ccs", "Main = (tau.0)[a/§tau];", "renamed")]
    public void What_would_be_guessed_at_is_refused(string file, string marked, string expected) =>
        Smv.AssertError(marked, expected, file);
}
