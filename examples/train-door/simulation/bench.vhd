-- A stop at a platform, for the design under the synthesized controller. See ../README.md.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity bench is
end entity;

architecture scenario of bench is
  signal clk, req_open, req_deploy, sns_deploy : std_logic := '0';
  signal cmd_open, ack_deploy : std_logic;
begin
  train : entity work.passenger_access_controlled
    port map (
      clk => clk, req_auth => '1', req_open => req_open, req_close => '0', req_deploy => req_deploy, req_withdraw => '0',
      sns_speed => '1', sns_open => '0', sns_close => '0', sns_obst => '0', sns_deploy => sns_deploy, sns_withdraw => '0',
      cmd_open => cmd_open, ack_deploy => ack_deploy);

  process
    variable is_filled, is_opening : boolean := false;

    procedure tell(cycle : natural; event : string) is
      variable text : line;
    begin
      write(text, "cycle " & integer'image(cycle) & ": " & event);
      writeline(output, text);
    end procedure;
  begin
    for cycle in 0 to 12 loop
      if cycle = 2 then
        req_open <= '1';
        tell(cycle, "the driver asks to open");
      elsif cycle = 6 then
        req_deploy <= '1';
        tell(cycle, "the driver asks to fill the gap");
      elsif cycle = 8 then
        sns_deploy <= '1';
      end if;

      clk <= '0';
      wait for 5 ns;
      if ack_deploy = '1' and not is_filled then
        is_filled := true;
        tell(cycle, "the gap is filled");
      end if;

      if cmd_open = '1' and not is_opening then
        is_opening := true;
        tell(cycle, "the door starts to open");
      end if;

      clk <= '1';
      wait for 5 ns;
    end loop;
    wait;
  end process;
end architecture;
