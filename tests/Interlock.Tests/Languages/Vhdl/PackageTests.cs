namespace Interlock.Tests.Languages.Vhdl;

/// <summary>The declarations of the standard packages, one by one.</summary>
public sealed class PackageTests
{
    private const string Comparisons = "= /= < <= > >=";
    private const string Connectives = "and or xor nand nor xnor";
    private const string Shifts = "sll srl sla sra rol ror";

    [Theory]
    [InlineData("", "character'pos(NUL) = 0 and character'pos(CR) = 13 and character'pos(USP) = 31")]
    [InlineData("", "character'val(127) = DEL and character'val(159) = C159 and string'(\"a\" & LF)(2) = LF")]
    [InlineData("", "integer'image(-12) = \"-12\" and character'image(ESC) = \"esc\" and integer'value(\" 4_2\") = 42")]
    [InlineData("", "maximum(integer_vector'(1, 7, 3)) = 7 and std.standard.natural'low = 0 and real'high > 1.0e300")]
    [InlineData("", "minimum(real_vector'(2.0, 5.0)) = 2.0 and to_string(2.5, 2) = \"2.50\"")]
    [InlineData("numeric_std", "minimum(unsigned'(\"0110\"), 9) = 6 and maximum(-3, signed'(\"1010\")) = -3")]
    [InlineData(
        "numeric_std",
        "resize(new_size => 3, arg => signed'(\"10\")) = -2 and to_hstring(signed'(\"10\")) = \"E\""
    )]
    [InlineData("numeric_std", "find_leftmost(unsigned'(\"0110\"), '1') = 1 and to_01(unsigned'(\"1X\"), '1') = 3")]
    [InlineData("numeric_std_unsigned", "(std_logic_vector'(\"1001\") sra 1) = 4")]
    [InlineData("numeric_bit", "to_integer(to_signed(-3, 4) * 2) = -6")]
    [InlineData("std_logic_unsigned", "std_logic_vector'(\"0001\") + (-1) = 0 and std_logic_vector'(\"00\") = 8")]
    [InlineData("std_logic_signed", "ieee.std_logic_unsigned.conv_integer(std_logic_vector'(\"11\")) = 3")]
    [InlineData(
        "math_real",
        "integer(100.0 * MATH_PI_OVER_2 * MATH_SQRT_2) = 222 and log(base => 2.0, x => 4.0) = 2.0"
    )]
    public void A_declaration_has_its_value(string package, string claim) =>
        Assert.Equal("hf", Verdicts(package, "", $"assert {claim}; assert not ({claim});"));

    [Theory]
    [InlineData("alias least is minimum [integer, integer return integer];", "assert least(1, 2) = 1;", "h")]
    [InlineData("type op is (ADD, SUB, ACK); signal o : op := SUB;", "assert o = SUB; assert o = ACK;", "hf")]
    [InlineData("", "process begin assert n > 2; assert n > 3; wait; end process;", "hf")]
    [InlineData("", "process begin if n = 3 then wait; end if; assert false; wait; end process; assert true;", "h")]
    [InlineData(
        "signal s : natural;",
        "process variable sum : natural := 1; begin for i in 1 to n loop sum := sum + i; end loop; s <= sum; wait; "
            + "end process; assert s = 7;",
        "h"
    )]
    public void Names_and_processes_that_run_once_have_their_meaning(
        string declarations,
        string body,
        string verdicts
    ) => Assert.Equal(verdicts, Verdicts("", declarations, body));

    [Fact]
    public void A_package_of_the_design_hides_a_standard_name()
    {
        const string Package = """
            package codes is constant ACK, min, stable : integer := 5; type access_t is (read, write); end;
            use work.codes.all;
            """;
        string design = Package + Design("numeric_std", "", "assert ACK + min + stable = 15 and read /= write;");
        Assert.Equal("h", Models.Parse(design, "design.vhd").Check(Smv.Limits).VerdictLetters());
    }

    [Theory]
    [InlineData("", "", "§process begin assert d = '0'; wait; end process;", "runs once")]
    [InlineData("", "", "process begin §wait until d = '1'; wait; end process;", "and then stop")]
    [InlineData("", "signal q : bit;", "process begin §wait on v until d = '1'; q <= '1'; end process;", "which edge")]
    [InlineData("std_logic_signed std_logic_unsigned", "", "assert §v < \"01\";", "both a signed and an unsigned")]
    [InlineData(
        "std_logic_signed std_logic_unsigned",
        "",
        "assert §conv_integer(v) = 1;",
        "both a signed and an unsigned"
    )]
    [InlineData("numeric_std numeric_bit", "signal u : §unsigned(1 downto 0);", "", "two of the packages")]
    [InlineData("std_logic_unsigned", "", "assert §d = v;", "there is no '='")]
    [InlineData(
        "",
        "signal q : bit;",
        "with §v select q <= '0' when \"00\" | \"01\", '1' when \"01\" | \"10\";",
        "do not cover"
    )]
    [InlineData("", "", "assert §now > 0 ns;", "hardware cannot have")]
    [InlineData(
        "",
        "shared variable w : std_logic;",
        "§process (d) begin w := d; end process; assert w = '0';",
        "no clock"
    )]
    public void What_could_be_misread_is_refused(string packages, string declarations, string body, string expected) =>
        Smv.AssertError(Design(packages, declarations, body), expected, "design.vhd");

    [NeedsTool("ghdl")]
    [Hunted]
    public void Standard_and_std_logic_1164_agree_with_GHDL() =>
        Compare(
            "",
            vectors:
            [
                .. Each(Connectives, "v # w", "v # d", "d # v", "\"0\" & (# v)", "to_slv(to_bv(v) # to_bv(w))"),
                .. Each("sll srl rol ror", "v # i"),
                .. Each(Shifts, "to_stdlogicvector(to_bitvector(v) # i)"),
                .. Each(
                    "minimum maximum",
                    "#(v, w)",
                    "#(std_logic_vector'(\"10\"), std_logic_vector'(\"011\"))",
                    "\"0\" & #(v)"
                ),
                .. Each("to_x01 to_x01z to_ux01 to_01", "#(v)", "#(to_bv(v))", "\"0\" & #(d)", "\"0\" & #(to_bit(d))"),
                "to_std_ulogic_vector(to_bit_vector(v & \"XH\", '1'))",
                "to_sulv(v) & to_stdulogic(to_bit('Z'))",
                "\"0\" & resolved(d & 'Z' & 'L')",
            ],
            integers:
            [
                .. Each(
                    "nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4",
                    "character'pos(#)"
                ),
                .. Each("nak syn etb can em sub esc fsp gsp rsp usp del c128 c159", "character'pos(#)"),
                "minimum(i, n)",
                "file_open_kind'pos(append_mode)",
                "file_open_status'pos(name_error)",
                "delay_length'low / ns",
                "hr / min",
                "x01'pos(x01'left)",
                "ux01z'pos(ux01z'right)",
                "severity_level'pos(severity_level'value(\"Error\"))",
            ],
            strings:
            [
                .. Each(
                    "to_string to_bstring to_binary_string to_hstring to_hex_string to_ostring to_octal_string",
                    "#(v & t)"
                ),
                .. Each("to_x01 to_x01z to_ux01 to_01", "to_string(#(std_logic_vector'(\"UX01ZWLH-\")))"),
                "to_hstring(std_logic_vector'(\"ZZZZZ1X0001H0\"))",
                "to_hstring(to_bv(t))",
                "to_string(d)",
                "to_string(true)",
                "to_string(-5)",
                "to_string(1500 ps, ns)",
                "time'image(2 ps)",
                "std_logic'image('Z')",
            ],
            booleans:
            [
                .. Each(Comparisons, "v # w", "v # t", "?? (d ?# v(0))"),
                "is_x(v)",
                "is_x(v & 'W')",
                "?? (v ?= \"1--0\")",
            ]
        );

    [NeedsTool("ghdl")]
    [Hunted]
    public void Numeric_std_agrees_with_GHDL() => CompareNumbers("numeric_std", "", "std_logic_vector(#)");

    [NeedsTool("ghdl")]
    [Hunted]
    public void Numeric_bit_agrees_with_GHDL() => CompareNumbers("numeric_bit", "to_bv", "to_slv(bit_vector(#))");

    [NeedsTool("ghdl")]
    [Hunted]
    public void The_unsigned_packages_agree_with_GHDL()
    {
        foreach (
            var (package, from, to) in (ReadOnlySpan<(string, string, string)>)
                [("numeric_std_unsigned", "", "to_slv"), ("numeric_bit_unsigned", "to_bv", "to_bv")]
        )
        {
            var (vectors, integers, booleans) = NumericCalls(
                $"{from}(v)",
                $"{from}(t)",
                "n",
                from == "" ? "d" : "to_bit(d)"
            );
            vectors.AddRange([$"{to}(n, 6)", $"{to}(n, {from}(t & t))"]);
            Compare(package, vectors.Select(vector => $"to_stdlogicvector({vector})"), integers, [], booleans);
        }
    }

    [NeedsTool("ghdl")]
    [Hunted]
    public void The_packages_of_Synopsys_agree_with_GHDL()
    {
        string[] numbers = ["unsigned(v)", "signed(v)"];
        List<string> pairs =
        [
            .. numbers.SelectMany(left => Each("unsigned(t) signed(t) signed(w)", $"{left} @ #", $"# @ {left}")),
        ];
        List<string> withIntegers = [.. numbers.SelectMany(left => (string[])[$"{left} @ i", $"i @ {left}"])];
        List<string> withBits = [.. numbers.SelectMany(left => (string[])[$"{left} @ d", $"d @ {left}"])];
        static IEnumerable<string> Fill(string operators, params IEnumerable<string> forms) =>
            Each(operators, [.. forms.Select(form => form.Replace('@', '#'))]);
        Compare(
            "std_logic_arith",
            [
                .. Fill("+ - *", pairs),
                .. Fill("+ -", [.. withIntegers, .. withBits]),
                "+unsigned(v)",
                "-signed(v)",
                "abs signed(v)",
                .. Each(
                    "shl shr",
                    "std_logic_vector(#(unsigned(v), unsigned(t)))",
                    "std_logic_vector(#(signed(v), unsigned(t)))"
                ),
                .. Each("i d unsigned(v) signed(v)", "conv_std_logic_vector(#, 3)", "conv_std_logic_vector(#, 7)"),
                .. Each(
                    "i d unsigned(v) signed(v)",
                    "std_logic_vector(conv_unsigned(#, 6))",
                    "std_logic_vector(conv_signed(#, 3))"
                ),
                .. Each("ext sxt", "#(v, 2)", "#(v, 6)"),
            ],
            [.. Each("i d unsigned(v) signed(v)", "conv_integer(#)"), "small_int'high"],
            [],
            Fill(Comparisons, [.. pairs, .. withIntegers])
        );
        foreach (string package in (string[])["std_logic_unsigned", "std_logic_signed"])
        {
            string[] signs = package == "std_logic_signed" ? ["-v", "abs v"] : [];
            Compare(
                package,
                [
                    .. Each("+ -", "v # t", "v # i", "i # v", "v # d", "d # v"),
                    "v * t",
                    "+v",
                    "shl(v, t)",
                    "shr(v, t)",
                    .. signs,
                ],
                ["conv_integer(v)"],
                [],
                Each(Comparisons, "v # t", "v # i", "i # t")
            );
        }

        Compare(
            "std_logic_misc",
            [
                .. Each(Connectives, "\"0\" & #_reduce(v)"),
                "drive(v)",
                "sense(v & \"ZU-\", '0', '1', d)",
                "to_slv(std_logic_vectortobit_vector(v & \"XZ\", vz => '1', zflag => true, xflag => true))",
                "fun_mux2x1(v(0), v(1), d) & fun_maj23(v(0), v(1), d)",
                "fun_wiredx(d, 'Z') & fun_buf3sl(d, '0', strn_x01)",
            ],
            ["strength'pos(strn_w0h)", "minomax'length"],
            Each(
                "strn_x01 strn_x0h strn_xl1 strn_x0z strn_xz1 strn_wlh strn_wlz strn_wzh strn_w0h strn_wl1",
                "to_string(std_logic_vector'(strength_map('0', #), strength_map('H', #), "
                    + "strength_map('Z', #), strength_map_z('Z', #)))"
            ),
            []
        );
    }

    [NeedsTool("ghdl")]
    public void Math_real_agrees_with_GHDL()
    {
        string[] reals =
        [
            .. Each(
                "e 1_over_e pi 2_pi 1_over_pi pi_over_2 pi_over_3 pi_over_4 3_pi_over_2 log_of_2 log_of_10",
                "math_#"
            ),
            .. Each("log2_of_e log10_of_e sqrt_2 1_over_sqrt_2 sqrt_pi deg_to_rad rad_to_deg", "math_#"),
            .. Each(
                "sign ceil floor round trunc cbrt exp sin cos tan arctan sinh cosh tanh arcsinh",
                "#(2.5)",
                "#(-0.7)"
            ),
            .. Each("sqrt log log2 log10 arcsin arccos arctanh", "#(0.3)"),
            .. Each("realmin realmax log arctan", "#(2.5, 3.0)"),
            "arccosh(2.0)",
            "arctan(-1.0, -2.0)",
            "(-7.5) mod 2.0",
            "2 ** 1.5",
            "2.5 ** 1.5",
            "2.5 ** (-2)",
            "third_random",
        ];
        const string Random = """
            function third_random return real is variable s1, s2 : positive := 7919; variable x : real;
            begin for i in 1 to 3 loop uniform(s1, s2, x); end loop; return x; end;
            """;
        Compare("math_real", [], reals.Select(real => $"integer(10000.0 * ({real}))"), [], [], Random);
    }

    /// <summary>Each form with each of some words in the place of #.</summary>
    private static IEnumerable<string> Each(string words, params string[] forms) =>
        words.Split(' ').SelectMany(word => forms.Select(form => form.Replace("#", word, StringComparison.Ordinal)));

    private static (List<string> Vectors, List<string> Integers, List<string> Booleans) NumericCalls(
        string wide,
        string narrow,
        string integer,
        string bit
    )
    {
        string odd = $"({narrow} or \"001\")";
        List<string> vectors =
        [
            .. Each("+ - *", $"{wide} # {narrow}", $"{wide} # {integer}", $"{integer} # {narrow}"),
            .. Each("+ -", $"{wide} # {bit}", $"{bit} # {wide}"),
            .. Each("/ rem mod", $"{wide} # {odd}", $"{wide} # (2 * {integer} + 1)", $"{narrow} # 4"),
            .. Each("/ mod", $"{integer} # {odd}", $"8 # {odd}"),
            // IEEE's own "rem" stops with a bound check if the integer is wider than the vector.
            $"({integer} rem 4) rem {odd}",
            .. Each("minimum maximum", $"#({wide}, {narrow})", $"#({wide}, {integer})", $"#({integer}, {narrow})"),
            .. Each("shift_left shift_right rotate_left rotate_right", $"#({wide}, n / 4)"),
            .. Each(Shifts, $"{wide} # i / 4"),
            .. Each($"2 6 {narrow}", $"resize({wide}, #)"),
        ];
        return (
            vectors,
            [$"to_integer({wide})", .. Each("find_leftmost find_rightmost", $"#({wide}, {bit})")],
            [
                .. Each(
                    Comparisons,
                    $"{wide} # {narrow}",
                    $"{wide} # {integer}",
                    $"{integer} # {narrow}",
                    $"({wide} ?# {narrow}) = '1'"
                ),
            ]
        );
    }

    private static void CompareNumbers(string package, string from, string toVector)
    {
        foreach (string type in (string[])["unsigned", "signed"])
        {
            string wide = $"{type}({from}(v))";
            string integer = type == "signed" ? "i" : "n";
            string bit = from == "" ? "d" : "to_bit(d)";
            var (vectors, integers, booleans) = NumericCalls(wide, $"{type}({from}(t))", integer, bit);
            vectors.AddRange([$"to_{type}({integer}, 4)", $"to_{type}({integer}, {wide})", $"not {wide}"]);
            vectors.AddRange(
                Each(Connectives, $"{wide} # {type}({from}(w))", $"{wide} # {bit}", $"{wide} & (# {wide})")
            );
            if (type == "signed")
            {
                vectors.AddRange([$"-{wide}", $"abs {wide}", $"(-8) / ({wide} or \"0001\")"]);
            }

            if (from == "")
            {
                vectors.AddRange(Each("to_01 to_x01 to_x01z to_ux01", $"#({wide})"));
                booleans.AddRange([$"std_match({wide}, \"1--0\")", $"is_x({wide})", $"?? ({wide} ?= \"01--0\")"]);
            }

            var converted = vectors.Select(vector => toVector.Replace("#", vector, StringComparison.Ordinal));
            Compare(
                package,
                converted,
                integers,
                Each("to_string to_hstring to_ostring", $"#({type}({from}(t)))"),
                booleans
            );
        }
    }

    /// <summary>
    /// Gives each expression an output, with its length in sight, and runs the design here and in GHDL.
    /// </summary>
    private static void Compare(
        string package,
        IEnumerable<string> vectors,
        IEnumerable<string> integers,
        IEnumerable<string> strings,
        IEnumerable<string> booleans,
        string declarations = ""
    )
    {
        List<(string Type, string Value)> outputs =
        [
            .. vectors.Select(vector => ("std_logic_vector(11 downto 0)", $"padded({vector})")),
            .. integers.Select(integer => ("integer", integer)),
            .. strings.Select(text => ("integer", $"hashed({text})")),
            .. booleans.Select(boolean => ("boolean", boolean)),
        ];
        string design = $"""
            {Context(package)}
            entity calls is port (
              v, w : in std_logic_vector(3 downto 0); t : in std_logic_vector(2 downto 0); d : in std_logic;
              i : in integer range -20 to 20; n : in natural range 0 to 31
              {string.Concat(outputs.Select((output, index) => $"; o{index} : out {output.Type}\n"))});
            end;
            architecture each of calls is
              function padded (bits : std_logic_vector) return std_logic_vector is
                variable result : std_logic_vector(11 downto 0) := (others => '0');
              begin result(bits'length downto 0) := '1' & bits; return result; end;
              function hashed (text : string) return integer is
                variable hash : integer := 1;
              begin
                for k in text'range loop hash := (3 * hash + character'pos(text(k))) mod 65536; end loop;
                return hash;
              end;
              {declarations}
            begin
            {string.Concat(outputs.Select((output, index) => $"  o{index} <= {output.Value};\n"))}
            end;
            """;
        foreach (int seed in Dice.Seeds(1))
        {
            GhdlTests.AssertSameRun(design, seed);
        }
    }

    private static string Context(string packages) =>
        "library ieee; use ieee.std_logic_1164.all;"
        + string.Concat(
            packages.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => $" use ieee.{name}.all;")
        );

    private static string Design(string packages, string declarations, string body) =>
        $"""
            {Context(packages)}
            entity design is generic (n : natural := 3);
              port (d : in std_logic; v : in std_logic_vector(1 downto 0)); end;
            architecture plain of design is {declarations} begin {body} end;
            """;

    private static string Verdicts(string packages, string declarations, string body) =>
        Models.Parse(Design(packages, declarations, body), "design.vhd").Check(Smv.Limits).VerdictLetters();
}
