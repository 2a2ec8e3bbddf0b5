/* The Vulkan evaluator. */
#ifndef COMPUTE_VULKAN_EVALUATE_H
#define COMPUTE_VULKAN_EVALUATE_H

#include "compute/vulkan/launch.h"

/* The launcher must outlive it. */
evaluator *vulkan_evaluator(task *t, const launcher *with);

#endif
