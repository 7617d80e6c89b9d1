-- Five states, of which two must never be reached. See README.md.
library ieee;
use ieee.std_logic_1164.all;

entity five_states is
  generic (REQUEST_IS_HELD : boolean := false);
  port (
    clk, req, go : in std_logic;
    ack1, ack2 : out std_logic);
end entity;

architecture rtl of five_states is
  type phase is (A, B, C, E1, E2);
  signal state : phase := A;
begin
  ack1 <= '1' when state = E1 else '0';
  ack2 <= '1' when state = E2 else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      case state is
        when A =>
          if req = '1' and go = '1' then
            state <= B;
          elsif req = '1' then
            state <= C;
          end if;
        when B =>
          if req = '1' then
            state <= C;
          else
            state <= E1;
          end if;
        when C =>
          if go = '1' then
            state <= E2;
          else
            state <= A;
          end if;
        when E1 | E2 =>
          state <= A;
      end case;
    end if;
  end process;

  -- psl default clock is rising_edge(clk);
  -- psl no_error : assert never ack1 or ack2;

  environment : if REQUEST_IS_HELD generate
    -- psl held : assume always state = B -> req;
  end generate;
end architecture;
