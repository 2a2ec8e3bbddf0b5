/* Bending a loft so that it passes through its rails as well as its sections: Gordon's surface. */
#ifndef ENGINE_LOFT_GORDON_H
#define ENGINE_LOFT_GORDON_H

#include "engine/loft/panel.h"

/* Adds guides between those of a panel, which starts at the loft's section `first`. Scratch. */
skin follow_rails(task *t, const skin *panel, size_t first);

#endif
