-- Lets the door open once the train is slow, and takes that back when the door has closed.
library ieee;
use ieee.std_logic_1164.all;

entity authorization is
  port (
    clk, req_auth, sns_speed, ack_close : in std_logic;
    open_auth : out std_logic);
end entity;

architecture rtl of authorization is
  type phase is (refused, waiting, granted);
  signal state : phase := refused;
begin
  open_auth <= '1' when state = granted else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      if state = granted then
        if ack_close = '1' then
          state <= refused;
        end if;
      elsif state = waiting or req_auth = '1' then
        if sns_speed = '1' then
          state <= granted;
        else
          state <= waiting;
        end if;
      end if;
    end if;
  end process;

  -- psl default clock is rising_edge(clk);
  -- psl a1 : assume always eventually! sns_speed;
  -- psl a2 : assume always eventually! ack_close;
  -- psl g1 : assert always req_auth -> eventually! open_auth;
  -- psl g2 : assert always open_auth -> eventually! not open_auth;
  -- psl g3 : assert always open_auth and not ack_close -> next open_auth;
end architecture;
