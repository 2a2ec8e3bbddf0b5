/* Which options go with which command, and with each other. */
#ifndef APPS_CLI_USAGE_H
#define APPS_CLI_USAGE_H

#include "apps/cli/command.h"

/* Sets of verbs. */
enum {
    MESHING = 1 << MESH | 1 << LOFT | 1 << SWEEP,
    SHOWING = 1 << VIEW | 1 << RENDER,
    ANY = (1 << VERBS) - 1,
    READING = ANY & ~(1 << DEVICES),
    SHAPING = READING & ~(1 << FIT),
    LOFTING = SHAPING & ~(1 << SWEEP),
    WRITING = MESHING | 1 << FIT | 1 << CHECK | 1 << RENDER | 1 << CONVERT
};

/* Prints the fault and exits, if there is one. */
void check_usage(const command *c);

#endif
