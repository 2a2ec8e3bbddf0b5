/* A profile that crosses its axis sweeps a second sheet, which for a spheroid is the first one again. */
#ifndef FORMATS_CAD_MERIDIAN_H
#define FORMATS_CAD_MERIDIAN_H

#include "formats/cad/face.h"

/* Trims the profile of a face's revolution, which must have ends, to the stretch between crossings that the face is on.
 */
void keep_one_side(task *t, cad_face *f);

#endif
