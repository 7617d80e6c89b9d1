namespace Interlock.Tests.Languages.Vhdl;

/// <summary>
/// A random design that any simulator can run: all registers have initial values, and nothing leaves its range.
/// </summary>
internal sealed class RandomDesign(Dice dice)
{
    private const string Ports = """
        clk, rst, p : in std_logic; x : in unsigned(5 downto 0); y : in signed(4 downto 0);
        k : in integer range -3 to 9;
        b : out std_logic := '0'; u : out unsigned(5 downto 0) := 6d"9"; s : out signed(4 downto 0) := (others => '1');
        n : out integer range -8 to 7 := 0;
        cb : out std_logic; cu : out unsigned(5 downto 0); cs : out signed(4 downto 0); cn : out integer range -8 to 7
        """;

    private const string Reset = "u <= (others => '0'); state <= idle;";

    /// <summary>Which of the two processes is being written.</summary>
    private bool _isClocked;

    public string Text()
    {
        string clocked = Body(isClocked: true);
        string withReset = dice.Pick(
            $"if rst = '1' and p = '1' then {Reset} elsif rising_edge(clk) then {clocked} end if;",
            $"if clk'event and clk = '1' then {clocked} if rst and p then {Reset} end if; end if;",
            $"if rising_edge(clk) then {clocked} end if; if rst and p then {Reset} end if;"
        );
        return $"""
            library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
            entity random is port ({Ports}); end;
            architecture rtl of random is
              type state_t is (idle, busy, done);
              type memory_t is array (1 to 4) of unsigned(5 downto 0);
              type pair_t is record flag : std_logic; word : signed(4 downto 0); end record;
              signal state : state_t := busy;
              signal memory : memory_t := (2 => "101010", others => (0 => '1', others => '0'));
              signal pair : pair_t := ('1', "00110");
              function first_one(a : unsigned) return integer is begin
                for i in a'range loop if a(i) = '1' then return i; end if; end loop;
                return -1;
              end;
            begin
              process (clk, rst)
                variable v : unsigned(5 downto 0);
                variable w : integer range -8 to 7;
                variable kept : unsigned(5 downto 0) := "000111";
              begin
                {withReset}
              end process;
              process (all) variable v : unsigned(5 downto 0); variable w : integer range -8 to 7; begin
                cb <= '0'; cu <= x; cs <= y; cn <= 0; {Body(isClocked: false)}
              end process;
            end;
            """;
    }

    private string Body(bool isClocked)
    {
        _isClocked = isClocked;
        return $"v := x; w := k mod 8; {Statements(3)} {Statements(2)}";
    }

    /// <summary>A leaf at depth 0, and otherwise a form, which is given the depth d of its operands.</summary>
    private string Expression(int depth, string[] leaves, params Func<int, string>[] forms) =>
        depth <= 0 ? dice.Pick(leaves) : $"({dice.Pick(forms)(depth - 1)})";

    private string Unsigned(int depth) =>
        Expression(
            depth,
            ["x", "u", "v", _isClocked ? "kept" : "memory(2)", $"to_unsigned({dice.Below(64)}, 6)"],
            d => $"{Unsigned(d)} {dice.Pick("+", "-", "and", "or", "xor", "nand")} {Unsigned(d)}",
            d => $"{Unsigned(d)} {dice.Pick("+", "-", "/", "mod", "rem")} {dice.Between(1, 40)}",
            d => $"resize({Unsigned(d)} * {dice.Pick(Unsigned(d), "3")}, 6)",
            d => $"{Unsigned(d)} {dice.Pick("/", "mod")} ({Unsigned(d)} or \"000100\")",
            d => $"{ShiftFunction()}({Unsigned(d)}, {Integer(d)} mod 8)",
            d => $"{Unsigned(d)} {dice.Pick("sll", "srl", "rol", "ror")} {Integer(d)}",
            d => $"memory(1 + {Integer(d)} mod 4)",
            d => $"unsigned(resize({Signed(d)}, 6))",
            d => $"unsigned'(v(2 downto 0) & {Bit(d)} & \"10\")",
            d => $"resize(x(w mod 4 + 2 downto w mod 4), 6) + {Bit(d)}",
            d => $"maximum({Unsigned(d)}, not {Unsigned(d)})"
        );

    private string Signed(int depth) =>
        Expression(
            depth,
            ["y", "s", "pair.word", $"to_signed({dice.Between(-16, 15)}, 5)"],
            d => $"{Signed(d)} {dice.Pick("+", "-", "xor")} {Signed(d)}",
            d => $"{dice.Pick("-", "abs", "not")} {Signed(d)}",
            d => $"resize({Signed(d)} * {Signed(d)}, 5)",
            d => $"{Signed(d)} {dice.Pick("/", "mod", "rem")} ({Signed(d)} or \"00010\")",
            d => $"{Signed(d)} {dice.Pick("+", "mod", "rem", "/")} ({dice.Pick(-7, -4, 3, 4)})",
            d => $"shift_right({Signed(d)}, {Integer(d)} mod 6)",
            d => $"to_signed({Integer(d)} rem 16, 5)"
        );

    private string Integer(int depth) =>
        Expression(
            depth,
            ["k", "n", "w", $"{dice.Below(9)}", "state_t'pos(state)"],
            d => $"{Integer(d)} {dice.Pick("+", "-", "*")} {Integer(d)}",
            d => $"{Integer(d)} {dice.Pick("/", "mod", "rem")} ({dice.Pick("3", "4", "-5", "2 * k + 1")})",
            d => $"{dice.Pick("-", "abs")} {Integer(d)}",
            d => $"to_integer({dice.Pick(Unsigned(d), Signed(d))})",
            d => $"first_one({Unsigned(d)})",
            d => $"2 ** ({Integer(d)} mod 4)"
        );

    private string Bit(int depth) =>
        Expression(
            depth,
            ["p", "b", "pair.flag", "x(3)"],
            d => $"{Bit(d)} {dice.Pick("and", "or", "xnor", "nor")} {Bit(d)}",
            d => $"{dice.Pick("and", "or", "xor", "nor", "xnor")} {Unsigned(d)}",
            d => $"v({Integer(d)} mod 6)",
            d => $"{Unsigned(d)} {dice.Pick("?=", "?<", "?/=")} {Unsigned(d)}"
        );

    private string Condition(int depth) =>
        Expression(
            depth,
            ["p = '1'", "state = busy", "state > idle", "std_match(x, \"1--0--\")"],
            d => $"{Unsigned(d)} {Relation()} {dice.Pick(Unsigned(d), $"{dice.Below(80)}", "\"0110\"")}",
            d => $"{Signed(d)} {Relation()} {dice.Pick(Signed(d), Integer(d))}",
            d => $"{Integer(d)} {Relation()} {Integer(d)}",
            d => $"std_logic_vector({Unsigned(d)}) {Relation()} std_logic_vector({Signed(d)})",
            d => $"({Condition(d)}) {dice.Pick("and", "or", "xor")} not ({Condition(d)})",
            d => $"?? {Bit(d)}"
        );

    private string ShiftFunction() => dice.Pick("shift_left", "shift_right", "rotate_left", "rotate_right");

    private string Relation() => dice.Pick("=", "/=", "<", "<=", ">", ">=");

    private string Statements(int depth) =>
        string.Concat(Enumerable.Range(0, dice.Between(1, 3)).Select(_ => Statement(depth) + "\n"));

    private string Statement(int depth)
    {
        return (depth == 0 ? -1 : dice.Below(8)) switch
        {
            0 or 1 => $"if {Condition(2)} then {Inner()} {(dice.OneIn(2) ? "" : Otherwise())} end if;",
            2 => $"case state is when idle => {Inner()} when busy | done => {Inner()} end case;",
            3 => $"case w is when -8 to -1 => {Inner()} when 2 | 5 => {Inner()} when others => null; end case;",
            4 => $"for i in 2 downto 0 loop {Jump()} w := w / 2 + i; {Statement(depth - 1)} end loop;",
            _ => Assignment(_isClocked ? "" : "c"),
        };

        string Inner() => Statements(depth - 1);
        string Otherwise() => $"elsif {Condition(1)} then {Inner()} else {Inner()}";
        string Jump() => $"{dice.Pick("next", "exit")} when v(i) = {Bit(0)};";
    }

    private string Assignment(string prefix) =>
        dice.Below(_isClocked ? 12 : 8) switch
        {
            0 => $"{prefix}b <= {Bit(2)};",
            1 => $"{prefix}u <= {Unsigned(2)} when {Condition(1)} else {Unsigned(1)};",
            2 => $"{prefix}s <= {Signed(2)};",
            3 => $"{prefix}n <= {Integer(2)} rem 8;",
            4 => $"v := {Unsigned(2)};",
            5 => $"w := {Integer(2)} mod 16 - 8;",
            6 => $"v({Integer(1)} mod 6) := {Bit(1)};",
            7 => $"{prefix}u(w mod 3 + 1 downto w mod 3) <= {Bit(1)} & {Bit(0)};",
            8 => $"memory(1 + {Integer(1)} mod 4) <= {Unsigned(1)};",
            9 => $"state <= state_t'val({Integer(1)} mod 3);",
            10 => $"pair <= (word => {Signed(1)}, flag => {Bit(1)});",
            _ => $"kept := kept + {Unsigned(1)};",
        };
}
