/* The viewer's state. It uses the library as any program would. */
#ifndef APPS_VIEWER_VIEWER_H
#define APPS_VIEWER_VIEWER_H

#define GLFW_INCLUDE_VULKAN
#include <GLFW/glfw3.h>
#include <batten/batten.h>
#include <batten/vulkan.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "apps/cli/command.h"

enum { MOST_IMAGES = 8, PATH_SIZE = 4096 };

/* The window, and the Vulkan objects that put a picture in it. */
typedef struct window {
    GLFWwindow *handle;
    batten_vulkan vulkan;
    VkSurfaceKHR surface;
    VkSurfaceFormatKHR format;
    VkSwapchainKHR swapchain;
    VkExtent2D extent;
    int asked[2]; /* the size that the swapchain was made for */
    uint32_t image_count;
    VkImage images[MOST_IMAGES];
    VkImageView views[MOST_IMAGES];
    VkFramebuffer framebuffers[MOST_IMAGES];
    VkRenderPass pass;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence acquired;
    VkDescriptorPool descriptors; /* for the panel's font */
} window;

/* One of the model's points, and where it was before an edit. */
typedef struct handle {
    batten_kind kind;
    size_t index, point, part;
    double at[3];
    size_t edit; /* points that moved together have one number */
} handle;

typedef struct handles {
    handle *at;
    size_t count;
} handles;

typedef struct viewer {
    struct command command;
    struct window window;
    batten_engine *engine;
    batten_model *model;
    batten_renderer *renderer;
    batten_view view, drawn; /* `drawn` has no size when the picture is out of date */
    batten_frame_info frame;
    handles history;
    size_t done, saved; /* how much of the history stands, and stood at the last save */
    char dropped[PATH_SIZE], save_path[PATH_SIZE], export_path[PATH_SIZE];
    uint64_t file_stamp, shader_stamp;
    char message[1100];
    bool is_error, asking, closing, hidden_panel;
    int redraws;
    enum { IDLE, ORBITING, PANNING, GRABBED, DRAGGING } action;
    double cursor[2], size[2]; /* in the window's own coordinates, which need not be pixels */
    handles held;
    struct compiled *shaders;
} viewer;

__attribute__((noreturn, format(printf, 1, 2))) void give_up(const char *format, ...);
void tell(viewer *v, bool is_error, const char *format, ...) __attribute__((format(printf, 3, 4)));

void window_open(window *w, const command *c);
/* Makes the swapchain fit. False while the window has no area. */
bool window_fit(window *w);
VkCommandBuffer window_begin(const window *w);
void window_submit(const window *w);
/* Shows the picture, which may be VK_NULL_HANDLE, with the panel over it. */
void window_show(window *w, VkImage picture);
void window_close(window *w);

void listen_to_input(viewer *v);
void look_from(viewer *v, double azimuth, double elevation);
void fit_view(viewer *v);

/* Takes the model, or a new renderer for the same one, and keeps the last good one if that fails. */
void adopt_model(viewer *v, batten_model *model);
void name_outputs(viewer *v);
void reload(viewer *v);
void open_dropped(viewer *v, const char *path);
void watch_files(viewer *v);
void save_model(viewer *v);
void export_mesh(viewer *v);
static inline bool is_edited(const viewer *v) {
    return v->done != v->saved;
}
static inline void ask_to_close(viewer *v) {
    *(is_edited(v) ? &v->asking : &v->closing) = true;
}

/* Takes hold of the point under the cursor, with any that lie on it. */
bool grab_point(viewer *v);
void drag_points(viewer *v, const double by[3]);
void undo(viewer *v, bool redo);
/* In the window's own coordinates; the third number is 1 at the target's depth. */
void project_point(const viewer *v, const double p[3], double out[3]);
void place_point(const viewer *v, const handle *h, double out[3]);

/* Compiles the shaders of --shaders. Returns NULL, with a message, if one is broken. */
struct compiled *compile_shaders(viewer *v);
const uint32_t *compiled_shader(void *compiled, const char *name, size_t *bytes);
void free_shaders(struct compiled *c);

void panel_start(viewer *v);
void panel_build(viewer *v);
void panel_record(VkCommandBuffer c);
bool panel_has_mouse(void);
bool panel_has_keys(void);
void panel_end(void);

#ifdef __cplusplus
}
#endif

#endif
