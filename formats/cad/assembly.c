/* Listing faces and losses. */
#include "formats/cad/assembly.h"

enum { MOST_NAMED_LOSSES = 100 };

void list_face(task *t, cad_assembly *a, size_t product, face_entry entry) {
    if (++a->face_count > a->most_faces)
        fail(t, BATTEN_ERROR_LIMIT, "it uses its faces over and over, past the limit of %zu for its size",
             a->most_faces);
    PUSH_TMP(t, a->products.at[product].faces, entry);
}

void note_loss(task *t, cad_assembly *a, const char *consequence) {
    if (t->error.status != BATTEN_ERROR_INPUT)
        fail_again(t);

    if (++a->losses <= MOST_NAMED_LOSSES)
        warn_of_error(t, consequence);
    if (a->losses == MOST_NAMED_LOSSES + 1)
        report(t, BATTEN_WARNING, "more is left out, which is counted and not named");
}
