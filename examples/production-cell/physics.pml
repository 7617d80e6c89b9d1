/* Where things really are, and what must never happen to them. Only the environment uses this. */

#define NO_PLATE 0
#define BLANK 1
#define FORGED 2

byte position[11]; /* by axis */
byte feed_entry, feed_end, on_table, on_arm1, in_press, on_arm2, deposit_entry, deposit_end, on_crane;

#define LAST(what) (what == robot_turn -> 3 : (what == arm1 || what == arm2 || what == press_lift || what == crane_hoist -> 2 : 1))
#define AT(what, where) (position[what] == where)

#define WITHIN_LIMITS(what, onwards) (onwards && position[what] < LAST(what) || !onwards && position[what] > 0)
#define ARM1_IN_PRESS (AT(robot_turn, ARM1_AT_PRESS) && !AT(arm1, RETRACTED))
#define ARM2_IN_PRESS (AT(robot_turn, ARM2_AT_PRESS) && !AT(arm2, RETRACTED))
#define PRESS_CLEAR_OF_ARMS ((!ARM1_IN_PRESS || AT(press_lift, LOADING)) && (!ARM2_IN_PRESS || AT(press_lift, UNLOADING)))
#define CRANE_CLEAR_OF_BELT (!AT(crane_travel, OVER_FEED) || !AT(crane_hoist, DEPOSIT_HEIGHT))
#define ARMS_RETRACTED (AT(arm1, RETRACTED) && AT(arm2, RETRACTED))
#define TABLE_AT_BELT (AT(table_lift, TABLE_DOWN) && AT(table_turn, TO_BELT))
#define ARM1_OVER_TABLE (AT(robot_turn, ARM1_AT_TABLE) && AT(arm1, NEAR) && AT(table_lift, TABLE_UP) && AT(table_turn, TO_ROBOT))
#define ARM1_OVER_PRESS (AT(robot_turn, ARM1_AT_PRESS) && AT(arm1, FAR))
#define ARM2_OVER_PRESS (AT(robot_turn, ARM2_AT_PRESS) && AT(arm2, FAR))
#define ARM2_OVER_BELT (AT(robot_turn, ARM2_AT_BELT) && AT(arm2, NEAR))
#define CRANE_OVER_DEPOSIT (AT(crane_travel, OVER_DEPOSIT) && AT(crane_hoist, DEPOSIT_HEIGHT))
#define CRANE_OVER_FEED (AT(crane_travel, OVER_FEED) && AT(crane_hoist, FEED_HEIGHT))
#define KEPT_APART(place) (place == NO_PLATE)

/* A plate goes from one place to another. It is dropped unless the two meet. */
inline pass(from, to, meet) { assert(from != NO_PLATE && meet); assert(KEPT_APART(to)); to = from; from = NO_PLATE }

/* An axis comes to its next position. */
inline travel(what, onwards) {
  if
  :: what == feed_belt && AT(what, CLEAR) -> pass(feed_entry, feed_end, true)
  :: what == feed_belt && AT(what, BLOCKED) -> pass(feed_end, on_table, TABLE_AT_BELT)
  :: what == deposit_belt && AT(what, CLEAR) -> pass(deposit_entry, deposit_end, true)
  :: what == robot_turn -> assert(ARMS_RETRACTED)
  :: what == crane_travel -> assert(AT(crane_hoist, RAISED))
  :: else
  fi;
  assert(IS_BELT(what) || WITHIN_LIMITS(what, onwards));
  if
  :: IS_BELT(what) -> position[what] = !position[what]
  :: !IS_BELT(what) && WITHIN_LIMITS(what, onwards) -> position[what] = position[what] + (onwards -> 1 : -1)
  :: else
  fi;
  if
  :: AT(press_lift, FORGING) && in_press == BLANK -> in_press = FORGED
  :: else
  fi;
  assert(PRESS_CLEAR_OF_ARMS);
  assert(CRANE_CLEAR_OF_BELT)
}

inline take_effect(what, is_on) {
  if
  :: what == dispenser -> assert(KEPT_APART(feed_entry)); feed_entry = BLANK
  :: what == arm1_magnet && is_on -> pass(on_table, on_arm1, ARM1_OVER_TABLE)
  :: what == arm1_magnet && !is_on -> pass(on_arm1, in_press, ARM1_OVER_PRESS)
  :: what == arm2_magnet && is_on -> pass(in_press, on_arm2, ARM2_OVER_PRESS)
  :: what == arm2_magnet && !is_on -> pass(on_arm2, deposit_entry, ARM2_OVER_BELT)
  :: what == crane_magnet && is_on -> pass(deposit_end, on_crane, CRANE_OVER_DEPOSIT)
  :: what == crane_magnet && !is_on ->
     assert(on_crane == FORGED);
#if CLOSED
     on_crane = BLANK; pass(on_crane, feed_entry, CRANE_OVER_FEED)
#else
     assert(CRANE_OVER_FEED); on_crane = NO_PLATE
#endif
  fi
}
