/* What can move in the cell, and the positions that matter, in their order along each axis. */

mtype:axis = { feed_belt, table_lift, table_turn, robot_turn, arm1, arm2, press_lift, deposit_belt, crane_travel, crane_hoist };
mtype:tool = { arm1_magnet, arm2_magnet, crane_magnet, dispenser };

/* A belt runs one way. Its position is what the photocell at its end sees. */
#define CLEAR 0
#define BLOCKED 1

#define TABLE_DOWN 0
#define TABLE_UP 1
#define TO_BELT 0
#define TO_ROBOT 1

#define ARM1_AT_PRESS 0
#define ARM2_AT_BELT 1
#define ARM2_AT_PRESS 2
#define ARM1_AT_TABLE 3

#define RETRACTED 0
#define NEAR 1 /* over the table, or over the deposit belt */
#define FAR 2  /* in the press */

#define UNLOADING 0
#define LOADING 1
#define FORGING 2

#define OVER_DEPOSIT 0
#define OVER_FEED 1
#define RAISED 0
#define FEED_HEIGHT 1
#define DEPOSIT_HEIGHT 2

#define IS_BELT(what) (what == feed_belt || what == deposit_belt)
