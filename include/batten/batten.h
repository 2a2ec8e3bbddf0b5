/* All of batten that needs no Vulkan header. */
#ifndef BATTEN_BATTEN_H
#define BATTEN_BATTEN_H

#include "brep.h"
#include "check.h"
#include "loft.h"
#include "mesh.h"
#include "render.h"

#endif
