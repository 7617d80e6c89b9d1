/* The controllers of the machines, for levels 2 to 4. Each level says what move and operate do. */

#ifndef EAGER_PRESS
#define EAGER_PRESS 0 /* a seeded bug: the robot reports the plate before its arm is out of the press */
#endif

/* Two machines first agree that both are ready. They then pass the plate, and its message says that this is done. */
mtype:link = { at_entry, at_table, at_arm1, at_press, at_arm2, at_deposit, at_crane, at_delivery };
chan ready = [0] of { mtype:link };

active proctype Supply() {
  byte given; Plate fresh;
  do
  :: given < PLATES -> ready!at_entry; operate(dispenser, true); blank!fresh; given = given + CLOSED
  :: else -> break
  od
}

/* A belt takes a plate when its entry is free, and brings it to the end when that is free. */
active proctype FeedBelt() {
  Plate entry, front; byte count;
vacant:
  if
  :: ready?at_entry -> blank?_, _
#if CLOSED
  :: ready?at_delivery -> delivery?_, _
#endif
  fi;
  admit(entry, count);
advance:
  move(feed_belt, BLOCKED);
  d_step { shift(entry, front) };
  if
  :: ready!at_table -> move(feed_belt, CLEAR); to_table!front; d_step { forget(front) }; goto vacant
  :: ready?at_entry -> blank?_, _
#if CLOSED
  :: ready?at_delivery -> delivery?_, _
#endif
  fi;
  admit(entry, count);
  ready!at_table; move(feed_belt, CLEAR); to_table!front;
  d_step { forget(front) };
  goto advance
}

active proctype Table() {
  Plate plate;
  do
  :: ready?at_table; to_table?plate;
     move(table_lift, TABLE_UP); move(table_turn, TO_ROBOT);
     ready!at_arm1; to_arm1!plate;
     d_step { forget(plate) };
     move(table_turn, TO_BELT); move(table_lift, TABLE_DOWN)
  od
}

inline reach(angle, arm, length, magnet, grips) {
  move(robot_turn, angle); move(arm, length); operate(magnet, grips); move(arm, RETRACTED)
}

inline take_blank() { reach(ARM1_AT_TABLE, arm1, NEAR, arm1_magnet, true); to_arm1?first }

inline load_press() {
#if EAGER_PRESS
  move(robot_turn, ARM1_AT_PRESS); move(arm1, FAR); operate(arm1_magnet, false); to_press!first; move(arm1, RETRACTED);
#else
  reach(ARM1_AT_PRESS, arm1, FAR, arm1_magnet, false); to_press!first;
#endif
  d_step { forget(first) }
}

inline unload_press() { reach(ARM2_AT_PRESS, arm2, FAR, arm2_magnet, true); to_arm2?second }

inline deposit() { reach(ARM2_AT_BELT, arm2, NEAR, arm2_magnet, false); to_deposit!second; d_step { forget(second) } }

/* The robot has no fixed round. It serves whichever neighbour is ready, so that one free place is enough for the cell. */
active proctype Robot() {
  Plate first, second;
holds_none:
  if
  :: ready?at_arm1 -> take_blank(); goto holds_first
  :: ready?at_arm2 -> unload_press(); goto holds_second
  fi;
holds_first:
  if
  :: ready!at_press -> load_press(); goto holds_none
  :: ready?at_arm2 -> unload_press(); goto holds_both
  fi;
holds_second:
  if
  :: ready?at_arm1 -> take_blank(); goto holds_both
  :: ready!at_deposit -> deposit(); goto holds_none
  fi;
holds_both:
  if
  :: ready!at_press -> load_press(); goto holds_second
  :: ready!at_deposit -> deposit(); goto holds_first
  fi
}

active proctype Press() {
  Plate plate;
  do
  :: move(press_lift, LOADING);
     ready?at_press; to_press?plate;
     move(press_lift, FORGING); forge(plate); move(press_lift, UNLOADING);
     ready!at_arm2; to_arm2!plate;
     d_step { forget(plate) }
  od
}

/* A plate is under the crane once it has passed the photocell. */
active proctype DepositBelt() {
  Plate entry, front;
vacant:
  ready?at_deposit; to_deposit?entry;
advance:
  move(deposit_belt, BLOCKED); move(deposit_belt, CLEAR);
  d_step { shift(entry, front) };
  if
  :: ready!at_crane -> to_crane!front; d_step { forget(front) }; goto vacant
  :: ready?at_deposit -> to_deposit?entry
  fi;
  ready!at_crane; to_crane!front;
  d_step { forget(front) };
  goto advance
}

inline lower(height, grips) { move(crane_hoist, height); operate(crane_magnet, grips); move(crane_hoist, RAISED) }

active proctype Crane() {
  Plate plate; byte count;
  do
  :: ready?at_crane; lower(DEPOSIT_HEIGHT, true); to_crane?plate;
     inspect(plate, count);
     move(crane_travel, OVER_FEED);
     ready!at_delivery; lower(FEED_HEIGHT, false); delivery!plate;
progress:
     d_step { forget(plate) };
     move(crane_travel, OVER_DEPOSIT)
  od
}

#if !CLOSED
active proctype Container() {
  do
  :: ready?at_delivery; delivery?_, _
  od
}
#endif
