/* Dense grids that stay on the device. */
#ifndef APPS_BENCH_GRID_DEVICE_H
#define APPS_BENCH_GRID_DEVICE_H

#include "apps/bench/contest.h"

/* Times recording into the device's own memory, beside shaders that only store. */
void time_on_device(contest *c);

#endif
