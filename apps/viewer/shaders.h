/* Compiling the shaders of --shaders, through libshaderc. */
#ifndef APPS_VIEWER_SHADERS_H
#define APPS_VIEWER_SHADERS_H

#include "apps/viewer/base.h"

/* NULL if one is broken. */
struct compiled *compile_shaders(const char *folder, batten_error *error);
/* As batten_renderer_options takes it. */
const uint32_t *compiled_shader(void *compiled, const char *name, size_t *bytes);
void free_shaders(struct compiled *c);

#endif
