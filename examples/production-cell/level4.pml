/* Level 4: drives carry the orders out, with motors and sensors. All but Plant is the controller. See README.md. */
#ifndef NUMBERS
#define NUMBERS 1 /* the plates' order is that of level 3, which this level refines */
#endif
#include "plates.pml"
#include "layout.pml"

mtype:motion = { halt, forward, backward };

chan order = [0] of { mtype:axis, byte };
chan arrived = [0] of { mtype:axis };

chan motor = [0] of { mtype:axis, mtype:motion };
chan power = [0] of { mtype:tool, bool };
chan sensor = [0] of { mtype:axis, byte };

inline move(what, where) { order!what, where; arrived?what }
inline operate(what, is_on) { power!what, is_on }

#include "machines.pml"
#include "physics.pml"

/* Runs a motor until its sensor reports the position that was ordered. */
proctype Drive(mtype:axis own) {
  byte at, target;
end:
  do
  :: order?eval(own), target;
     if
     :: at != target ->
        motor!own, (at < target || IS_BELT(own) -> forward : backward);
        do
        :: sensor?eval(own), at;
           if
           :: at == target -> break
           :: else
           fi
        od;
        motor!own, halt
     :: else
     fi;
     arrived!own
  od
}

#define MOVING(what) (running[what] == forward || running[what] == backward)

/* The controller is fast enough: only when it can do no more does time pass, until some axis comes to its next position. */
active proctype Plant() {
  mtype:motion running[11], wanted; mtype:axis moved; mtype:tool used; bool is_on;
end:
  do
  :: atomic { motor?moved, wanted; d_step { running[moved] = wanted; moved = 0; wanted = 0 } }
  :: atomic { power?used, is_on; d_step { take_effect(used, is_on); used = 0; is_on = false } }
  :: atomic {
       timeout && (MOVING(1) || MOVING(2) || MOVING(3) || MOVING(4) || MOVING(5) || MOVING(6) || MOVING(7) || MOVING(8) || MOVING(9) || MOVING(10));
       if
       :: MOVING(feed_belt) -> moved = feed_belt
       :: MOVING(table_lift) -> moved = table_lift
       :: MOVING(table_turn) -> moved = table_turn
       :: MOVING(robot_turn) -> moved = robot_turn
       :: MOVING(arm1) -> moved = arm1
       :: MOVING(arm2) -> moved = arm2
       :: MOVING(press_lift) -> moved = press_lift
       :: MOVING(deposit_belt) -> moved = deposit_belt
       :: MOVING(crane_travel) -> moved = crane_travel
       :: MOVING(crane_hoist) -> moved = crane_hoist
       fi;
       d_step { travel(moved, (running[moved] == forward)) };
       sensor!moved, position[moved];
       moved = 0
     }
  od
}

init {
  atomic {
    run Drive(feed_belt); run Drive(table_lift); run Drive(table_turn); run Drive(robot_turn); run Drive(arm1);
    run Drive(arm2); run Drive(press_lift); run Drive(deposit_belt); run Drive(crane_travel); run Drive(crane_hoist)
  }
}
