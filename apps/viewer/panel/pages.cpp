#include "apps/viewer/panel/pages.hpp"
#include "apps/viewer/panel/style.hpp"

#include <algorithm>
#include <cmath>

using style::button;
using style::em;
using style::fact;

namespace {

// A length that is only rounding shows as 0.
double tidy(const viewer &v, double length) {
    return std::abs(length) < 1e-10 * v.view.distance ? 0 : length;
}

void heading(const char *words) {
    ImGui::Spacing();
    style::text(words, style::faint);
}

// Lists only those of the rows that are in view.
template <typename Row> void long_list(size_t count, const Row &row) {
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(count), ImGui::GetTextLineHeightWithSpacing());
    while (clipper.Step())
        for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; i++) {
            ImGui::PushID(i);
            row(static_cast<size_t>(i));
            ImGui::PopID();
        }
}

// An empty square of the text's height, to draw in. `middle` gets its own.
bool icon_button(const char *id, ImVec2 *middle) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    *middle = ImVec2(corner.x + em(0.5F), corner.y + em(0.55F));
    const bool is_pressed = ImGui::InvisibleButton(id, ImVec2(em(1), em(1)));
    ImGui::SameLine(0, em(0.1F));
    return is_pressed;
}

void draw_fold(ImVec2 at, bool is_open) {
    const float r = em(0.22F);
    const ImVec2 first = is_open ? ImVec2(at.x + r, at.y - r / 2) : ImVec2(at.x - r / 2, at.y - r);
    const ImVec2 tip = is_open ? ImVec2(at.x, at.y + r) : ImVec2(at.x + r, at.y);
    const ImVec2 last = is_open ? ImVec2(at.x - r, at.y - r / 2) : ImVec2(at.x - r / 2, at.y + r);
    ImGui::GetWindowDrawList()->AddTriangleFilled(first, tip, last, style::faint);
}

// The dot is full if all that is below the row is shown, and a ring if none is.
void draw_visibility(ImVec2 at, const tree_row &row) {
    ImDrawList *list = ImGui::GetWindowDrawList();
    list->AddCircle(at, em(0.28F), row.shown ? style::accent : style::faint, 20);
    if (row.shown)
        list->AddCircleFilled(at, em(row.shown == row.instances ? 0.28F : 0.13F), style::accent, 20);
}

void tree_line(const viewer &v, size_t index, action_queue *actions) {
    constexpr size_t deepest_indent = 12;
    const tree_row &row = v.tree.rows.at[index];
    ImVec2 at;
    if (icon_button("shown", &at))
        ask_for(actions, TOGGLE_ROW_HIDDEN, index);
    draw_visibility(at, row);

    ImGui::SetCursorPosX(ImGui::GetCursorPosX() + em(0.7F) * static_cast<float>(std::min(row.depth, deepest_indent)));
    if (icon_button("open", &at))
        ask_for(actions, TOGGLE_ROW_OPEN, index);
    if (row.end > index + 1)
        draw_fold(at, row.is_open || *v.tree.search);

    // The name is drawn apart, since a label's ## would hide the rest of it.
    at = ImGui::GetCursorScreenPos();
    if (ImGui::Selectable("##row", v.inspection.selected_row == index))
        ask_for(actions, SELECT_ROW, index);
    if (ImGui::IsItemHovered() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left))
        ask(actions, ISOLATE_SELECTED);
    const ImU32 color = row.is_found ? style::accent : style::ink;
    ImGui::GetWindowDrawList()->AddText(at, row.shown ? color : style::faint, row.name);
}

void scroll_to_selected(const viewer &v) {
    const size_t *listed = v.tree.listed, *end = listed + v.tree.listed_count;
    const size_t *found = std::find(listed, end, v.inspection.selected_row);
    const float place = static_cast<float>(found - listed) * ImGui::GetTextLineHeightWithSpacing();
    const bool is_in_view =
        place >= ImGui::GetScrollY() && place + em(2) < ImGui::GetScrollY() + ImGui::GetWindowHeight();
    if (found != end && !is_in_view)
        ImGui::SetScrollY(place - ImGui::GetWindowHeight() / 2);
}

void section_controls(const viewer &v, action_queue *actions) {
    const inspection &in = v.inspection;
    const char *const names[] = {"Off", "X", "Y", "Z"};
    heading("Section");
    for (int k = 0; k < 4; k++)
        if (button(names[k], k, 5, in.section_axis == static_cast<size_t>(k), "X takes the next"))
            ask_for(actions, SET_SECTION_AXIS, k);
    if (button("Flip", 4, 5, false, "Shift+X"))
        ask(actions, FLIP_SECTION);
    if (!in.section_axis)
        return;

    const double low = in.section_range[0], length = in.section_range[1] - low;
    double place = low + in.section_share * length;
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderScalar("##section", ImGuiDataType_Double, &place, &low, &in.section_range[1], "%.5g"))
        ask_at(actions, SET_SECTION, (place - low) / length, 0);
}

void flaw_list(const viewer &v, action_queue *actions) {
    const inspection &in = v.inspection;
    heading("Unproven faces and open edges");
    if (button(in.flaws ? "Fly to the next" : "Find them", 0, 1, false, "G"))
        ask(actions, NEXT_FLAW);
    if (!in.flaw_count)
        return;

    ImGui::BeginChild("flaws", ImVec2(0, std::max(ImGui::GetContentRegionAvail().y, em(5))), true);
    long_list(in.flaw_count, [&](size_t i) {
        const ImVec2 at = ImGui::GetCursorScreenPos();
        if (ImGui::Selectable("##flaw", (i + 1) % in.flaw_count == in.next_flaw))
            ask_for(actions, FLY_TO_FLAW, i);
        char line[256];
        snprintf(line, sizeof line, "%s, face %zu of %s", in.flaws[i].kind == BATTEN_FLAW_OPEN ? "open" : "unproven",
                 in.flaws[i].face, part_name(&v, in.flaws[i].part));
        ImGui::GetWindowDrawList()->AddText(at, style::ink, line);
    });
    ImGui::EndChild();
}

void overlay_buttons(const viewer &v, action_queue *actions) {
    static const struct {
        const char *name, *key;
        unsigned flag;
    } overlays[] = {{"Edges", "L", BATTEN_SHOW_EDGES},
                    {"Axes", nullptr, BATTEN_SHOW_AXES},
                    {"Triangles", "T", BATTEN_SHOW_TRIANGLES},
                    {"Iso-lines", "I", BATTEN_SHOW_ISO_LINES},
                    {"Net", "N", BATTEN_SHOW_NET},
                    {"Combs", "C", BATTEN_SHOW_COMBS},
                    {"Open edges", "E", BATTEN_SHOW_OPEN_EDGES},
                    {"Unproven", "U", BATTEN_SHOW_UNPROVEN},
                    {"Oscillation", "O", BATTEN_SHOW_OSCILLATION}};
    heading("Show");
    int index = 0;
    for (const auto &own : overlays)
        if (button(own.name, index++ % 3, 3, v.view.overlays & own.flag, own.key))
            ask_for(actions, TOGGLE_OVERLAY, own.flag);
}

void figures(const viewer &v, const batten_frame_info &f, action_queue *actions) {
    const double asked = v.view.pixel_error > 0 ? v.view.pixel_error : 0.5;
    auto error = static_cast<float>(asked);
    heading("Detail");
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderFloat("##error", &error, 0.05F, 20, "within %.2f pixels",
                           ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp))
        ask_at(actions, SET_PIXEL_ERROR, error, 0);

    if (f.pixel_error > 1.01 * asked)
        fact("reached", "%.2g pixels", f.pixel_error);
    fact("triangles", "%.0f", static_cast<double>(f.triangles));
    fact("time", "%.0f ms", 1e3 * (f.plan_seconds + f.rate_seconds + f.evaluate_seconds + f.draw_seconds));
    fact("device", "%s", f.device ? f.device : "");
}

} // namespace

void parts_page(const viewer &v, action_queue *actions, bool wants_search, bool wants_scroll) {
    if (wants_search)
        ImGui::SetKeyboardFocusHere();
    if (style::text_field("##search", "Search; Enter isolates", v.tree.search, actions, SEARCH))
        ask(actions, ISOLATE_FOUND);

    if (button("Hide", 0, 3, false, "Space"))
        ask(actions, HIDE_SELECTED);
    if (button("Isolate", 1, 3, false, "Shift+Space"))
        ask(actions, ISOLATE_SELECTED);
    if (button("Show all", 2, 3, false, "A"))
        ask(actions, SHOW_ALL);

    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2(em(0.4F), em(0.4F)));
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, ImVec2(em(0.3F), em(0.25F)));
    ImGui::BeginChild("tree", ImVec2(0, 0), true);
    if (wants_scroll)
        scroll_to_selected(v);
    long_list(v.tree.listed_count, [&](size_t i) { tree_line(v, v.tree.listed[i], actions); });
    ImGui::EndChild();
    ImGui::PopStyleVar(2);
}

void inspect_page(const viewer &v, action_queue *actions) {
    if (button("Measure between two points", 0, 1, v.inspection.is_measuring, "M"))
        ask(actions, TOGGLE_MEASURING);
    section_controls(v, actions);

    auto explode = static_cast<float>(v.view.explode);
    heading("Explode");
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderFloat("##explode", &explode, 0, 3, "%.2f"))
        ask_at(actions, SET_EXPLODE, explode, 0);
    flaw_list(v, actions);
}

void view_page(const viewer &v, const batten_frame_info &frame, action_queue *actions) {
    const char *const directions[NAMED_DIRECTIONS] = {"Iso", "Front", "Back", "Left", "Right", "Top", "Bottom"};
    for (int k = 0; k < NAMED_DIRECTIONS; k++)
        if (button(directions[k], k % 4, 4))
            ask_for(actions, LOOK_FROM, k);
    if (button("Fit", 3, 4, false, "F"))
        ask(actions, FIT_VIEW);
    if (button("Parallel projection", 0, 1, v.view.parallel, "P"))
        ask(actions, TOGGLE_PARALLEL);

    int shading = v.view.shading;
    heading("Shading");
    ImGui::SetNextItemWidth(-1);
    if (ImGui::Combo("##shading", &shading, "Lit\0Zebra\0Gaussian curvature\0Mean curvature\0Normals\0"))
        ask_for(actions, SET_SHADING, shading);
    overlay_buttons(v, actions);
    figures(v, frame, actions);
}

void file_page(const viewer &v, action_queue *actions) {
    bool is_asked = style::text_field("##mesh", "mesh.stl", v.document.export_path, actions, SET_EXPORT_PATH);
    if (button("Export a mesh", 0, 1, false, "Ctrl+E") || is_asked)
        ask(actions, EXPORT);
    ImGui::Spacing();
    is_asked = style::text_field("##model", "model.json", v.document.save_path, actions, SET_SAVE_PATH);
    if (button("Save", 0, 3, false, "Ctrl+S") || is_asked)
        ask(actions, SAVE);
    if (button("Undo", 1, 3, false, "Ctrl+Z"))
        ask(actions, UNDO);
    if (button("Redo", 2, 3, false, "Ctrl+Y"))
        ask(actions, REDO);

    static const char *const keys[][2] = {{"drag", "orbit, or move a point of the net"},
                                          {"right drag", "pan, as does Shift"},
                                          {"wheel", "zoom to the pointer"},
                                          {"click", "pick a face"},
                                          {"0 to 6", "look from a side"},
                                          {"S", "the next shading"},
                                          {"arrows", "move the section, and explode"},
                                          {"Ctrl+F", "search"},
                                          {"Ctrl+R", "reload"},
                                          {"H", "hide this panel"},
                                          {"Esc", "stop, or close"}};
    heading("Keys; each button shows its own");
    for (const auto &key : keys)
        fact(key[0], "%s", key[1]);
}

void picked_facts(const viewer &v) {
    const inspection &in = v.inspection;
    const char *units = batten_model_units(v.document.model);
    const batten_pick &p = in.picks[0];
    if (in.pick_count == 2) {
        const char *const along[] = {"along X", "along Y", "along Z"};
        fact("distance", "%.9g %s", measured_distance(&v), units);
        for (int k = 0; k < 3; k++)
            fact(along[k], "%.7g", tidy(v, in.picks[1].point[k] - p.point[k]));
        return;
    }

    fact("part", "%s", part_name(&v, p.part));
    fact("kind", "%s", face_kind_name(p.kind));
    if (p.area > 0)
        fact("area", "%.5g %s²", p.area, units);
    if (p.radius > 0)
        fact("radius", "%.7g %s", p.radius, units);
    if (p.tube_radius > 0)
        fact("tube", "%.7g %s", p.tube_radius, units);
    fact("point", "%.6g, %.6g, %.6g", tidy(v, p.point[0]), tidy(v, p.point[1]), tidy(v, p.point[2]));
}
