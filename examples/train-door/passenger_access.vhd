-- The three components side by side, with what the driver does and what the passengers need. See README.md.
library ieee;
use ieee.std_logic_1164.all;

entity passenger_access is
  port (
    clk, req_auth, req_open, req_close, req_deploy, req_withdraw : in std_logic;
    sns_speed, sns_open, sns_close, sns_obst, sns_deploy, sns_withdraw : in std_logic;
    cmd_open, cmd_close, cmd_deploy, cmd_withdraw : out std_logic;
    ack_open, ack_close, ack_deploy, ack_withdraw : out std_logic);
end entity;

architecture structure of passenger_access is
  signal open_auth, has_closed : std_logic;
begin
  ack_close <= has_closed;

  auth : entity work.authorization port map (clk, req_auth, sns_speed, has_closed, open_auth);
  door : entity work.door port map (clk, req_open, req_close, open_auth, sns_open, sns_close, sns_obst, cmd_open, cmd_close, ack_open, has_closed);
  gap : entity work.gap port map (clk, req_deploy, req_withdraw, sns_deploy, sns_withdraw, cmd_deploy, cmd_withdraw, ack_deploy, ack_withdraw);

  -- psl default clock is rising_edge(clk);
  -- psl driver_authorizes : assume always eventually! req_auth;
  -- psl driver_deploys : assume always eventually! req_deploy;
  -- psl driver_closes : assume always eventually! req_close;
  -- psl gap_first : assert always req_open -> (ack_deploy before ack_open);
  -- psl gap_stays : assert always ack_open -> ack_deploy;
  -- psl door_opens : cover {ack_open};
end architecture;
