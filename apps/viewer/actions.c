#include "apps/viewer/actions.h"

#include <stdlib.h>
#include <string.h>

void ask(action_queue *q, action_kind kind) {
    APPEND(*q, (action){.kind = kind});
}

void ask_for(action_queue *q, action_kind kind, size_t index) {
    APPEND(*q, (action){kind, .index = index});
}

void ask_at(action_queue *q, action_kind kind, double x, double y) {
    APPEND(*q, (action){kind, .x = x, .y = y});
}

void ask_with_text(action_queue *q, action_kind kind, const char *text) {
    size_t length = strlen(text);
    APPEND(*q, (action){kind, .text = memcpy(new_array(length, 1), text, length + 1)});
}

void clear_actions(action_queue *q) {
    while (q->count)
        free(q->at[--q->count].text);
}
