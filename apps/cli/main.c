/* The batten command. */
#include "apps/cli/command.h"

#include <string.h>

/* The window is a program of its own, so that this one needs no library of a desktop. */
static int start_viewer(char **argv) {
    char path[PATH_BYTES];
    bool has_viewer = find_companion("batten-view", path);
    if (has_viewer && !has_vulkan_loader()) {
        fputs("batten: the viewer needs Vulkan; install libvulkan1, and your GPU's driver or mesa-vulkan-drivers\n",
              stderr);
        return FAILED;
    }

    if (has_viewer)
        become_program(path, argv);
    fputs("batten: this batten was built without its viewer. On Linux, install libglfw3-dev and libimgui-dev and build "
          "again (./run does that), or draw a picture with `batten render`.\n",
          stderr);
    return FAILED;
}

int main(int argc, char **argv) {
    static int (*const runs[VERBS])(const command *) = {run_mesh,    run_mesh, run_mesh,   run_fit,
                                                        run_check,   run_eval, NULL,       run_render,
                                                        run_convert, run_info, run_devices};
    argv = start_program(&argc, argv);
    char *given[argc + 1];
    memcpy(given, argv, sizeof given);
    command c = parse_command(argc, argv);
    /* Without a desktop, Mesa complains each time that it starts. */
    default_environment("XDG_RUNTIME_DIR", "/nonexistent");
    if (c.verb == VIEW)
        return start_viewer(given);
    start_heap();
    c.engine.hooks = c.model.hooks = start_reporting(&c);
    int status = runs[c.verb](&c);
    return finish_reporting(status == DONE && c.strict && has_warned() ? FINDINGS : status);
}
