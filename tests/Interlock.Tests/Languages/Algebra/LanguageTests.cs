namespace Interlock.Tests.Languages.Algebra;

/// <summary>The main features of mCRL2, µCRL, CCS and the Aldebaran format, and the errors of their readers.</summary>
public sealed class LanguageTests
{
    private const string Booleans = "sort Bool func T, F: -> Bool\n";

    [Theory]
    [InlineData("Int", "-7 div 2", "-4")]
    [InlineData("Int", "-7 mod 3", "2")]
    [InlineData("Nat", "exp(2, 70) + 1", "1180591620717411303425")]
    [InlineData("Int", "floor(7 / 2) + ceil(-7 / 2) + abs(-2) * max(1, pred(4))", "6")]
    [InlineData("List(Nat)", "(1 |> [2] ++ [3]) <| 4", "[1, 2, 3, 4]")]
    [InlineData("Nat", "#[5, 6] + [5, 6] . 1 + rhead([1, 9])", "17")]
    [InlineData("Bool", "2 in ({1, 2} * {2, 3}) && !(1 in {1, 2} - {1}) && {1} < {1, 2}", "true")]
    [InlineData("Bool", "7 in { n: Nat | n mod 2 == 1 } && 3 in !{1, 2}", "true")]
    [InlineData("Nat", "count(1, {1: 2, 2: 1} + {1: 3})", "5")]
    [InlineData("Nat", "(lambda n: Nat . n * 2)[3 -> 1](3) + (lambda n: Nat . n * 2)(4)", "9")]
    [InlineData("Bool", "(exists n: Nat . n < 9 && n * n == 49) && forall b: Bool . b || !b", "true")]
    [InlineData("Nat", "x + y whr x = 2, y = 3 end", "5")]
    [InlineData("Bool", "is_leaf(left(node(leaf, leaf))) && leaf < node(leaf, leaf)", "true")]
    [InlineData("Nat", "size(node(node(leaf, leaf), leaf))", "3")]
    public void Data_is_evaluated(string sort, string expression, string value) =>
        Assert.Equal(
            $"show({value})",
            Actions.Labels(
                $"""
                sort Tree = struct leaf?is_leaf | node(left: Tree, right: Tree);
                map size: Tree -> Nat;
                var t: Tree;
                eqn is_leaf(t) -> size(t) = 1; !is_leaf(t) -> size(t) = size(left(t)) + size(right(t));
                act show: {sort};
                init show({expression}) . delta;
                """,
                "model.mcrl2"
            )
        );

    [Theory]
    [InlineData("a || b", "Terminate a a|b b")]
    [InlineData("allow({c}, comm({a | b -> c}, a . delta || b))", "c")]
    [InlineData("hide({a}, block({c}, rename({b -> a}, (b + c) . delta)))", "tau")]
    [InlineData("sum n: Nat . (n > 1 && n < 4) -> s(n) . delta", "s(2) s(3)")]
    [InlineData("sum n: Int . (n == -5) -> s(abs(n)) . delta", "s(5)")]
    [InlineData("allow({t}, comm({s | r -> t}, s(1000000) . delta || sum n: Nat . r(n) . delta))", "t(1000000)")]
    [InlineData("sum l: List(Bool) . (#l == 2 && head(l)) -> s(if(rhead(l), 1, 0)) . delta", "s(0) s(1)")]
    [InlineData("(a . delta) ||_ (b . delta)", "a b")]
    public void Operators_give_their_actions(string process, string labels) =>
        Assert.Equal(labels, Actions.Labels($"act a, b, c; s, r, t: Nat; init {process};", "model.mcrl2"));

    [Fact]
    public void MuCRL_has_rewrite_rules_overloaded_actions_and_communication() =>
        Assert.Equal(
            "c(s(s(z))) tau",
            Actions.Labels(
                Booleans
                    + """
                    sort N func z: -> N  s: N -> N
                    map plus: N # N -> N  eq: N # N -> Bool
                    var x, y: N
                    rew plus(z, y) = y  plus(s(x), y) = s(plus(x, y))
                        eq(z, z) = T  eq(z, s(x)) = F  eq(s(x), z) = F  eq(s(x), s(y)) = eq(x, y)
                    act put, get, c: N  put, get, c: Bool  done
                    comm put | get = c
                    proc P = put(plus(s(z), s(z))) . delta
                         Q = sum(n: N, get(n) . (delta <| eq(n, z) |> done . delta)) + get(T)
                    init hide({done}, encap({put, get}, P || Q))
                    """,
                "model.mcrl"
            )
        );

    [Theory]
    [InlineData("Cell = in.'out.Cell; set Inner = {m}; Main = (Cell[m/out] | Cell[m/in]) \\ Inner; * two places")]
    [InlineData("agent Cell(i,o) = i.'o.Cell(i,o); agent Main = (Cell(in,m) | Cell(m,out))\\{m};")]
    public void CCS_is_read_in_both_spellings(string text)
    {
        const string Buffer = "B0 = in.B1; B1 = in.B2 + 'out.B0; B2 = 'out.B1;";
        var cells = Models.Parse(text, "cells.ccs");
        var buffer = Models.Parse(Buffer, "buffer.ccs", new LoadOptions { Top = "B0" });

        Assert.Equal("h", cells.Compare(buffer, Relation.Weak).VerdictLetters());
        Assert.Equal("f", cells.Compare(buffer, Relation.Strong).VerdictLetters());
    }

    [Fact]
    public void A_definition_replaces_a_constant()
    {
        const string Text = "map N: Nat; eqn N = 2; act a; proc P(n: Nat) = (n < N) -> a . P(n + 1); init P(0);";
        LoadOptions options = new() { Definitions = new Dictionary<string, string> { ["N"] = "5" } };

        Assert.Equal(6, Models.Parse(Text, "model.mcrl2", options).Explore().States);
    }

    [Theory]
    [InlineData("model.mcrl2", "act a; proc P = a + §P; init P;", "unguarded")]
    [InlineData("model.ccs", "Main = a.0 + §Q;\nQ = Main | b.0;", "unguarded")]
    [InlineData("model.mcrl2", "act a: Nat; init §sum n: Nat . a(n);", "cannot be enumerated")]
    [InlineData(
        "model.mcrl2",
        "map f: Nat -> Nat; var n: Nat; eqn §f(n) = f(n + 1); act a: Nat; init a(f(0));",
        "does not end"
    )]
    [InlineData("model.mcrl2", "act a; init a §@ 1;", "time")]
    [InlineData("model.mcrl2", "act a; init §dist b: Bool[1/2] . a;", "probab")]
    [InlineData("model.mcrl2", "act ring; init §rign;", "ring")]
    [InlineData("model.mcrl2", "act a: Nat; init §a(true);", "Nat")]
    [InlineData("model.mcrl2", "map f: Bool; act a; init §f -> a;", "f")]
    [InlineData("model.mcrl", Booleans + "act a init a .§", "expected")]
    [InlineData("model.ccs", "Main = a.§Mian;", "Main")]
    [InlineData("model.aut", "des (0, 1, 2)\n(0, \"a\", §2)", "below 2")]
    [InlineData("model.aut", "des (§0, 2, 2)\n(0, \"a\", 1)", "2")]
    public void A_mistake_is_reported_with_its_place(string file, string marked, string expected) =>
        Smv.AssertError(marked, expected, file);

    [Fact]
    [Hunted]
    public void A_mangled_file_is_read_or_refused()
    {
        const string path = "examples/document-feeder/feeder.mcrl2";
        string[] words = File.ReadAllText(Repository.File(path)).Split(' ');
        int refused = 0;
        foreach (var dice in Dice.Seeds(150).Select(seed => new Dice(seed)))
        {
            string[] mangled = [.. words];
            mangled[dice.Below(words.Length)] = dice.OneIn(3) ? "" : dice.Pick(words);
            var error = Record.Exception(() =>
                Models.Parse(string.Join(' ', mangled), path).Explore(Smv.Limits with { MaxStates = 100 })
            );
            if (error is not null)
            {
                bool isRefusalWithPlaces =
                    error is ModelException refusal
                    && refusal.Diagnostics.All(diagnostic => diagnostic.Location is not null);
                Assert.True(isRefusalWithPlaces, error.ToString());
                refused++;
            }
        }

        Assert.NotEqual(0, refused);
    }
}
