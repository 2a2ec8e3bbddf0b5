#include <batten/core.h>
#define S(n) BATTEN_API int n(void){return 0;}
S(batten_view_fit) S(batten_renderer_create) S(batten_renderer_draw) S(batten_renderer_write) S(batten_renderer_describe) S(batten_renderer_destroy)
