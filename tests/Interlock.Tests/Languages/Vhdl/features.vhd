-- A tour of the subset, for comparison with a simulator.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.math_real.all;

package tools is
  constant PERIOD : time := 10 ns;
  constant TICKS : natural := 50 ns / PERIOD;
  constant SECRET : std_logic_vector(3 downto 0);
  type colour is (red, amber, green);
  type fruit is (apple, amber, plum);
  subtype nibble is std_logic_vector(3 downto 0);
  type nibbles is array (natural range <>) of nibble;
  type rows is array (natural range <>) of std_logic_vector;
  type grid is array (colour, 0 to 1) of integer range -4 to 4;
  type request is record
    valid : boolean;
    data : nibbles(0 to 1);
  end record;
  function bits_for(n : positive) return natural;
  function "+"(c : colour; n : natural) return colour;
  function pick(c : colour) return std_logic;
  function pick(c : colour) return nibble;
  function parity(v : std_logic_vector) return std_logic;
  procedure swap(variable a, b : inout nibble; constant enable : in boolean := true);
end package;

package body tools is
  constant SECRET : std_logic_vector(3 downto 0) := 4ux"A";

  function bits_for(n : positive) return natural is
    variable rest : natural := n - 1;
    variable count : natural := 0;
  begin
    while rest > 0 loop
      rest := rest / 2;
      count := count + 1;
    end loop;
    assert count = integer(ceil(log2(real(n))));
    return count;
  end function;

  function "+"(c : colour; n : natural) return colour is
  begin
    if n = 0 then return c; end if;
    if c = colour'high then return colour'left + (n - 1); end if;
    return colour'succ(c) + (n - 1);
  end function "+";

  function pick(c : colour) return std_logic is
  begin
    case c is
      when amber => return '1';
      when others => return '0';
    end case;
  end function;

  function pick(c : colour) return nibble is
    constant table : nibbles(0 to 2) := (x"1", b"0_110", o"7" & '0');
  begin
    return table(colour'pos(c));
  end function;

  function parity(v : std_logic_vector) return std_logic is
    alias plain : std_logic_vector(1 to v'length) is v;
  begin
    if v'length = 1 then return plain(1); end if;
    return parity(plain(1 to v'length / 2)) xor parity(plain(v'length / 2 + 1 to plain'right));
  end function;

  procedure swap(variable a, b : inout nibble; constant enable : in boolean := true) is
    variable spare : nibble := a;
  begin
    if not enable then return; end if;
    a := b;
    b := spare;
  end procedure;
end package body;

library ieee;
use ieee.std_logic_1164.all;

entity delay is
  generic (INVERT : boolean := false);
  port (clock : in std_ulogic; d : in std_logic_vector; enable : in std_logic := '1'; q : out std_logic_vector; spare : out bit := '1');
end entity;

architecture rtl of delay is
  signal held : std_logic_vector(d'range) := (others => '0');
begin
  process
  begin
    wait until clock = '1';
    if enable then held <= d; end if;
  end process;

  choice : if INVERT generate
    q <= not held;
  else generate
    q <= held after 0 ns;
  end generate;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_unsigned.all;

entity old_style is
  port (a, b : in std_logic_vector(3 downto 0); sum : out std_logic_vector(4 downto 0); mixed : out std_logic_vector(4 downto 0); less : out boolean);
end old_style;

architecture rtl of old_style is
begin
  sum <= ('0' & a) + b + 1 when a /= 3 else conv_std_logic_vector(conv_integer(b), 5);
  mixed <= unsigned(a) + signed(b) when a(0) = '1' else sxt(b, 5);
  less <= a(2 downto 0) < b;
end rtl;

library ieee;
context ieee.ieee_std_context;
use work.tools.all;

entity features is
  generic (DEPTH : positive := 3; NAME : string := "a""b");
  port (
    clk, go : in std_logic;
    asked : in request;
    light : out colour := red;
    count : buffer unsigned(bits_for(TICKS) - 1 downto 0) := (others => '0');
    late, picked, sorted : out nibble;
    sum, mixed : out std_logic_vector(4 downto 0);
    flags : out std_logic_vector(0 to 5);
    less : out boolean;
    cell : out integer range -4 to 4;
    letter : out character);
end entity;

architecture rtl of features is
  component stage is
    generic (INVERT : boolean := true);
    port (clock : in std_ulogic; d : in std_logic_vector; q : out std_logic_vector);
  end component;
  attribute weight : natural;
  signal chain : rows(0 to DEPTH)(3 downto 0);
  attribute weight of chain : signal is 16#1#E1 / 2#1000#;
  constant TABLE : grid := (red => (1, -2), amber => (others => 3), green => (0 => -4, 1 => 4));
  alias first : nibble is asked.data(0);
  signal carry : std_logic;
  signal low : unsigned(3 downto 0);

  procedure step(signal clock : in std_logic; signal c : inout unsigned) is
  begin
    if rising_edge(clock) then
      c <= (c'range => '0') when c = TICKS - 1 else c + 1;
    end if;
  end procedure;
  signal ticks_seen : unsigned(count'range) := (others => '0');
begin
  chain(0) <= first xor SECRET;
  stages : for i in 1 to DEPTH generate
    kind : case i mod 2 generate
      when 0 =>
        for all : stage use entity work.delay(rtl);
      begin
        u : stage port map (clk, chain(i - 1), chain(i));
      when others => u : entity work.delay port map (clock => clk, enable => go or first(1), d => chain(i - 1), q => chain(i), spare => open);
    end generate;
  end generate;
  late <= chain(chain'high);

  adder : entity work.old_style port map (a(3 downto 2) => first(1 downto 0), a(1 downto 0) => "01", b => asked.data(1), sum => sum, mixed => mixed, less => less);
  step(clk, ticks_seen);
  count <= ticks_seen;
  light <= light + chain'weight when rising_edge(clk) and asked.valid;
  picked <= pick(light);
  (carry, low) <= unsigned('0' & first) + unsigned(asked.data(1));
  cell <= TABLE(light, to_integer(count(0 downto 0)));
  letter <= NAME(to_integer(count) mod NAME'length + 1);

  inner : block
    signal odd : std_logic;
  begin
    odd <= parity(first & asked.data(1));
    flags(0 to 3) <= (std_logic'(pick(light)), odd, carry, low(0));
  end block;

  with first select flags(4) <= '1' when "1000" | x"5", '0' when others;
  with light select flags(5) <= go when red, not go when amber to green;

  process (first, asked)
    variable a, b : nibble;
  begin
    a := first;
    b := asked.data(1);
    swap(a, b, enable => a > b);
    outer : for i in a'reverse_range loop
      for j in 0 to 1 loop
        exit outer when a(i) = '1' and b(j) = '1';
        next outer when b(i) = '0';
        a(j) := not a(j);
      end loop;
    end loop;
    sorted <= a;
  end process;
end architecture;
