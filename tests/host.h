/* What a program with its own Vulkan code has: buffers that it can read, and command buffers. They are on the device of
 * the tests' engine. */
#ifndef TESTS_HOST_H
#define TESTS_HOST_H

#include "tests/support.h"

#include <batten/vulkan.h>

typedef struct host_buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    char *bytes;
} host_buffer;

host_buffer host_buffer_make(size_t size);
void host_buffer_free(host_buffer *buffer);

typedef struct host_commands {
    VkDevice device;
    VkCommandPool pool;
    VkCommandBuffer handle;
} host_commands;

host_commands host_begin(void);
host_commands host_begin_on(const batten_vulkan *other);
/* Ends and submits the commands, in order, waits for them, and frees them. */
void host_run(host_commands *commands, size_t count);
/* Frees commands that have not been submitted. */
void host_discard(host_commands *commands);

#endif
