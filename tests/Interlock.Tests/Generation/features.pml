/* Much of the language at once. Each assertion holds in the model, so it must hold in the program. */
mtype = { base, class, ping };
mtype:colour = { red, green };
typedef Cell { short depth = -2; byte row[3] = 7; mtype:colour tint = green; chan inbox = [1] of { bool, bool } };

Cell cells[2];
int shared = 2147483647;
unsigned small : 3 = 6;
chan registry = [2] of { chan, byte };
chan queue = [3] of { byte, mtype };
chan lanes[2] = [0] of { byte };

active [2] proctype Worker() {
  chan reply = [0] of { short, mtype:colour };
  short string; mtype:colour got;
  registry!reply, _pid;
  reply?string, got;
  assert(string == -_pid && got == red);
  lanes[_pid]!_pid + 255
}

proctype Scheduler(Cell Choose; bool message) {
  byte at, seen[2];
  assert(Choose.depth == -2 && Choose.row[2] == 9 && message);
  queue!!2, ping; queue!!1, class; queue!!1, base;
  queue??<at, ping>;
  assert(at == 2 && len(queue) == 3 && full(queue) && queue?[1, class]);
  queue?at, _;
  d_step { queue?seen[at], base; at = 0; do :: at < 2 -> at++ :: else -> break od; skip };
  assert(seen[1] == 1 && at == 2)
}

init {
  chan back; byte who, i; bool flag = 2;
  for (i : 0 .. 1) { registry?back, who; back!-who, red }
  lanes[1]?who; assert(who == 0);
  lanes[0]?who; assert(who == 255);
  shared++; small = small + 3;
  assert(shared < 0 && shared / -1 == shared && small == 1 && !flag && (-7 / 2) * (7 % -4) == -9 && (1 << i | 1) == 5);
  cells[i - 1].row[i] = 9; cells[1].depth = 65534;
  cells[0].inbox!3, 2; cells[0].inbox?who, i;
  assert(who == 1 && i == 0 && cells[1].tint == green);
  run Scheduler(cells[1], 1);
  { do :: i < 200 -> i++ od } unless { i == 3 };
  if
  :: i == 3 -> goto inside
  :: else
  fi;
  do
  :: i++;
inside:
     i = i + 2;
     if
     :: i > 9 -> break
     :: else
     fi
  od;
  timeout;
  printf("{\"%3d|%-3d|%03x|%c|%e|%e|%u|%%\\", i, i, 255, 65, ping, cells[0].tint, -1)
}
