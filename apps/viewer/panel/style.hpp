// The panel's colours, and the few widgets that it is made of.
#ifndef APPS_VIEWER_PANEL_STYLE_HPP
#define APPS_VIEWER_PANEL_STYLE_HPP

#include "apps/viewer/actions.h"

#include <imgui.h>

namespace style {

constexpr ImU32 paper = IM_COL32(245, 246, 248, 255), field = IM_COL32(255, 255, 255, 255);
constexpr ImU32 rule = IM_COL32(218, 222, 229, 255), hover = IM_COL32(226, 232, 242, 255);
constexpr ImU32 ink = IM_COL32(32, 38, 48, 255), faint = IM_COL32(112, 121, 136, 255);
constexpr ImU32 accent = IM_COL32(38, 98, 186, 255), chosen = IM_COL32(208, 223, 246, 255);
constexpr ImU32 grip = IM_COL32(150, 185, 235, 255), alarm = IM_COL32(190, 40, 40, 255);

// Sets the colours, the sizes and the typeface. `scale` is that of the window's coordinates, and `pixels` are in one.
void set_up(float scale, float pixels);
// A length in heights of the text.
float em(float count);

void title(const char *text);
// These wrap, and take the text as it is.
void text(const char *words, ImU32 color = ink);
void fact(const char *name, const char *format, ...) __attribute__((format(printf, 2, 3)));
// One of `count` buttons that share a line.
bool button(const char *label, int index, int count, bool is_on = false, const char *hint = nullptr);
// Asks for an action when its text changes. Returns whether Enter was pressed.
bool text_field(const char *id, const char *hint, const char *value, action_queue *actions, action_kind kind);

} // namespace style

#endif
