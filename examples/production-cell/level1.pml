/* Level 1: the machines only exchange plates. A belt is two places, and the robot two arms. See README.md. */
#include "plates.pml"

chan along_feed = [0] of { Plate };
chan along_deposit = [0] of { Plate };

active proctype Supply() {
  byte given; Plate fresh;
  do
  :: given < PLATES -> blank!fresh; given = given + CLOSED
  :: else -> break
  od
}

active proctype FeedEntry() {
  Plate plate; byte count;
  do
  :: if
     :: blank?_, _
#if CLOSED
     :: delivery?_, _
#endif
     fi;
     admit(plate, count);
     along_feed!plate;
     d_step { forget(plate) }
  od
}

proctype Place(chan from, to) {
  Plate plate;
  do
  :: from?plate; to!plate; d_step { forget(plate) }
  od
}

active proctype Press() {
  Plate plate;
  do
  :: to_press?plate; forge(plate); to_arm2!plate; d_step { forget(plate) }
  od
}

active proctype Crane() {
  Plate plate; byte count;
  do
  :: to_crane?plate; inspect(plate, count); delivery!plate;
progress:
     d_step { forget(plate) }
  od
}

#if !CLOSED
active proctype Container() {
  do
  :: delivery?_, _
  od
}
#endif

init {
  atomic {
    run Place(along_feed, to_table);
    run Place(to_table, to_arm1);
    run Place(to_arm1, to_press);
    run Place(to_arm2, to_deposit);
    run Place(to_deposit, along_deposit);
    run Place(along_deposit, to_crane)
  }
}
