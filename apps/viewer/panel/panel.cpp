#include "apps/viewer/panel/panel.h"
#include "apps/viewer/camera.h"
#include "apps/viewer/panel/pages.hpp"
#include "apps/viewer/panel/style.hpp"

#include <algorithm>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_vulkan.h>
#include <cmath>

using style::button;
using style::em;

namespace {

constexpr float panel_width = 300;
constexpr ImGuiWindowFlags plain_window = ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove;

enum page { PARTS_PAGE, INSPECT_PAGE, VIEW_PAGE, FILE_PAGE, PAGES };

// What only the panel itself cares about.
struct {
    int page = PARTS_PAGE;
    uint64_t searches = 0, selections = 0; // that it has answered
    float footer_height = 0;
    int pressed_key = GLFW_KEY_UNKNOWN;
    bool was_let_go = false;
} own;

// Before release 1.87, Dear ImGui sees only the keys that are down as a frame starts.
void start_frame() {
#if IMGUI_VERSION_NUM < 18700
    bool unused = false;
    bool &is_down = own.pressed_key >= 0 ? ImGui::GetIO().KeysDown[own.pressed_key] : unused;
    own.was_let_go = !is_down;
    is_down = true;
#endif
    ImGui::NewFrame();
}

void end_frame() {
    ImGui::Render();
#if IMGUI_VERSION_NUM < 18700
    if (own.pressed_key >= 0 && own.was_let_go)
        ImGui::GetIO().KeysDown[own.pressed_key] = false;
#endif
    own.pressed_key = GLFW_KEY_UNKNOWN;
}

// A card of a given width. `pivot` says which of its points is at the place, as shares of its size.
void begin_card(const char *id, ImVec2 place, ImVec2 pivot, float width) {
    ImGui::SetNextWindowPos(place, ImGuiCond_Always, pivot);
    ImGui::SetNextWindowSize(ImVec2(width, 0));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, em(0.5F));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2(em(1), em(0.8F)));
    ImGui::Begin(id, nullptr, plain_window);
    ImGui::PopStyleVar(2);
}

void status(const viewer &v) {
    const job_progress progress = job_look(v.job);
    if (progress.doing) {
        ImGui::Text("%s; Esc stops it", progress.doing);
        ImGui::ProgressBar(static_cast<float>(progress.fraction), ImVec2(-1, em(0.4F)), "");
    } else if (*v.message && (v.is_error || !v.inspection.pick_count)) {
        style::text(v.message, v.is_error ? style::alarm : style::faint);
    }
}

void current_page(const viewer &v, const batten_frame_info &frame, action_queue *actions) {
    const bool wants_search = own.searches != v.searches, wants_scroll = own.selections != v.inspection.selections;
    own.searches = v.searches;
    own.selections = v.inspection.selections;
    own.page = wants_search ? PARTS_PAGE : own.page;

    if (own.page == PARTS_PAGE)
        parts_page(v, actions, wants_search, wants_scroll);
    else if (own.page == INSPECT_PAGE)
        inspect_page(v, actions);
    else if (own.page == VIEW_PAGE)
        view_page(v, frame, actions);
    else
        file_page(v, actions);
}

void side_panel(const viewer &v, const batten_frame_info &frame, action_queue *actions) {
    ImGui::SetNextWindowPos(ImVec2(0, 0));
    ImGui::SetNextWindowSize(ImVec2(static_cast<float>(area_of(&v).left), static_cast<float>(v.layout.height)));
    ImGui::Begin("panel", nullptr, plain_window | ImGuiWindowFlags_NoBringToFrontOnFocus);
    style::title(name_in_path(*v.command.inputs));

    const char *const names[PAGES] = {"Parts", "Inspect", "View", "File"};
    for (int k = 0; k < PAGES; k++)
        own.page = button(names[k], k, PAGES, own.page == k) ? k : own.page;
    ImGui::Separator();

    ImGui::PushStyleColor(ImGuiCol_ChildBg, style::paper);
    ImGui::BeginChild("page", ImVec2(0, -own.footer_height - 1));
    ImGui::PopStyleColor();
    current_page(v, frame, actions);
    ImGui::EndChild();

    const float footer = ImGui::GetCursorPosY();
    if (v.inspection.pick_count)
        picked_facts(v);
    status(v);
    own.footer_height = ImGui::GetCursorPosY() - footer;
    ImGui::End();
}

void welcome(const viewer &v, action_queue *actions) {
    ImGui::GetBackgroundDrawList()->AddRectFilled(ImVec2(0, 0), ImGui::GetIO().DisplaySize, style::field);
    begin_card("welcome", ImGui::GetMainViewport()->GetCenter(), ImVec2(0.5F, 0.5F), em(24));
    if (v.errand.kind) {
        style::title(name_in_path(*v.errand.command.inputs));
    } else {
        style::title("Drop a file here");
        style::text("STEP, IGES, a table of sections, or a batten model.", style::faint);
    }

    if (!v.errand.kind && v.document.example_count) {
        ImGui::Spacing();
        style::text("Or open an example:", style::faint);
        for (size_t i = 0; i < v.document.example_count; i++)
            if (button(name_in_path(v.document.examples[i]), static_cast<int>(i % 2), 2))
                ask_with_text(actions, OPEN_FILE, v.document.examples[i]);
    }
    status(v);
    ImGui::End();
}

void question(action_queue *actions) {
    begin_card("question", ImGui::GetMainViewport()->GetCenter(), ImVec2(0.5F, 0.5F), em(22));
    style::title("There are unsaved edits");
    if (button("Save (S)", 0, 3, true))
        ask(actions, SAVE_AND_CLOSE);
    if (button("Discard (D)", 1, 3))
        ask(actions, DISCARD_AND_CLOSE);
    if (button("Cancel (Esc)", 2, 3))
        ask(actions, ESCAPE);
    ImGui::End();
}

// The points that were picked, and the line between two.
void measure_marks(const viewer &v) {
    ImDrawList *list = ImGui::GetBackgroundDrawList();
    ImVec2 ends[2];
    for (size_t k = 0; k < v.inspection.pick_count; k++) {
        double seen[3];
        project_point(&v, v.inspection.picks[k].shown, seen);
        ends[k] = ImVec2(static_cast<float>(seen[0]), static_cast<float>(seen[1]));
        list->AddCircleFilled(ends[k], em(0.3F), style::field, 20);
        list->AddCircleFilled(ends[k], em(0.2F), style::accent, 20);
    }
    if (v.inspection.pick_count < 2)
        return;

    char words[64];
    snprintf(words, sizeof words, "%.6g %s", measured_distance(&v), batten_model_units(v.document.model));
    const ImVec2 size = ImGui::CalcTextSize(words);
    const ImVec2 at(std::floor((ends[0].x + ends[1].x - size.x) / 2), std::floor((ends[0].y + ends[1].y - size.y) / 2));
    list->AddLine(ends[0], ends[1], style::field, em(0.26F));
    list->AddLine(ends[0], ends[1], style::accent, em(0.12F));
    list->AddRectFilled(ImVec2(at.x - em(0.4F), at.y - em(0.1F)),
                        ImVec2(at.x + size.x + em(0.4F), at.y + size.y + em(0.15F)), style::accent, em(0.3F));
    list->AddText(at, style::field, words);
}

} // namespace

double panel_start(const window *w) {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;

    // Where the window's coordinates are pixels the panel itself grows; elsewhere only its text gets finer.
    float content;
    int pixels, width;
    glfwGetWindowContentScale(w->handle, &content, nullptr);
    glfwGetFramebufferSize(w->handle, &pixels, nullptr);
    glfwGetWindowSize(w->handle, &width, nullptr);
    const float fineness = static_cast<float>(std::max(pixels, 1)) / static_cast<float>(std::max(width, 1));
    const float scale = std::max(content / fineness, 1.0F);
    style::set_up(scale, fineness);

    ImGui_ImplGlfw_InitForVulkan(w->handle, true);
    ImGui_ImplVulkan_InitInfo info = {};
    info.Instance = w->vulkan.instance;
    info.PhysicalDevice = w->vulkan.physical_device;
    info.Device = w->vulkan.device;
    info.QueueFamily = w->vulkan.queue_family;
    info.Queue = w->vulkan.queue;
    info.DescriptorPool = w->descriptors;
    info.MinImageCount = info.ImageCount = 2;
#if IMGUI_VERSION_NUM >= 19030
    info.RenderPass = w->pass;
    ImGui_ImplVulkan_Init(&info);
#else
    ImGui_ImplVulkan_Init(&info, w->pass);
#endif
#if IMGUI_VERSION_NUM < 19000
    ImGui_ImplVulkan_CreateFontsTexture(window_begin(w));
    window_submit(w);
#endif
    return std::round(panel_width * scale);
}

void panel_build(const viewer *v, const batten_frame_info *frame, action_queue *actions) {
    ImGui_ImplVulkan_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    start_frame();

    measure_marks(*v);
    if (!v->document.is_open) {
        welcome(*v, actions);
    } else if (!v->layout.hides_panel) {
        side_panel(*v, *frame, actions);
    } else if (v->is_error || v->errand.kind) {
        begin_card("status", ImVec2(em(0.5F), em(0.5F)), ImVec2(0, 0), em(16));
        status(*v);
        ImGui::End();
    }
    if (v->is_asking)
        question(actions);
    end_frame();
}

void panel_record(VkCommandBuffer c) {
    ImGui_ImplVulkan_RenderDrawData(ImGui::GetDrawData(), c);
}
void panel_note_key(int key) {
    own.pressed_key = key;
}
bool panel_has_mouse(void) {
    return ImGui::GetIO().WantCaptureMouse;
}
bool panel_has_keys(void) {
    return ImGui::GetIO().WantTextInput;
}

void panel_end(void) {
    ImGui_ImplVulkan_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
}
