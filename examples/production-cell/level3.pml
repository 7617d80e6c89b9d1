/* Level 3: the machines order their movements, which are carried out at once. See README.md. */
#ifndef NUMBERS
#define NUMBERS 1 /* the plates' order is that of level 2, which this level refines */
#endif
#include "plates.pml"
#include "layout.pml"

chan order = [0] of { mtype:axis, byte };
chan power = [0] of { mtype:tool, bool };

inline move(what, where) { order!what, where }
inline operate(what, is_on) { power!what, is_on }

#include "machines.pml"
#include "physics.pml"

active proctype Plant() {
  mtype:axis moved; mtype:tool used; byte target;
end:
  do
  :: atomic {
       order?moved, target;
       d_step {
         do
         :: position[moved] != target -> travel(moved, (position[moved] < target))
         :: else -> break
         od;
         moved = 0; target = 0
       }
     }
  :: atomic { power?used, target; d_step { take_effect(used, target); used = 0; target = 0 } }
  od
}
