#include "apps/viewer/device.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_EXTENSIONS = 1024 };

void must(VkResult result, const char *call) {
    if (result < VK_SUCCESS)
        give_up("Vulkan failed: %.*s returned %d", (int)strcspn(call, "("), call, result);
}

static bool offers(const VkExtensionProperties *list, uint32_t count, const char *name) {
    for (uint32_t i = 0; i < count; i++)
        if (!strcmp(list[i].extensionName, name))
            return true;
    return false;
}

/* The loader hides a driver that is not wholly Vulkan, as MoltenVK is not, unless it is asked for. */
void open_instance(batten_vulkan *v) {
    VkExtensionProperties *offered = new_array(MOST_EXTENSIONS, sizeof *offered);
    uint32_t offered_count = MOST_EXTENSIONS, count = 0;
    MUST(vkEnumerateInstanceExtensionProperties(NULL, &offered_count, offered));
    bool is_portable = offers(offered, offered_count, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    free(offered);

    const char **needed = glfwGetRequiredInstanceExtensions(&count), *names[count + 1];
    for (uint32_t i = 0; i <= count; i++)
        names[i] = i < count ? needed[i] : VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .flags = is_portable ? VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
                                 .pApplicationInfo = &application,
                                 .enabledExtensionCount = count + is_portable,
                                 .ppEnabledExtensionNames = names};

    *v = *BATTEN_VULKAN_DEVICE(.get_instance_proc_addr = vkGetInstanceProcAddr);
    if (!needed || vkCreateInstance(&info, NULL, &v->instance))
        give_up("there is no Vulkan device; install your GPU's driver, or mesa-vulkan-drivers");
}

static int rank_of(VkSurfaceKHR surface, VkPhysicalDevice device, uint32_t *family) {
    VkPhysicalDeviceProperties about;
    VkQueueFamilyProperties families[16];
    uint32_t count = COUNT(families);
    vkGetPhysicalDeviceProperties(device, &about);
    vkGetPhysicalDeviceQueueFamilyProperties(device, &count, families);
    for (*family = 0; *family < count; ++*family) {
        VkBool32 shows = false;
        vkGetPhysicalDeviceSurfaceSupportKHR(device, *family, surface, &shows);
        if (shows && (families[*family].queueFlags & VK_QUEUE_GRAPHICS_BIT) &&
            (families[*family].queueFlags & VK_QUEUE_COMPUTE_BIT))
            return about.deviceType == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU ? 3
                   : about.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU        ? 1
                                                                            : 2;
    }
    return 0;
}

void open_device(batten_vulkan *v, VkSurfaceKHR surface, int number) {
    VkPhysicalDevice devices[32];
    uint32_t count = COUNT(devices), family;
    MUST(vkEnumeratePhysicalDevices(v->instance, &count, devices));
    for (int i = 0, best = 0, rank; i < (int)count; i++)
        if ((!number || number == i + 1) && (rank = rank_of(surface, devices[i], &family)) > best) {
            best = rank;
            v->physical_device = devices[i];
            v->queue_family = family;
        }
    if (!v->physical_device)
        give_up("%s can draw in this window; `batten devices` lists them, and `batten render` needs no window",
                number ? "there is no such Vulkan device that" : "no Vulkan device");

    const char *names[] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME, "VK_KHR_portability_subset"};
    VkExtensionProperties *extensions = new_array(count = MOST_EXTENSIONS, sizeof *extensions);
    MUST(vkEnumerateDeviceExtensionProperties(v->physical_device, NULL, &count, extensions));
    uint32_t name_count = offers(extensions, count, names[1]) ? 2 : 1;
    free(extensions);

    VkPhysicalDeviceFeatures offered;
    vkGetPhysicalDeviceFeatures(v->physical_device, &offered);
    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueFamilyIndex = v->queue_family,
                                     .queueCount = 1,
                                     .pQueuePriorities = (float[]){1}};
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                               .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue,
                               .enabledExtensionCount = name_count,
                               .ppEnabledExtensionNames = names,
                               .pEnabledFeatures =
                                   &(VkPhysicalDeviceFeatures){.fullDrawIndexUint32 = offered.fullDrawIndexUint32}};
    MUST(vkCreateDevice(v->physical_device, &info, NULL, &v->device));
    vkGetDeviceQueue(v->device, v->queue_family, 0, &v->queue);
}
