/* The CPU kernel, which is compiled once for each instruction set. */
#ifndef COMPUTE_CPU_KERNEL_H
#define COMPUTE_CPU_KERNEL_H

#include "compute/job.h"

/* Evaluates bands `from` to `to` - 1. `stream` writes past the cache, for output that would not fit in it. */
typedef void cpu_kernel(const job *j, size_t from, size_t to, batten_vertex *out, bool stream);

cpu_kernel kernel_4_lanes, kernel_8_lanes, kernel_16_lanes;

#endif
