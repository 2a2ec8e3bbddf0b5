/* The mouse and the keys. */
#include "apps/viewer/viewer.h"

#include <math.h>

static viewer *viewer_of(GLFWwindow *w) {
    viewer *v = glfwGetWindowUserPointer(w);
    v->redraws = 2;
    return v;
}

static void window_size(const viewer *v, double size[2]) {
    int width, height;
    glfwGetWindowSize(v->window.handle, &width, &height);
    size[0] = fmax(width, 1);
    size[1] = fmax(height, 1);
}

void project_point(const viewer *v, const double p[3], double out[3]) {
    double size[2] = {v->size[0], v->size[1]}, m[16], clip[4];
    batten_view_matrix(&v->view, size[0] / size[1], m);
    for (int row = 0; row < 4; row++) {
        clip[row] = m[12 + row];
        for (int k = 0; k < 3; k++)
            clip[row] += m[4 * k + row] * (p[k] - v->view.target[k]);
    }
    for (int k = 0; k < 2; k++)
        out[k] = (clip[k] / clip[3] + 1) / 2 * size[k];
    out[2] = clip[3];
}

/* The step in the model, at the target's depth, of a step on the window. */
static void unproject_step(const viewer *v, double x, double y, double out[3]) {
    double m[16];
    batten_view_matrix(&v->view, 1, m);
    for (size_t k = 0; k < 3; k++)
        out[k] = (m[4 * k] * x + m[4 * k + 1] * y) * v->view.height * v->view.height / (2 * v->size[1]);
}

static void pan(viewer *v, double x, double y) {
    double step[3];
    unproject_step(v, x, y, step);
    for (int k = 0; k < 3; k++)
        v->view.target[k] -= step[k];
}

void fit_view(viewer *v) {
    window_size(v, v->size);
    batten_view_fit(&v->view, v->model, v->size[0] / v->size[1], NULL);
}

void look_from(viewer *v, double azimuth, double elevation) {
    v->view.azimuth = azimuth;
    v->view.elevation = elevation;
    fit_view(v);
}

static void on_move(GLFWwindow *w, double x, double y) {
    viewer *v = viewer_of(w);
    double right = x - v->cursor[0], down = y - v->cursor[1], step[3], seen[3];
    v->cursor[0] = x;
    v->cursor[1] = y;
    if (v->action == ORBITING) {
        v->view.azimuth = remainder(v->view.azimuth - 0.4 * right, 360);
        v->view.elevation = fmin(fmax(v->view.elevation + 0.4 * down, -90), 90);
    } else if (v->action == PANNING) {
        pan(v, right, down);
    } else if (v->action != IDLE && (right != 0 || down != 0)) {
        place_point(v, v->held.at, step);
        project_point(v, step, seen);
        unproject_step(v, right * seen[2], down * seen[2], step);
        drag_points(v, step);
    }
}

static void on_button(GLFWwindow *w, int button, int action, int modifiers) {
    viewer *v = viewer_of(w);
    window_size(v, v->size);
    if (action == GLFW_RELEASE || panel_has_mouse() || v->asking)
        v->action = IDLE;
    else
        v->action = button != GLFW_MOUSE_BUTTON_LEFT || (modifiers & GLFW_MOD_SHIFT) ? PANNING
                    : grab_point(v)                                                  ? GRABBED
                                                                                     : ORBITING;
}

static void on_scroll(GLFWwindow *w, double sideways, double turns) {
    (void)sideways;
    viewer *v = viewer_of(w);
    if (panel_has_mouse())
        return;
    window_size(v, v->size);
    double factor =
        fmin(fmax(v->view.height * pow(0.8, turns), 1e-5 * v->view.distance), 30 * v->view.distance) / v->view.height;
    pan(v, (v->cursor[0] - v->size[0] / 2) * (factor - 1), (v->cursor[1] - v->size[1] / 2) * (factor - 1));
    v->view.height *= factor;
}

static void answer(viewer *v, int key) {
    if (key == GLFW_KEY_S)
        save_model(v);
    v->closing = key == GLFW_KEY_D || !is_edited(v);
    v->asking = key != GLFW_KEY_ESCAPE && key != GLFW_KEY_S;
}

static void control_key(viewer *v, int key, bool shifted) {
    if (key == GLFW_KEY_S)
        save_model(v);
    else if (key == GLFW_KEY_E)
        export_mesh(v);
    else if (key == GLFW_KEY_R)
        reload(v);
    else if (key == GLFW_KEY_Z || key == GLFW_KEY_Y)
        undo(v, key == GLFW_KEY_Y || shifted);
    else if (key == GLFW_KEY_Q || key == GLFW_KEY_W)
        ask_to_close(v);
}

static void plain_key(viewer *v, int key) {
    static const double views[][2] = {{-55, 25}, {-90, 0}, {90, 0}, {180, 0}, {0, 0}, {-90, 90}, {-90, -90}};
    static const int overlay_keys[] = {GLFW_KEY_T, GLFW_KEY_I, GLFW_KEY_N, GLFW_KEY_C, GLFW_KEY_E, GLFW_KEY_O};
    for (unsigned k = 0; k < COUNT(overlay_keys); k++)
        v->view.overlays ^= (unsigned)(key == overlay_keys[k]) << k;
    if (key >= GLFW_KEY_0 && key < GLFW_KEY_0 + (int)COUNT(views))
        look_from(v, views[key - GLFW_KEY_0][0], views[key - GLFW_KEY_0][1]);
    else if (key == GLFW_KEY_F)
        fit_view(v);
    else if (key == GLFW_KEY_S)
        v->view.shading = (v->view.shading + 1) % (BATTEN_NORMALS + 1);
    else if (key == GLFW_KEY_ESCAPE)
        ask_to_close(v);
    v->view.parallel ^= key == GLFW_KEY_P;
    v->hidden_panel ^= key == GLFW_KEY_H;
}

static void on_key(GLFWwindow *w, int key, int code, int action, int modifiers) {
    viewer *v = viewer_of(w);
    const char *letter = glfwGetKeyName(key, code); /* in the user's own layout */
    key = letter && *letter >= 'a' && *letter <= 'z' ? GLFW_KEY_A + *letter - 'a' : key;
    if (action == GLFW_RELEASE || (panel_has_keys() && !v->asking))
        return;
    if (v->asking)
        answer(v, key);
    else if (modifiers & GLFW_MOD_CONTROL)
        control_key(v, key, modifiers & GLFW_MOD_SHIFT);
    else
        plain_key(v, key);
}

static void on_drop(GLFWwindow *w, int count, const char **paths) {
    if (count)
        open_dropped(viewer_of(w), paths[0]);
}

static void on_close(GLFWwindow *w) {
    glfwSetWindowShouldClose(w, false);
    ask_to_close(viewer_of(w));
}

static void on_refresh(GLFWwindow *w) {
    viewer_of(w);
}

static void on_resize(GLFWwindow *w, int width, int height) {
    (void)width, (void)height;
    viewer_of(w);
}

void listen_to_input(viewer *v) {
    GLFWwindow *w = v->window.handle;
    glfwSetWindowUserPointer(w, v);
    glfwGetCursorPos(w, &v->cursor[0], &v->cursor[1]);
    glfwSetCursorPosCallback(w, on_move);
    glfwSetMouseButtonCallback(w, on_button);
    glfwSetScrollCallback(w, on_scroll);
    glfwSetKeyCallback(w, on_key);
    glfwSetDropCallback(w, on_drop);
    glfwSetWindowCloseCallback(w, on_close);
    glfwSetWindowRefreshCallback(w, on_refresh);
    glfwSetFramebufferSizeCallback(w, on_resize);
}
