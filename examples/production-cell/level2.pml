/* Level 2: the machines shake hands before they exchange a plate. Nothing moves yet. See README.md. */
#include "plates.pml"
#include "layout.pml"

#define move(what, where) skip
#define operate(what, is_on) skip

#include "machines.pml"
