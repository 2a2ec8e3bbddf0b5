// A frame's dispatches lay their work groups out in rows.
#include "layout.h"

layout(local_size_x_id = CONSTANT_GROUP_SIZE) in;

uint invocation() { return gl_WorkGroupID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x + gl_GlobalInvocationID.x; }
