/* The batten command. */
#include "apps/cli/command.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The window is a program of its own, so that this one needs no library of a desktop. */
static int start_viewer(char **argv) {
    static const char *const ways[] = {"", "../libexec/batten/"};
    char own[PATH_MAX], path[PATH_MAX + 64];
    void *loader = dlopen("libvulkan.so.1", RTLD_LAZY);
    if (!loader) {
        fputs("batten: the viewer needs Vulkan; install libvulkan1, and your GPU's driver or mesa-vulkan-drivers\n",
              stderr);
        return FAILED;
    }
    dlclose(loader);
    for (size_t i = 0; i < COUNT(ways) && realpath("/proc/self/exe", own); i++) {
        *strrchr(own, '/') = 0;
        snprintf(path, sizeof path, "%s/%sbatten-view", own, ways[i]);
        execv(path, argv);
    }
    fputs("batten: this batten was built without its viewer. Install libglfw3-dev and libimgui-dev and build again "
          "(./run does that), or draw a picture with `batten render`.\n",
          stderr);
    return FAILED;
}

int main(int argc, char **argv) {
    static int (*const runs[VERBS])(const command *) = {run_mesh,    run_mesh, run_mesh,   run_fit,
                                                        run_check,   run_eval, NULL,       run_render,
                                                        run_convert, run_info, run_devices};
    char *given[argc + 1];
    memcpy(given, argv, sizeof given);
    command c = parse_command(argc, argv);
    /* Without a desktop, Mesa complains each time that it starts. */
    setenv("XDG_RUNTIME_DIR", "/nonexistent", false);
    if (c.verb == VIEW)
        return start_viewer(given);
    start_heap();
    c.engine.hooks = c.model.hooks = start_reporting(&c);
    return finish_reporting(runs[c.verb](&c));
}
