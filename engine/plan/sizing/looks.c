/* Looks are judged on the rounded positions, in units of the tolerance, so that no product leaves a float's range. */
#include "engine/plan/sizing/looks.h"

/* A triangle with an edge or a height below so many roundings faces any way that they happen to turn it. */
#define NEEDLE_ROUNDINGS 16

INLINE float least_cosine(vecf normal, const face_point *p, const face_point *q, const face_point *r) {
    return leastf(leastf(dotf(normal, p->normal), dotf(normal, q->normal)), dotf(normal, r->normal));
}

float facing_of(const accuracy *a, const face_point *p, const face_point *q, const face_point *r) {
    float scale = (float)(1 / a->unit);
    vecf normal = crossf((q->point - p->point) * scale, (r->point - p->point) * scale);
    return least_cosine(normal, p, q, r) / (normf(normal) + 1e-30F);
}

proportion judge_proportions(const accuracy *a, const face_point *const corners[3], int *edge) {
    float scale = (float)(1 / a->longest_edge), squares[3];
    vecf chords[3];
    int longest = 0, shortest = 0;
    for (int k = 0; k < 3; k++) {
        chords[k] = (corners[(k + 1) % 3]->point - corners[k]->point) * scale;
        squares[k] = dotf(chords[k], chords[k]);
        longest = squares[k] > squares[longest] ? k : longest;
        shortest = squares[k] < squares[shortest] ? k : shortest;
    }
    *edge = squares[longest] > 1 ? longest : shortest;
    if (squares[longest] > 1)
        return TOO_LONG;

    /* The least angle lies across from the shortest edge. */
    vecf normal = crossf(chords[0], chords[1]);
    bool is_thin =
        dotf(normal, normal) < LEAST_SINE * LEAST_SINE * squares[(shortest + 1) % 3] * squares[(shortest + 2) % 3];
    return is_thin && is_worth_grading(sqrtf(squares[longest]), sqrtf(squares[shortest])) ? THIN : WELL_SHAPED;
}

blemish judge_looks(const accuracy *a, const face_point *const corners[3], int *edge) {
    float scale = (float)(1 / a->unit), cosines[3];
    vecf chords[3];
    for (int k = 0; k < 3; k++) {
        chords[k] = (corners[(k + 1) % 3]->point - corners[k]->point) * scale;
        cosines[k] = dotf(corners[k]->normal, corners[(k + 1) % 3]->normal);
    }
    vecf normal = crossf(chords[0], chords[1]);
    float area = normf(normal);
    bool faces_well = least_cosine(normal, corners[0], corners[1], corners[2]) > LEAST_FACING * area;
    if (faces_well && leastf(leastf(cosines[0], cosines[1]), cosines[2]) >= a->angle_cosine)
        return UNBLEMISHED;

    /* A triangle tilts by its edges' sag over its height, so for a fold the edge that sags most is the one to split. */
    float smallest = (float)smallest_for_looks(a) * scale, needle = (float)(NEEDLE_ROUNDINGS * a->rounding) * scale;
    float longest = 0, shortest = INFINITY, deepest = -1;
    int most_bent = -1;
    for (int k = 0; k < 3; k++) {
        float length = normf(chords[k]);
        float sag = fabsf(dotf(corners[(k + 1) % 3]->normal - corners[k]->normal, chords[k])) + 1e-6F * length;
        *edge = sag > deepest ? k : *edge;
        deepest = mostf(deepest, sag);
        longest = mostf(longest, length);
        shortest = leastf(shortest, length);
        if (length > smallest && cosines[k] < (most_bent < 0 ? a->angle_cosine : cosines[most_bent]))
            most_bent = k;
    }

    if (most_bent >= 0) {
        *edge = most_bent;
        return area > needle * longest ? TOO_BENT : TILTED;
    }
    if (faces_well)
        return UNBLEMISHED;
    return longest > smallest && shortest > needle ? FOLDED : TILTED;
}
