#include "apps/bench/bench.h"
void frame_case(const char *name){(void)name;}
