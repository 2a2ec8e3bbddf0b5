// The panel, and the question on closing.
#include "apps/viewer/viewer.h"

#include <algorithm>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_vulkan.h>
#include <imgui.h>

namespace {

const ImVec4 alarm(1, 0.45F, 0.4F, 1);

void choices(viewer *v) {
    int shading = v->view.shading;
    ImGui::Combo("shading (S)", &shading, "lit\0zebra\0Gaussian curvature\0mean curvature\0normals\0");
    v->view.shading = static_cast<batten_shading>(shading);
    const char *const overlays[] = {"triangles (T)", "iso-lines (I)",  "net (N)",
                                    "combs (C)",     "open edges (E)", "oscillation (O)"};
    for (unsigned k = 0; k < COUNT(overlays); k++) {
        if (k % 2)
            ImGui::SameLine(10.5F * ImGui::GetFontSize());
        ImGui::CheckboxFlags(overlays[k], &v->view.overlays, 1U << k);
    }
    ImGui::Checkbox("parallel (P)", &v->view.parallel);
    float error = v->view.pixel_error > 0 ? static_cast<float>(v->view.pixel_error) : 0.5F;
    if (ImGui::SliderFloat("pixel error", &error, 0.05F, 20, "%.2f",
                           ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp))
        v->view.pixel_error = error;
    if (ImGui::Button("fit"))
        fit_view(v);
    const char *const names[] = {"iso", "front", "right", "top"};
    const double angles[][2] = {{-55, 25}, {-90, 0}, {0, 0}, {-90, 90}};
    for (size_t k = 0; k < COUNT(names); k++) {
        ImGui::SameLine();
        if (ImGui::Button(names[k]))
            look_from(v, angles[k][0], angles[k][1]);
    }
}

void files(viewer *v) {
    ImGui::InputText("##model", v->save_path, sizeof v->save_path);
    ImGui::SameLine();
    if (ImGui::Button("save"))
        save_model(v);
    ImGui::InputText("##mesh", v->export_path, sizeof v->export_path);
    ImGui::SameLine();
    if (ImGui::Button("export"))
        export_mesh(v);
    if (ImGui::Button("undo"))
        undo(v, false);
    ImGui::SameLine();
    if (ImGui::Button("redo"))
        undo(v, true);
}

void figures(const viewer *v) {
    const batten_frame_info &f = v->frame;
    ImGui::TextWrapped("%s", f.device ? f.device : "");
    ImGui::Text("%.0f triangles, %.0f of %.0f patches", static_cast<double>(f.triangles),
                static_cast<double>(f.visible_patches), static_cast<double>(f.patches));
    ImGui::Text("rates     %8.2f ms\nevaluate  %8.2f ms\ndraw      %8.2f ms", 1e3 * f.rate_seconds,
                1e3 * f.evaluate_seconds, 1e3 * f.draw_seconds);
    if (f.pixel_error > 1.01 * (v->view.pixel_error > 0 ? v->view.pixel_error : 0.5))
        ImGui::TextColored(alarm, "The vertex budget is spent:\nthe error is %.2g pixels.", f.pixel_error);
}

void keys() {
    if (ImGui::CollapsingHeader("keys"))
        ImGui::TextUnformatted(
            "drag        orbit, or move a point\nright drag  pan (or Shift)\nwheel       zoom to the cursor\nF         "
            "  fit\n"
            "0 to 6      iso, front, back, left,\n            right, top, bottom\nH           hide this panel\n"
            "Ctrl+Z, Y   undo, redo\nCtrl+S, E   save, export\nCtrl+R      reload\nEsc         close");
}

void question(viewer *v) {
    ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, ImVec2(0.5F, 0.5F));
    ImGui::Begin("There are unsaved edits", nullptr, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoCollapse);
    const bool save = ImGui::Button("Save and close (S)");
    ImGui::SameLine();
    const bool discard = ImGui::Button("Discard (D)");
    ImGui::SameLine();
    if (save)
        save_model(v);
    v->asking = !ImGui::Button("Cancel (Esc)") && !save;
    v->closing = discard || !is_edited(v);
    ImGui::End();
}

} // namespace

void panel_start(viewer *v) {
    const window &w = v->window;
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    // Where the window's coordinates are pixels the panel itself grows; elsewhere only its font gets finer.
    float scale;
    int pixels, width;
    glfwGetWindowContentScale(w.handle, &scale, nullptr);
    glfwGetFramebufferSize(w.handle, &pixels, nullptr);
    glfwGetWindowSize(w.handle, &width, nullptr);
    ImFontConfig font;
    font.SizePixels = 13 * std::max(scale, 1.0F);
    ImGui::GetIO().Fonts->AddFontDefault(&font);
    ImGui::GetIO().FontGlobalScale = static_cast<float>(width) / static_cast<float>(std::max(pixels, 1));
    ImGui::GetStyle().ScaleAllSizes(std::max(scale, 1.0F) * ImGui::GetIO().FontGlobalScale);
    ImGui_ImplGlfw_InitForVulkan(w.handle, true);
    ImGui_ImplVulkan_InitInfo info = {};
    info.Instance = w.vulkan.instance;
    info.PhysicalDevice = w.vulkan.physical_device;
    info.Device = w.vulkan.device;
    info.QueueFamily = w.vulkan.queue_family;
    info.Queue = w.vulkan.queue;
    info.DescriptorPool = w.descriptors;
    info.MinImageCount = info.ImageCount = 2;
#if IMGUI_VERSION_NUM >= 19030
    info.RenderPass = w.pass;
    ImGui_ImplVulkan_Init(&info);
#else
    ImGui_ImplVulkan_Init(&info, w.pass);
#endif
#if IMGUI_VERSION_NUM < 19000
    ImGui_ImplVulkan_CreateFontsTexture(window_begin(&w));
    window_submit(&w);
#endif
}

void panel_build(viewer *v) {
    ImGui_ImplVulkan_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    ImGui::NewFrame();
    ImGui::SetNextWindowPos(ImVec2(8, 8), ImGuiCond_Once);
    ImGui::SetNextWindowSize(ImVec2(22 * ImGui::GetFontSize(), 0));
    if (!v->hidden_panel || v->is_error) {
        if (ImGui::Begin("batten", nullptr, ImGuiWindowFlags_NoResize) && !v->hidden_panel) {
            choices(v);
            ImGui::Separator();
            files(v);
            ImGui::Separator();
            figures(v);
            keys();
        }
        ImGui::PushTextWrapPos();
        if (*v->message)
            ImGui::TextColored(v->is_error ? alarm : ImGui::GetStyleColorVec4(ImGuiCol_Text), "%s", v->message);
        ImGui::PopTextWrapPos();
        ImGui::End();
    }
    if (v->asking)
        question(v);
    ImGui::Render();
}

void panel_record(VkCommandBuffer c) {
    ImGui_ImplVulkan_RenderDrawData(ImGui::GetDrawData(), c);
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
