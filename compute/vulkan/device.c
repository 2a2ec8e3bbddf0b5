/* Finding, opening and closing Vulkan devices. */
#define VOLK_IMPLEMENTATION
#include "compute/vulkan/device.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEVICES = 32, MOST_FAMILIES = 32, MOST_EXTENSIONS = 1024 };

static const char *cause_of(VkResult result) {
    switch (result) {
    case VK_ERROR_DEVICE_LOST:
        return "the device was lost";
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
        return "the device is out of memory";
    case VK_ERROR_OUT_OF_HOST_MEMORY:
        return "out of memory";
    case VK_ERROR_INCOMPATIBLE_DRIVER:
        return "there is no driver; install your GPU's, or mesa-vulkan-drivers";
    default:
        return "it failed";
    }
}

void check_result(task *t, VkResult result, const char *call) {
    if (result < VK_SUCCESS)
        fail(t, BATTEN_ERROR_DEVICE, "Vulkan: %s (%s returned %d)", cause_of(result), call, result);
}

/* volk keeps the loader in globals, so they are written under a lock, and no other code reads them. */
static pthread_mutex_t loader_lock = PTHREAD_MUTEX_INITIALIZER;

static PFN_vkGetInstanceProcAddr system_loader(void) {
    pthread_mutex_lock(&loader_lock);
    if (!vkGetInstanceProcAddr)
        volkInitialize();
    PFN_vkGetInstanceProcAddr find = vkGetInstanceProcAddr;
    pthread_mutex_unlock(&loader_lock);
    return find;
}

static bool offers(const VkExtensionProperties *list, uint32_t count, const char *name) {
    for (uint32_t i = 0; i < count; i++)
        if (!strcmp(list[i].extensionName, name))
            return true;
    return false;
}

static void close_device(void *memory) {
    device *d = memory;
    if (d->handle && !d->borrowed)
        d->vk.vkDestroyDevice(d->handle, NULL);
    if (d->instance && !d->borrowed)
        INSTANCE_CALL(d, vkDestroyInstance)(d->instance, NULL);
}

static void make_instance(task *t, device *d) {
    uint32_t count = MOST_EXTENSIONS;
    VkExtensionProperties *extensions = TMP_RAW(t, VkExtensionProperties, count);
    check_result(t, INSTANCE_CALL(d, vkEnumerateInstanceExtensionProperties)(NULL, &count, extensions),
                 "vkEnumerateInstanceExtensionProperties");
    const char *portability = VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
    bool portable = offers(extensions, count, portability);

    VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pEngineName = "batten", .apiVersion = VK_API_VERSION_1_1};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .flags = portable ? VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
                                 .pApplicationInfo = &application,
                                 .enabledExtensionCount = portable,
                                 .ppEnabledExtensionNames = &portability};

    VkInstance made;
    check_result(t, INSTANCE_CALL(d, vkCreateInstance)(&info, NULL, &made), "vkCreateInstance");
    d->instance = made;
}

static device *start(task *t, const batten_vulkan *given) {
    device *d = defer(t, t->keep, sizeof(device), close_device);
    d->find = given && given->get_instance_proc_addr ? given->get_instance_proc_addr : system_loader();
    if (!d->find)
        fail(t, BATTEN_ERROR_DEVICE,
             "there is no Vulkan loader; install libvulkan1, and your GPU's driver or mesa-vulkan-drivers");

    d->borrowed = given && given->device;
    if (d->borrowed)
        d->instance = given->instance;
    else
        make_instance(t, d);
    return d;
}

static uint32_t list_physical(task *t, const device *d, VkPhysicalDevice *list) {
    uint32_t count = MOST_DEVICES;
    check_result(t, INSTANCE_CALL(d, vkEnumeratePhysicalDevices)(d->instance, &count, list),
                 "vkEnumeratePhysicalDevices");
    return count;
}

static int rank_of(VkPhysicalDeviceType type) {
    return type == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU ? 3 : type == VK_PHYSICAL_DEVICE_TYPE_CPU ? 1 : 2;
}

static void choose_physical(task *t, device *d, int number, bool only_gpu) {
    VkPhysicalDevice list[MOST_DEVICES];
    uint32_t count = list_physical(t, d, list);
    int best = only_gpu;
    for (uint32_t i = 0; i < count; i++) {
        INSTANCE_CALL(d, vkGetPhysicalDeviceProperties)(list[i], &d->properties);
        if (number ? number == (int)i + 1 : rank_of(d->properties.deviceType) > best) {
            best = rank_of(d->properties.deviceType);
            d->physical = list[i];
        }
    }

    if (!d->physical && number)
        fail(t, BATTEN_ERROR_DEVICE, "no Vulkan device has that number; `batten devices` lists the %u that there are",
             count);
    if (!d->physical)
        fail(t, BATTEN_ERROR_DEVICE, "there is no Vulkan device; install your GPU's driver, or mesa-vulkan-drivers");
}

static void choose_family(task *t, device *d) {
    VkQueueFamilyProperties families[MOST_FAMILIES];
    uint32_t count = MOST_FAMILIES;
    INSTANCE_CALL(d, vkGetPhysicalDeviceQueueFamilyProperties)(d->physical, &count, families);

    d->family = d->borrowed ? d->family : count;
    for (uint32_t i = 0; i < count && !d->graphics; i++)
        if ((families[i].queueFlags & VK_QUEUE_COMPUTE_BIT) && (!d->borrowed || i == d->family)) {
            d->family = i;
            d->timestamp_bits = families[i].timestampValidBits;
            d->graphics = families[i].queueFlags & VK_QUEUE_GRAPHICS_BIT;
        }

    if (d->family >= count || !(families[d->family].queueFlags & VK_QUEUE_COMPUTE_BIT))
        fail(t, BATTEN_ERROR_DEVICE, "%s has no queue for compute work", d->properties.deviceName);
}

static VkDevice make_device(task *t, device *d) {
    uint32_t count = MOST_EXTENSIONS;
    VkExtensionProperties *extensions = TMP_RAW(t, VkExtensionProperties, count);
    check_result(t, INSTANCE_CALL(d, vkEnumerateDeviceExtensionProperties)(d->physical, NULL, &count, extensions),
                 "vkEnumerateDeviceExtensionProperties");
    const char *subset = "VK_KHR_portability_subset";

    VkPhysicalDeviceFeatures offered;
    INSTANCE_CALL(d, vkGetPhysicalDeviceFeatures)(d->physical, &offered);
    VkPhysicalDeviceFeatures features = {.fullDrawIndexUint32 = offered.fullDrawIndexUint32,
                                         .tessellationShader = offered.tessellationShader};

    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueFamilyIndex = d->family,
                                     .queueCount = 1,
                                     .pQueuePriorities = (float[]){1}};
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                               .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue,
                               .enabledExtensionCount = offers(extensions, count, subset),
                               .ppEnabledExtensionNames = &subset,
                               .pEnabledFeatures = &features};

    VkDevice made;
    check_result(t, INSTANCE_CALL(d, vkCreateDevice)(d->physical, &info, NULL, &made), "vkCreateDevice");
    return made;
}

device *device_open(task *t, const batten_vulkan *given, int number, bool only_gpu) {
    device *d = start(t, given);
    if (d->borrowed) {
        if (!given->instance || !given->physical_device || !given->queue)
            reject(t, "a Vulkan device must come with its instance, physical device and queue");
        d->physical = given->physical_device;
        d->queue = given->queue;
        d->family = given->queue_family;
    } else {
        choose_physical(t, d, number, only_gpu);
    }

    INSTANCE_CALL(d, vkGetPhysicalDeviceProperties)(d->physical, &d->properties);
    INSTANCE_CALL(d, vkGetPhysicalDeviceMemoryProperties)(d->physical, &d->memory);
    choose_family(t, d);
    d->handle = d->borrowed ? given->device : make_device(t, d);

    pthread_mutex_lock(&loader_lock);
    vkGetDeviceProcAddr = INSTANCE_CALL(d, vkGetDeviceProcAddr);
    volkLoadDeviceTable(&d->vk, d->handle);
    pthread_mutex_unlock(&loader_lock);
    if (!d->borrowed)
        d->vk.vkGetDeviceQueue(d->handle, d->family, 0, &d->queue);

    bool on_cpu = d->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    bool as_gpu = !on_cpu || getenv("BATTEN_VULKAN_AS_GPU");
    const VkPhysicalDeviceLimits *limits = &d->properties.limits;
    d->staged = as_gpu;
    d->fetches_texels = !as_gpu && limits->maxTexelBufferElements >= limits->maxStorageBufferRange / sizeof(vecf);
    d->group_size =
        MIN(as_gpu ? 128U : 64U, MIN(limits->maxComputeWorkGroupInvocations, limits->maxComputeWorkGroupSize[0]));
    return d;
}

typedef struct {
    batten_device *devices;
    size_t capacity, count;
} listing;

static void list_devices(task *t, void *argument) {
    listing *l = argument;
    device *d = start(t, NULL);
    VkPhysicalDevice list[MOST_DEVICES];
    l->count = list_physical(t, d, list);

    for (size_t i = 0; i < MIN(l->count, l->capacity); i++) {
        INSTANCE_CALL(d, vkGetPhysicalDeviceProperties)(list[i], &d->properties);
        l->devices[i] = (batten_device){.number = (int)i + 1, .gpu = rank_of(d->properties.deviceType) > 1};
        snprintf(l->devices[i].name, sizeof l->devices[i].name, "%s", d->properties.deviceName);
    }
}

size_t batten_device_list(batten_device *devices, size_t capacity) {
    listing l = {devices, capacity, 0};
    task_run(NULL, list_devices, &l, NULL, NULL);
    return l.count;
}
