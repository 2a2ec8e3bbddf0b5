/* Which way a closed shell faces shows in the sign of its volume. */
#ifndef FORMATS_CAD_VOLUME_H
#define FORMATS_CAD_VOLUME_H

#include "engine/model/model.h"

/* Roughly the volume of a closed shell, which is negative if its faces look inward. */
double shell_volume(const item *faces, size_t count);

#endif
