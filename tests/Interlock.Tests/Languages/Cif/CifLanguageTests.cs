using Interlock.Tests.Cli;

namespace Interlock.Tests.Languages.Cif;

public sealed class CifLanguageTests
{
    private const string Lamp = """
        plant lamp:
          controllable on, off;
          disc int[0..3] uses;
          location Off: initial; marked; edge on when uses < 2 do uses := uses + 1 goto On;
          location On: edge off goto Off;
        end

        """;

    [Theory]
    [InlineData("-7 div 2 = -3 and -7 mod 2 = -1 and 7 mod -2 = 1")]
    [InlineData("floor(2.5) + ceil(2.5) + round(-2.5) = 3 and pow(2, 5) = 32 and 7 / 2 > 3")]
    [InlineData("[1, 2, 3][-1] = 3 and size([1, 2, 3][1:] + [4]) = 3 and del([1, 2], 0) = [2]")]
    [InlineData("{1, 2} = {2, 1, 1} and {1} sub {1, 2} and size({1, 2} - {2}) = 1 and {1: 5, 2: 6}[2] = 6")]
    [InlineData("lamp.uses in {0, 1, 2} and [5, 6, 7, 8][lamp.uses] = lamp.uses + 5")]
    [InlineData("(switch lamp: case On: 1 case Off: 0 end = 1) = lamp.On")]
    [InlineData("switch lamp.uses: case 0: lamp.Off case 3: false else true end")]
    [InlineData("if lamp.On, lamp.uses = 0: false elif lamp.Off: true else lamp.uses > 0 end")]
    [InlineData("abs(1 - lamp.uses) <= 1 and sign(lamp.uses) = min(lamp.uses, 1)")]
    [InlineData("not lamp.On = lamp.Off")]
    public void An_expression_has_its_value(string truth) =>
        Assert.Equal("hf", Verdicts($"{Lamp} requirement {truth};\nrequirement not ({truth});")[..2]);

    [Theory]
    [InlineData(
        "plant def C(alg int n): controllable up; disc int[0..n] x; location: initial; marked; "
            + "edge up when x < n do x := x + 1; end a: C(2); b: C(3);",
        12
    )]
    [InlineData(
        "event e; automaton def F(event go; location there): location A: initial; edge go when there goto B; "
            + "location B; end f: F(e, lamp.On);"
            + Lamp,
        9
    )]
    [InlineData(
        "plant def P(): controllable c; location A: initial; edge c goto B; location B; end "
            + "group def G(P p): plant q: location A: initial; edge p.c goto B; location B; end end p: P(); g: G(p);",
        2
    )]
    [InlineData(
        "controllable int[0..3] c; plant s: disc int[1..2] v in any; location: initial; edge c!v + 1; end "
            + "plant r: disc int[0..3] x; location: initial; edge c? do x := ?; end",
        4
    )]
    [InlineData("enum E = a, b, c; type T = E; input T i; plant invariant i != b; plant p: location: initial; end", 2)]
    [InlineData(
        "plant p: controllable e; disc bool a, b = true; location: initial; "
            + "edge e do if a: (a, b) := (b, a) else a := b, b := false end; end",
        2
    )]
    [InlineData(
        "event e; plant p: alphabet e; location: initial; end "
            + "plant q: location A: initial; edge e goto B; edge tau goto C; location B; location C; end",
        2
    )]
    [InlineData(
        "plant p: event e; alg int n; disc int[0..9] x; location A: initial; equation n = 2; "
            + "edge e do x := n goto B; location B: equation n = 7; edge e do x := n goto A; end",
        3
    )]
    [InlineData(
        "const tuple(int lo, hi) r = (2, 4); @doc(\"x\") plant $plant: disc int[r[lo]..r[hi]] x in any; "
            + "location: initial; end "
            + "/* c */ svgfile \"a.svg\"; func int f(int a): if a > 0: return 1; end return 0; end",
        3
    )]
    [InlineData(
        "const int n = 1; group g: const int n = 2; plant p: disc int[.n..n + ^g.n] x in any; "
            + "location: initial; end end",
        4
    )]
    public void A_model_has_its_states(string text, int states) =>
        Assert.Equal(states, Models.Parse(text, "model.cif").Explore(Smv.Limits).States);

    [Theory]
    [InlineData("requirement §lamp.usse;", "did you mean 'uses'")]
    [InlineData("requirement §lamp.on;", "is an event, but a value is needed")]
    [InlineData("requirement §lamp.uses;", "a boolean is needed")]
    [InlineData("requirement §lamp.On needs true;", "is a location, but an event is needed")]
    [InlineData("requirement 1 div §lamp.uses = 0;", "can be zero")]
    [InlineData("requirement switch §lamp.uses: case 0: true case 1: true end;", "lacks a case")]
    [InlineData("plant p: disc §int x; location: initial; end", "give it a range")]
    [InlineData("plant p: disc int[0..3] x = §4; location: initial; end", "lies outside")]
    [InlineData("plant p: §cont t der 1.0; location: initial; end", "continuous variables are not supported")]
    [InlineData("plant p: location: initial; marked; edge lamp.on do §lamp.uses := 0; end", "only its own")]
    [InlineData("plant p: location A: initial; marked; edge lamp.on goto §B; end", "has no location 'B'")]
    [InlineData("plant p: alphabet; location: initial; marked; §edge lamp.on; end", "not in the alphabet")]
    [InlineData("const int §a = lamp.uses;", "depends on the state")]
    [InlineData("alg bool a = not §a;", "in terms of itself")]
    [InlineData("group def §G(): g: G(); end h: G();", "instantiates itself")]
    [InlineData("plant def P(uncontrollable u): location: initial; end p: P(§lamp.on);", "an uncontrollable event")]
    [InlineData("requirement §uses < 2;", "did you mean 'lamp.uses'")]
    [InlineData("requirement lamp.uses §== 2;", "write '='")]
    [InlineData("plant p: disc bool b; location: initial; edge lamp.on do b §= true; end", "assign with ':='")]
    [InlineData("event §lamp;", "declared twice")]
    [InlineData("event §id;", "write '$id'")]
    [InlineData("import §\"absent.cif\";", "absent.cif")]
    public void A_mistake_is_an_error_at_its_place(string marked, string expected) =>
        Smv.AssertError(Lamp + marked, expected, "model.cif");

    [Theory]
    [InlineData("--ctl", "AG EF marked", 0)]
    [InlineData("--ctl", "AG (lamp.On => AX lamp.Off) and E[lamp.uses < 2 U lamp.uses = 2]", 0)]
    [InlineData("--ctl", "AG EF lamp.On", 1)]
    [InlineData("--ltl", "G (lamp.on -> X lamp.On) & F G lamp.uses = 2", 0)]
    [InlineData("--ltl", "G F lamp.on", 1)]
    [InlineData("--ltl", "AG lamp.On", 2)]
    [InlineData("--invariant", "lamp.uses <= 2", 0)]
    public void A_deadlock_counts_as_a_run_that_stands_still(string option, string formula, int exitCode)
    {
        using Scratch scratch = new();
        Assert.Equal(exitCode, Call.Run("check", scratch.Write("lamp.cif", Lamp), option, formula).ExitCode);
    }

    [Fact]
    public void A_supervisor_that_stops_an_uncontrollable_event_is_found_out()
    {
        const string Plant =
            "plant p: uncontrollable u; disc int[0..2] x; location: initial; marked; "
            + "edge u do x := 1; edge u do x := 2; end ";
        Assert.Equal("fhh", Verdicts(Plant + "supervisor invariant p.x != 2;"));
        Assert.Equal("fhh", Verdicts(Plant + "supervisor s: location: initial; marked; edge p.u when p.x = 0; end"));
        Assert.Equal("hhh", Verdicts(Plant + "supervisor s: location: initial; marked; edge p.u; end"));
    }

    private static string Verdicts(string text) => Models.Parse(text, "model.cif").Check(Smv.Limits).VerdictLetters();
}
