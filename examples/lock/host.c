// Takes one boat upstream. A real host would read sensors and drive motors where this one has a script and prints.

#include <stdio.h>

#include "lock.h"

static lock_controller controller;

// Prints what was reported, and performs the commands that the controller answers with.
static void perform(const char *report, lock_status status)
{
    printf("%-28s", report);
    if (status != LOCK_ACCEPTED) {
        printf(status == LOCK_NOT_POSSIBLE ? " refused: the plant cannot do that" : " refused: no such value");
    } else if (controller.command_count == 0) {
        printf(" -");
    }

    for (int i = 0; i < controller.command_count; i++) {
        printf(" %s", lock_command_name(controller.commands[i]));
    }
    printf("\n");
}

int main(void)
{
    const lock_initial initial = {.wanted = LOCK_WANTED_DOWNSTREAM};
    perform("start", lock_start(&controller, &initial));
    perform("the lower gate is open", lock_report(&controller, LOCK_EVENT_LOWER_GATE_U_OPENED));
    perform("the keeper wants upstream", lock_set_wanted(&controller, LOCK_WANTED_UPSTREAM));
    perform("a sensor says full", lock_report(&controller, LOCK_EVENT_WATER_U_FULL));
    perform("the lower gate is closed", lock_report(&controller, LOCK_EVENT_LOWER_GATE_U_CLOSED));
    perform("the water rises", lock_report(&controller, LOCK_EVENT_WATER_U_RISES));
    perform("the chamber is full", lock_report(&controller, LOCK_EVENT_WATER_U_FULL));
    perform("the upper gate is open", lock_report(&controller, LOCK_EVENT_UPPER_GATE_U_OPENED));
    return 0;
}
