#include "apps/viewer/panel/style.hpp"

#include <cstdarg>
#include <initializer_list>

namespace {

constexpr float text_size = 17, title_size = 24;

#ifdef BATTEN_HAS_FONT
const unsigned char font_file[] =
#include "font.inc"
    ;
#endif

void add_font(float pixels) {
    ImFontConfig config;
    config.SizePixels = pixels;
#ifdef BATTEN_HAS_FONT
    static const ImWchar latin_greek_cyrillic[] = {0x20, 0x24f, 0x370, 0x52f, 0x2010, 0x2030, 0};
    config.FontDataOwnedByAtlas = false;
    config.RasterizerMultiply = 1.15F;
    ImGui::GetIO().Fonts->AddFontFromMemoryTTF(const_cast<unsigned char *>(font_file), sizeof font_file, pixels,
                                               &config, latin_greek_cyrillic);
#else
    ImGui::GetIO().Fonts->AddFontDefault(&config);
#endif
}

void set_color(ImU32 color, std::initializer_list<ImGuiCol> uses) {
    for (const ImGuiCol use : uses)
        ImGui::GetStyle().Colors[use] = ImGui::ColorConvertU32ToFloat4(color);
}

} // namespace

namespace style {

void set_up(float scale, float pixels) {
    add_font(text_size * scale * pixels);
    add_font(title_size * scale * pixels);
    ImGui::GetIO().FontGlobalScale = 1 / pixels;

    ImGui::StyleColorsLight();
    set_color(ink, {ImGuiCol_Text});
    set_color(faint, {ImGuiCol_TextDisabled});
    set_color(paper, {ImGuiCol_WindowBg, ImGuiCol_Tab});
    set_color(field, {ImGuiCol_ChildBg, ImGuiCol_PopupBg, ImGuiCol_FrameBg, ImGuiCol_Button});
    set_color(rule, {ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_ScrollbarGrab});
    set_color(hover, {ImGuiCol_FrameBgHovered, ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered});
    set_color(chosen, {ImGuiCol_FrameBgActive, ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive});
    set_color(accent, {ImGuiCol_CheckMark, ImGuiCol_PlotHistogram});
    set_color(grip, {ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive});
    set_color(0, {ImGuiCol_ScrollbarBg});

    ImGuiStyle &s = ImGui::GetStyle();
    s.WindowPadding = ImVec2(12, 10);
    s.FramePadding = ImVec2(7, 3);
    s.ItemSpacing = ImVec2(5, 6);
    s.FrameRounding = s.ChildRounding = s.GrabRounding = s.PopupRounding = 4;
    s.FrameBorderSize = 1;
    s.ScrollbarSize = s.GrabMinSize = 10;
    s.ScaleAllSizes(scale);
}

float em(float count) {
    return count * ImGui::GetFontSize();
}

void title(const char *text) {
    ImGui::PushFont(ImGui::GetIO().Fonts->Fonts[1]);
    style::text(text);
    ImGui::PopFont();
}

void text(const char *words, ImU32 color) {
    ImGui::PushStyleColor(ImGuiCol_Text, color);
    ImGui::TextWrapped("%s", words);
    ImGui::PopStyleColor();
}

void fact(const char *name, const char *format, ...) {
    const float start = ImGui::GetCursorPosX();
    text(name, faint);
    ImGui::SameLine(start + em(4.6F));

    va_list arguments;
    va_start(arguments, format);
    ImGui::TextWrappedV(format, arguments);
    va_end(arguments);
}

bool button(const char *label, int index, int count, bool is_on, const char *hint) {
    if (index)
        ImGui::SameLine();
    const float left = static_cast<float>(count - index);
    const float width = (ImGui::GetContentRegionAvail().x - (left - 1) * ImGui::GetStyle().ItemSpacing.x) / left;

    ImGui::PushStyleColor(ImGuiCol_Button, is_on ? chosen : field);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, is_on ? chosen : hover);
    const bool is_pressed = ImGui::Button(label, ImVec2(width, 0));
    ImGui::PopStyleColor(2);
    if (hint && ImGui::IsItemHovered())
        ImGui::SetTooltip("%s", hint);
    return is_pressed;
}

bool text_field(const char *id, const char *hint, const char *value, action_queue *actions, action_kind kind) {
    struct target {
        action_queue *actions;
        action_kind kind;
    } to = {actions, kind};
    const auto on_edit = [](ImGuiInputTextCallbackData *edit) {
        const auto *own = static_cast<target *>(edit->UserData);
        ask_with_text(own->actions, own->kind, edit->Buf);
        return 0;
    };

    char copy[PATH_SIZE];
    snprintf(copy, sizeof copy, "%s", value);
    ImGui::SetNextItemWidth(-1);
    return ImGui::InputTextWithHint(id, hint, copy, sizeof copy,
                                    ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_CallbackEdit, on_edit,
                                    &to);
}

} // namespace style
