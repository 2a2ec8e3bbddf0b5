/* Dividing an oriented draft into its bodies. */
#ifndef ENGINE_BREP_SPLIT_H
#define ENGINE_BREP_SPLIT_H

#include "engine/brep/body.h"

typedef LIST(body) body_list;

/* A declared solid is one body. Otherwise each closed shell is one, with its voids, and so are the open shells of each
 * declared sheet, and the other open ones. `closing_joins` is NULL, or has one for each shell. A draft that is one body
 * lends it its lists. */
body_list split_draft(task *t, const body *draft, const double *closing_joins);

#endif
