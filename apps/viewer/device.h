/* The viewer's own Vulkan instance and device, which can show pictures in a window. */
#ifndef APPS_VIEWER_DEVICE_H
#define APPS_VIEWER_DEVICE_H

#include "apps/viewer/base.h"

#define GLFW_INCLUDE_VULKAN
#include <GLFW/glfw3.h>
#include <batten/vulkan.h>

#define MUST(call) must(call, #call)
void must(VkResult result, const char *call);

void open_instance(batten_vulkan *v);
/* `number` is as batten_engine_options has it. */
void open_device(batten_vulkan *v, VkSurfaceKHR surface, int number);

#endif
