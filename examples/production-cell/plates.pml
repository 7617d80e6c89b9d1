/* What all four levels share: the ways by which plates travel, and what is required of the plates. See README.md. */

#ifndef CLOSED
#define CLOSED 1 /* 1: the crane returns the plates to the feed belt. 0: it drops them into a container */
#endif
#ifndef PLATES
#define PLATES 8 /* the blanks that a closed cell is given. An open one is given blanks for ever */
#endif
#ifndef NUMBERS
#define NUMBERS 10 /* plates are numbered round and round, with more numbers than the cell has places */
#endif

typedef Plate { byte number; bool forged };

chan blank = [0] of { Plate };
chan to_table = [0] of { Plate };
chan to_arm1 = [0] of { Plate };
chan to_press = [0] of { Plate };
chan to_arm2 = [0] of { Plate };
chan to_deposit = [0] of { Plate };
chan to_crane = [0] of { Plate };
chan delivery = [0] of { Plate };

inline forget(plate) { plate.number = 0; plate.forged = false }

inline shift(from, to) { to.number = from.number; to.forged = from.forged; forget(from) }

/* Whatever comes onto the feed belt counts as a new blank. */
inline admit(plate, count) { d_step { plate.number = count; count = (count + 1) % NUMBERS } }

inline forge(plate) { d_step { assert(!plate.forged); plate.forged = true } }

/* No plate is lost, duplicated, reordered or left unforged. */
inline inspect(plate, count) { d_step { assert(plate.number == count && plate.forged); count = (count + 1) % NUMBERS } }
