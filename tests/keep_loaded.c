/* Linked into the tests under the sanitizers, so that no library is ever unloaded. Mesa keeps a few blocks in globals
 * for the life of the process; once the Vulkan loader has unloaded it, LeakSanitizer would take them for leaks. */
#include <dlfcn.h>

int dlclose(void *handle) {
    (void)handle;
    return 0;
}
