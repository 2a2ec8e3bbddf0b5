#include "apps/viewer/input.h"
#include "apps/viewer/panel/panel.h"

#include <string.h>

#define SECTION_STEP 0.025
#define EXPLODE_STEP 0.25

enum { PLAIN = 0, SHIFT = GLFW_MOD_SHIFT, CONTROL = GLFW_MOD_CONTROL };

typedef struct {
    int key, modifiers;
    action action;
} binding;

/* docs/viewer.md and the panel list them. */
static const binding keys[] = {{GLFW_KEY_F, PLAIN, {.kind = FIT_VIEW}},
                               {GLFW_KEY_S, PLAIN, {.kind = NEXT_SHADING}},
                               {GLFW_KEY_P, PLAIN, {.kind = TOGGLE_PARALLEL}},
                               {GLFW_KEY_H, PLAIN, {.kind = TOGGLE_PANEL}},
                               {GLFW_KEY_L, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_EDGES}},
                               {GLFW_KEY_T, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_TRIANGLES}},
                               {GLFW_KEY_I, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_ISO_LINES}},
                               {GLFW_KEY_N, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_NET}},
                               {GLFW_KEY_C, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_COMBS}},
                               {GLFW_KEY_E, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_OPEN_EDGES}},
                               {GLFW_KEY_O, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_OSCILLATION}},
                               {GLFW_KEY_U, PLAIN, {TOGGLE_OVERLAY, .index = BATTEN_SHOW_UNPROVEN}},
                               {GLFW_KEY_X, PLAIN, {.kind = NEXT_SECTION_AXIS}},
                               {GLFW_KEY_X, SHIFT, {.kind = FLIP_SECTION}},
                               {GLFW_KEY_LEFT, PLAIN, {MOVE_SECTION, .x = -SECTION_STEP}},
                               {GLFW_KEY_RIGHT, PLAIN, {MOVE_SECTION, .x = SECTION_STEP}},
                               {GLFW_KEY_DOWN, PLAIN, {STEP_EXPLODE, .x = -EXPLODE_STEP}},
                               {GLFW_KEY_UP, PLAIN, {STEP_EXPLODE, .x = EXPLODE_STEP}},
                               {GLFW_KEY_M, PLAIN, {.kind = TOGGLE_MEASURING}},
                               {GLFW_KEY_G, PLAIN, {.kind = NEXT_FLAW}},
                               {GLFW_KEY_SPACE, PLAIN, {.kind = HIDE_SELECTED}},
                               {GLFW_KEY_SPACE, SHIFT, {.kind = ISOLATE_SELECTED}},
                               {GLFW_KEY_A, PLAIN, {.kind = SHOW_ALL}},
                               {GLFW_KEY_ESCAPE, PLAIN, {.kind = ESCAPE}},
                               {GLFW_KEY_F, CONTROL, {.kind = START_SEARCH}},
                               {GLFW_KEY_S, CONTROL, {.kind = SAVE}},
                               {GLFW_KEY_E, CONTROL, {.kind = EXPORT}},
                               {GLFW_KEY_R, CONTROL, {.kind = RELOAD}},
                               {GLFW_KEY_Z, CONTROL, {.kind = UNDO}},
                               {GLFW_KEY_Z, CONTROL | SHIFT, {.kind = REDO}},
                               {GLFW_KEY_Y, CONTROL, {.kind = REDO}},
                               {GLFW_KEY_Q, CONTROL, {.kind = CLOSE}},
                               {GLFW_KEY_W, CONTROL, {.kind = CLOSE}}};

static const binding answers[] = {{GLFW_KEY_S, PLAIN, {.kind = SAVE_AND_CLOSE}},
                                  {GLFW_KEY_D, PLAIN, {.kind = DISCARD_AND_CLOSE}},
                                  {GLFW_KEY_ESCAPE, PLAIN, {.kind = ESCAPE}}};

static input *input_of(GLFWwindow *w) {
    input *in = glfwGetWindowUserPointer(w);
    in->has_events = true;
    return in;
}

static void on_move(GLFWwindow *w, double x, double y) {
    ask_at(&input_of(w)->actions, MOVE_POINTER, x, y);
}

static void on_button(GLFWwindow *w, int button, int change, int modifiers) {
    input *in = input_of(w);
    bool pans = button != GLFW_MOUSE_BUTTON_LEFT || (modifiers & SHIFT);
    if (change == GLFW_RELEASE)
        ask(&in->actions, RELEASE_BUTTON);
    else if (!panel_has_mouse() && !in->is_asking)
        ask(&in->actions, pans ? PRESS_PAN_BUTTON : PRESS_MAIN_BUTTON);
}

static void on_scroll(GLFWwindow *w, double sideways, double turns) {
    input *in = input_of(w);
    if (!panel_has_mouse())
        ask_at(&in->actions, TURN_WHEEL, sideways, turns);
}

static void on_key(GLFWwindow *w, int key, int code, int change, int modifiers) {
    input *in = input_of(w);
    if (change == GLFW_PRESS && panel_has_keys())
        panel_note_key(key);

    const char *letter = glfwGetKeyName(key, code); /* in the user's own layout */
    key = letter && *letter >= 'a' && *letter <= 'z' ? GLFW_KEY_A + *letter - 'a' : key;
    if (change == GLFW_RELEASE || (panel_has_keys() && !in->is_asking))
        return;

    const binding *known = in->is_asking ? answers : keys;
    for (size_t i = 0; i < (in->is_asking ? COUNT(answers) : COUNT(keys)); i++)
        if (known[i].key == key && known[i].modifiers == (modifiers & (SHIFT | CONTROL)))
            APPEND(in->actions, known[i].action);
    if (!in->is_asking && key >= GLFW_KEY_0 && key < GLFW_KEY_0 + NAMED_DIRECTIONS)
        ask_for(&in->actions, LOOK_FROM, (size_t)key - GLFW_KEY_0);
}

static void on_drop(GLFWwindow *w, int count, const char **paths) {
    if (count)
        ask_with_text(&input_of(w)->actions, OPEN_FILE, paths[0]);
}

static void on_close(GLFWwindow *w) {
    glfwSetWindowShouldClose(w, false);
    ask(&input_of(w)->actions, CLOSE);
}

static void on_refresh(GLFWwindow *w) {
    input_of(w);
}

void listen_to_input(input *in, const window *w) {
    double x, y;
    glfwGetCursorPos(w->handle, &x, &y);
    ask_at(&in->actions, MOVE_POINTER, x, y);

    glfwSetWindowUserPointer(w->handle, in);
    glfwSetCursorPosCallback(w->handle, on_move);
    glfwSetMouseButtonCallback(w->handle, on_button);
    glfwSetScrollCallback(w->handle, on_scroll);
    glfwSetKeyCallback(w->handle, on_key);
    glfwSetDropCallback(w->handle, on_drop);
    glfwSetWindowCloseCallback(w->handle, on_close);
    glfwSetWindowRefreshCallback(w->handle, on_refresh);
}

void gather_input(input *in, const window *w, double seconds) {
    in->has_events = false;
    if (seconds > 0 && !in->actions.count)
        glfwWaitEventsTimeout(seconds);
    else
        glfwPollEvents();

    int size[3];
    glfwGetWindowSize(w->handle, &size[0], &size[1]);
    glfwGetFramebufferSize(w->handle, &size[2], NULL);
    if (size[0] > 0 && memcmp(size, in->size, sizeof size) != 0)
        APPEND(in->actions, (action){RESIZE, (size_t)size[2], size[0], .y = size[1]});
    memcpy(in->size, size, sizeof size);
}
