namespace Interlock.Tests.Languages;

/// <summary>What the operators and the declarations of NuSMV's dialect mean.</summary>
public sealed class NuSmvLanguageTests
{
    public static readonly TheoryData<string> TrueOfConstants =
    [
        "1 + 2 * 3 = 7 & 7 - 2 - 1 = 4 & 2 + 7 mod 4 = 5",
        "-7 / 2 = -3 & -7 mod 2 = -1 & 7 mod -2 = 1",
        "(FALSE -> FALSE -> FALSE) & !(TRUE xor TRUE) & (FALSE xnor FALSE) & (TRUE | TRUE & FALSE)",
        "(FALSE ? 1 : TRUE ? 2 : 3) = 2",
        "abs(-3) = 3 & min(2, -1) = -1 & max(2, -1) = 2 & count(TRUE, FALSE, TRUE) = 2",
        "toint(TRUE) = 1 & toint(0sb3_110) = -2 & toint(0ub3_110) = 6 & bool(5) & !bool(0ub1_0) & word1(TRUE) = 0ub1_1",
        "2 in 1..3 & {1, 3} in 0..3 & !({1, 4} in 1 union 2 union 3) & 1..2 in {0, 1, 2}",
        "0h_0b = 0ud8_11 & 0o_17 = 0b6_001_111 & -0sd4_8 = 0sb4_1000",
        "0ub2_10 :: 0sb2_01 = 0ub4_1001 & 0ub5_10110[3:1] = 0ub3_011 & sizeof(0ub5_0) = 5",
        "extend(0sb2_10, 2) = 0sb4_1110 & extend(0ub2_10, 1) = 0ub3_010"
            + " & resize(0sb4_1011, 2) = 0sb2_11 & resize(0sb4_0110, 2) = 0sb2_00",
        "signed(0ub2_11) = swconst(-1, 2) & unsigned(0sb2_11) = uwconst(3, 2)",
        "0sb4_1010 >> 1 = 0sb4_1101 & 0ub4_1010 >> 0ub2_10 = 0ub4_0010 & 0ub4_1011 << 4 = 0ub4_0000",
    ];

    /// <summary>A model, its verdicts (h holds, f fails) and the number of its reachable states.</summary>
    public static readonly TheoryData<string, string, long> Models = new()
    {
        // Parameters are references, and a definition can reach into another instance.
        {
            """
                MODULE set(x, peer)
                ASSIGN x := TRUE;
                DEFINE peer.seen := x;
                MODULE empty
                MODULE main
                VAR a : boolean; e : empty; s : set(a, e);
                SPEC a & e.seen
                """,
            "h",
            1
        },
        {
            """
                MODULE part(n)
                VAR x : 0..n - 1;
                SPEC AG x < 2
                MODULE main
                VAR a : part(size); b : part(3);
                DEFINE size := 2;
                """,
            "hf",
            6
        },
        {
            """
                MODULE base
                VAR x : boolean;
                ASSIGN init(x) := TRUE;
                MODULE main
                ISA base
                ASSIGN next(x) := !x;
                SPEC x & AX !x
                """,
            "h",
            2
        },
        {
            """
                MODULE main
                CONSTANTS low, high;
                VAR x : boolean;
                DEFINE level := x ? high : low;
                SPEC AG (level = high <-> x)
                """,
            "h",
            2
        },
        { "MODULE main VAR x : {idle, 1, 4}; y : {4, 7}; SPEC AG (x = y -> y = 4) SPEC AG x != y", "hf", 6 },
        {
            """
                MODULE main
                VAR x : {1, 4, 9};
                ASSIGN init(x) := 1; next(x) := x = 9 ? 1 : x = 1 ? x + 3 : x + 5;
                SPEC AX AX x = 9
                """,
            "h",
            3
        },
        {
            """
                MODULE main
                VAR a : array -1..0 of array 1..2 of boolean; i : -1..0;
                ASSIGN a[-1][1] := TRUE; a[0][1] := FALSE;
                SPEC AG (a[i][1] <-> i < 0)
                """,
            "h",
            8
        },
        {
            """
                MODULE main
                VAR a : array 0..1 of 0..2; b : array 0..1 of 0..2; r : 0..1;
                DEFINE t := [[1, 2], [0, 1]];
                ASSIGN a := b;
                SPEC AG (a[r] = b[r] & t[r][1] = 2 - r)
                """,
            "h",
            18
        },
        {
            """
                MODULE main
                FROZENVAR f : 0..2;
                VAR x : 0..2;
                ASSIGN x := f;
                SPEC AG (x = 1 -> AG f = 1)
                SPEC f = 0
                """,
            "hf",
            3
        },
        {
            """
                MODULE main
                IVAR i : 0..2;
                VAR x : 0..3;
                ASSIGN init(x) := 0; next(x) := i;
                SPEC AG x < 3
                LTLSPEC G (i = 2 -> X x = 2)
                INVARSPEC next(x) = i
                """,
            "hhh",
            3
        },
        {
            """
                MODULE main
                VAR x : 0..3; y : 0..3;
                ASSIGN init(x) := 0; next(x) := (x + 1) mod 4; y := {x, 0};
                SPEC AG (y = 0 | y = x)
                SPEC AG y = x
                """,
            "hf",
            7
        },
        {
            """
                MODULE main
                VAR x : 0..3; y : 0..3;
                SPEC AG (y != 0 -> x / y <= x)
                SPEC AG (y = 0 | x mod y < y)
                """,
            "hh",
            16
        },
        {
            "MODULE main VAR a-b : boolean; a#1$ : boolean; /-- not\n read --/ SPEC AG (a-b | !a-b) -- nor this",
            "h",
            4
        },
        // A process keeps what it does not assign; a variable that none assigns is free.
        {
            """
                MODULE p(x)
                ASSIGN next(x) := !x;
                FAIRNESS running
                MODULE main
                VAR x : boolean; y : boolean; a : process p(x);
                INIT !x & !y
                SPEC AF x
                SPEC AX x
                SPEC AG !y
                """,
            "hff",
            4
        },
        {
            """
                MODULE p(x)
                ASSIGN next(x) := TRUE;
                MODULE main
                VAR x : boolean; a : process p(x);
                INIT !x
                TRANS _process_selector_ = a
                SPEC AX x
                """,
            "h",
            2
        },
        {
            """
                MODULE main
                VAR x : 0..5;
                ASSIGN init(x) := 0; next(x) := x < 5 ? x + 1 : x;
                SPEC ABF 2..3 x = 3
                SPEC EBF 0..2 x = 3
                SPEC A[x < 4 BU 1..9 x = 4]
                SPEC ABG 1..4 x > 0
                """,
            "hfhh",
            6
        },
        {
            """
                MODULE main
                VAR x : 0..3;
                ASSIGN init(x) := 0; next(x) := (x + 1) mod 4;
                LTLSPEC G (x = 2 -> Y x = 1)
                LTLSPEC G (x = 0 -> O x = 3)
                LTLSPEC G (x > 0 -> x > 0 S x = 0)
                LTLSPEC F [3, 4] x = 0
                """,
            "hfhh",
            4
        },
        {
            """
                MODULE main
                VAR ask : boolean; give : boolean;
                COMPASSION (ask, give)
                LTLSPEC G F ask -> G F give
                LTLSPEC G F give
                """,
            "hf",
            4
        },
    };

    [Theory]
    [MemberData(nameof(TrueOfConstants))]
    public void Operators_have_their_meaning_and_precedence(string fact) =>
        Assert.Equal("hf", Smv.Verdicts($"MODULE main SPEC {fact} SPEC !({fact})"));

    [Theory]
    [MemberData(nameof(Models))]
    public void Models_have_their_verdicts_and_states(string text, string verdicts, long states) =>
        Assert.Equal((verdicts, states), (Smv.Verdicts(text), Smv.States(text)));

    [NeedsTool("NuSMV")]
    public void NuSMV_finds_the_same_constants_true()
    {
        using Scratch scratch = new();
        var specifications = TrueOfConstants.Select<object[], string>(row => $"SPEC {row[0]}\n");
        string model = scratch.Write("model.smv", "MODULE main\n" + string.Concat(specifications));
        string output = ReferenceTool.Run("NuSMV", scratch.Folder, model);
        Assert.Equal(TrueOfConstants.Count, output.AsSpan().Count(" is true"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Word_operators_agree_with_machine_arithmetic(bool isSigned)
    {
        int low = isSigned ? -4 : 0;
        string constructor = isSigned ? "swconst" : "uwconst";
        string Word(int value) => $"{constructor}({((value - low) & 7) + low}, 3)";
        string Truth(bool value) => value ? "TRUE" : "FALSE";

        string InvariantFor(int a, int b)
        {
            List<string> results =
            [
                $"a + b = {Word(a + b)}",
                $"a - b = {Word(a - b)}",
                $"a * b = {Word(a * b)}",
                $"-a = {Word(-a)}",
                $"(a & b) = {Word(a & b)}",
                $"(a | !b) = {Word(a | ~b)}",
                $"(a xor b) = {Word(a ^ b)}",
                $"(a -> b) = {Word(~a | b)}",
                $"toint(a) = {a}",
                $"(a < b) = {Truth(a < b)}",
                $"(a >= b) = {Truth(a >= b)}",
                $"(a > b) = {Truth(a > b)}",
                $"a << b[1:0] = {Word(a << (b & 3))}",
                $"a >> b[1:0] = {Word(a >> (b & 3))}",
            ];
            if (b != 0)
            {
                results.Add($"a / b = {Word(a / b)}");
                results.Add($"a mod b = {Word(a % b)}");
            }

            return $"INVARSPEC a = {Word(a)} & b = {Word(b)} -> {string.Join(" & ", results)}";
        }

        var values = Enumerable.Range(low, 8);
        var facts = values.SelectMany(a => values.Select(b => InvariantFor(a, b)));
        string type = isSigned ? "signed word[3]" : "unsigned word[3]";
        var report = Smv.Check($"MODULE main VAR a : {type}; b : {type};\n{string.Join('\n', facts)}");
        Assert.Equal(new string('h', 64), report.VerdictLetters());
        Assert.Empty(report.Warnings());
    }

    [Fact]
    public void Delays_are_counted_in_steps()
    {
        var report = Smv.Check(
            """
            MODULE main VAR x : 0..5;
            ASSIGN init(x) := 0; next(x) := case x = 0 : {1, 3}; x < 4 : x + 1; TRUE : x; esac;
            COMPUTE MIN[x = 0, x = 4]
            COMPUTE MAX[x = 0, x = 4]
            COMPUTE MAX[x = 0, x = 2]
            COMPUTE MIN[x = 4, x = 0]
            COMPUTE NAME none := MAX[x = 5, x = 0]
            """
        );
        Assert.Empty(report.Results);
        Assert.Equal(["2", "4", "infinity", "infinity", "undefined"], report.Values.Select(value => value.Value));
    }

    [Fact]
    public void Properties_are_named_by_instance_and_place()
    {
        var model = Model.Parse(
            "MODULE m\nSPEC TRUE\nSPEC NAME own := TRUE\nMODULE main VAR a : m; b : m;\nSPEC TRUE LTLSPEC TRUE",
            "model.smv"
        );
        Assert.Equal(["line_5", "line_5_2", "a.line_2", "a.own", "b.line_2", "b.own"], model.PropertyNames);
    }

    [Fact]
    public void Values_are_shown_in_their_types()
    {
        var report = Smv.Check(
            """
            MODULE main
            VAR b : boolean; n : -3..-1; e : {on, 7}; w : signed word[4];
            INVARSPEC !(b & n = -2 & e = 7 & w = -0sd4_3)
            """
        );
        var step = Assert.Single(report.Results[0].Trace!.Steps);
        Assert.Equal(["b=TRUE", "n=-2", "e=7", "w=-0sd4_3"], step.Values.Select(value => $"{value.Key}={value.Value}"));
    }

    [Fact]
    public void Long_and_deep_texts_do_not_overflow_the_stack()
    {
        const int Size = 50_000;
        string chain = string.Concat(Enumerable.Range(1, Size).Select(i => $"d{i} := d{i - 1};\n"));
        string nested = $"{new string('(', Size)}d{Size} = d0{new string(')', Size)}";
        Assert.Equal("h", Smv.Verdicts($"MODULE main VAR d0 : boolean; DEFINE {chain} SPEC {nested}"));
    }
}
