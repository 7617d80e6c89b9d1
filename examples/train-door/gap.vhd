-- Deploys and withdraws the step that fills the gap between the train and the platform.
library ieee;
use ieee.std_logic_1164.all;

entity gap is
  port (
    clk, req_deploy, req_withdraw, sns_deploy, sns_withdraw : in std_logic;
    cmd_deploy, cmd_withdraw, ack_deploy, ack_withdraw : out std_logic);
end entity;

architecture rtl of gap is
  type phase is (withdrawn, deploying, deployed, withdrawing);
  signal state : phase := withdrawn;
begin
  cmd_deploy <= '1' when state = deploying else '0';
  cmd_withdraw <= '1' when state = withdrawing else '0';
  ack_deploy <= '1' when state = deployed else '0';
  ack_withdraw <= '1' when state = withdrawn else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      if state = withdrawn and req_deploy = '1' then
        state <= deploying;
      elsif state = deploying and sns_deploy = '1' then
        state <= deployed;
      elsif state = deployed and req_withdraw = '1' then
        state <= withdrawing;
      elsif state = withdrawing and sns_withdraw = '1' then
        state <= withdrawn;
      end if;
    end if;
  end process;

  -- psl default clock is rising_edge(clk);
  -- psl a1 : assume always eventually! sns_deploy;
  -- psl a2 : assume always eventually! sns_withdraw;
  -- psl a3 : assume always req_deploy -> (req_deploy until ack_deploy);
  -- psl a4 : assume always req_withdraw -> (req_withdraw until ack_withdraw);
  -- psl g1 : assert always req_deploy -> eventually! ack_deploy;
  -- psl g2 : assert always req_withdraw -> eventually! ack_withdraw;
end architecture;
