-- Opens and closes the door. An obstacle suspends the closing for a while.
library ieee;
use ieee.std_logic_1164.all;

entity door is
  generic (PAUSE_CYCLES : positive := 3);
  port (
    clk, req_open, req_close, open_auth, sns_open, sns_close, sns_obst : in std_logic;
    cmd_open, cmd_close, ack_open, ack_close : out std_logic);
end entity;

architecture rtl of door is
  type phase is (closed, opening, opened, closing, suspended, confirming);
  signal state : phase := closed;
  signal pause : natural range 0 to PAUSE_CYCLES - 1 := 0;
begin
  cmd_open <= '1' when state = opening else '0';
  cmd_close <= '1' when state = closing else '0';
  ack_open <= '1' when state = opened else '0';
  ack_close <= '1' when state = confirming else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      case state is
        when closed =>
          if req_open = '1' and open_auth = '1' then
            state <= opening;
          elsif req_close = '1' then
            state <= confirming;
          end if;
        when opening =>
          if sns_open = '1' then
            state <= opened;
          end if;
        when opened =>
          if req_close = '1' then
            state <= closing;
          end if;
        when closing | suspended =>
          if sns_close = '1' then
            state <= confirming;
          elsif sns_obst = '1' then
            state <= suspended;
            pause <= PAUSE_CYCLES - 1;
          elsif state = suspended and pause > 0 then
            pause <= pause - 1;
          else
            state <= closing;
          end if;
        when confirming =>
          state <= closed;
      end case;
    end if;
  end process;

  -- psl default clock is rising_edge(clk);
  -- psl a1 : assume always eventually! sns_open;
  -- psl a2 : assume always eventually! sns_close;
  -- psl a3 : assume always req_open -> (req_open until ack_open);
  -- psl a4 : assume always req_close -> (req_close until ack_close);
  -- psl a5 : assume always open_auth -> (open_auth until_ ack_close);
  -- psl a6 : assume always req_open -> eventually! (open_auth or ack_open);
  -- psl a7 : assume never req_open and req_close;
  -- psl g1 : assert always req_open -> eventually! ack_open;
  -- psl g2 : assert always req_close -> eventually! ack_close;
  -- psl g3 : assert never ack_open and not open_auth;
end architecture;
