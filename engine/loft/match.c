#include "engine/loft/match.h"
#include "engine/loft/section_spline.h"
#include "engine/loft/slopes.h"
#include "engine/loft/traced.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 64, FINER = 4, MOST_TRACKS = 512 };

/* How far a track goes to meet a corner, as a share of the perimeter, by what it is on the section before. */
#define CORNER_REACH 0.1
#define SMOOTH_REACH 0.03
#define LOOSE_REACH 0.002 /* a start that has been no corner so far */

/* Carries an offset from the middle of one section to the next, by the least turn between their planes. */
static vec carried(const section *from, const section *to, vec p) {
    vec a = unit(from->normal), b = unit(to->normal), axis = cross(a, b);
    p -= from->middle;
    if (!from->closed || dot(a, b) < -0.999)
        return p;
    return p + cross(axis, p) + cross(axis, cross(axis, p)) / (1 + dot(a, b));
}

/* Whether a section winds with the way that the loft goes there: from -1 to 1. */
static double winding(const section *all, size_t count, size_t i, bool ring) {
    size_t next = i + 1 < count || ring ? (i + 1) % count : i;
    size_t previous = i || ring ? (i + count - 1) % count : i;
    vec after = all[next].middle - all[i].middle, before = all[i].middle - all[previous].middle;
    return dot(unit(all[i].normal), unit(unit(after) + unit(before)));
}

static bool runs_backwards(const section *all, size_t count, size_t i, bool ring) {
    const section *before = &all[i - 1], *own = &all[i];
    double facing = dot(unit(before->normal), unit(own->normal));
    if (own->closed)
        return fabs(facing) > 0.8 ? facing < 0 : winding(all, count, i - 1, ring) * winding(all, count, i, ring) < 0;

    double agreement = 0;
    for (size_t k = 0; k <= 8; k++) {
        vec a = before->points[interval_of(before->places, (int)before->count, (double)k / 8 + 1e-9)] - before->middle;
        agreement += dot(a, own->points[interval_of(own->places, (int)own->count, (double)k / 8 + 1e-9)] -
                                own->points[interval_of(own->places, (int)own->count, 1 - (double)k / 8 + 1e-9)]);
    }
    return agreement < 0;
}

/* What to add to a place on the section before, to get the place on this one that is most like it. */
static double best_shift(const section *before, const section *own) {
    enum { SHIFTS = SAMPLES * FINER };
    vec a[SAMPLES], b[SHIFTS];
    double score[SHIFTS] = {0};
    int best = 0;
    for (int k = 0; k < SAMPLES; k++)
        a[k] = carried(before, own, section_at(before, before->tracks.at[0] + (double)k / SAMPLES, NULL));
    for (int k = 0; k < SHIFTS; k++)
        b[k] = section_at(own, (double)k / SHIFTS, NULL) - own->middle;

    for (int shift = 0; shift < SHIFTS; shift++) {
        for (int k = 0; k < SAMPLES; k++)
            score[shift] += dot(a[k], b[(k * FINER + shift) % SHIFTS]);
        best = score[shift] > score[best] ? shift : best;
    }

    /* A parabola through the best three scores places the peak between them. */
    double left = score[(best + SHIFTS - 1) % SHIFTS], right = score[(best + 1) % SHIFTS],
           bend = 2 * score[best] - left - right;
    double place = (best + (bend > 0 ? (right - left) / (2 * bend) : 0)) / SHIFTS;
    place -= floor(place);
    if (own->directions)
        return place - before->tracks.at[0];

    int i = interval_of(own->places, (int)own->count, place);
    double nearest = own->places[i + (2 * place > own->places[i] + own->places[i + 1])];
    /* Starting on a point lets sections of equal counts be joined point to point. */
    return (fabs(nearest - place) < 0.005 ? nearest : place) - before->tracks.at[0];
}

static double shift_between(const section *before, const section *own, bool align) {
    if (own->closed && own->pins.count)
        return own->pins.at[0] - before->pins.at[0];
    return own->closed && align ? best_shift(before, own) : 0;
}

/* How well a place on the section before goes with one on this. */
static double likeness(const section *before, const section *own, pair p) {
    if (own->pins.count)
        return cos(2 * M_PI * (p.own - p.before - shift_between(before, own, true)));
    return dot(carried(before, own, section_at(before, p.before, NULL)), section_at(own, p.own, NULL) - own->middle);
}

/* With as many corners on each, they pair off in order, and only the first pair has to be chosen. */
static void pair_in_order(task *t, const section *before, const section *own, number_list tracks, number_list corners,
                          bool align, pair_list *pairs) {
    size_t n = corners.count, best = 0;
    double top = -INFINITY;
    for (size_t turn = 0; align && own->closed && turn < n; turn++) {
        double score = 0;
        for (size_t k = 0; k < n; k++)
            score += likeness(before, own, (pair){tracks.at[k], corners.at[(k + turn) % n]});
        best = score > top + 1e-9 * fabs(score) ? turn : best;
        top = most(top, score);
    }

    for (size_t k = 0; k < n; k++)
        PUSH_TMP(t, *pairs, {tracks.at[k], corners.at[(k + best) % n] + (k + best >= n)});
}

/* Corners can be as many by chance, and lie at opposite ends of sections that are otherwise alike. */
static bool would_twist(const pair_list *pairs, double shift) {
    for (size_t k = 0; k < pairs->count; k++)
        if (fabs(remainder(pairs->at[k].own - pairs->at[k].before - shift, 1)) > 0.3)
            return true;
    return false;
}

/* Each track takes the nearest of the corners to which it is itself the nearest track, if that is near enough. */
static void pair_by_distance(task *t, const section *before, const section *own, number_list corners, double shift,
                             bool loose_start, pair_list *pairs) {
    const double *tracks = before->tracks.at;
    size_t runs = before->tracks.count - 1;
    double *taken = TMP_RAW(t, double, runs + 1);
    for (size_t k = 0; k <= runs; k++)
        taken[k] = INFINITY;

    for (size_t j = 0; j < corners.count; j++) {
        double place = corners.at[j] - shift;
        place -= own->closed ? floor(place - tracks[0]) : 0;
        size_t k = (size_t)interval_of(tracks, (int)runs, place);
        k += 2 * place > tracks[k] + tracks[k + 1];

        double miss = place - tracks[k], reach = loose_start && k % runs == 0 ? LOOSE_REACH : SMOOTH_REACH;
        if (is_corner_at(before, tracks[k]))
            reach = CORNER_REACH;
        k = own->closed ? k % runs : k;
        if (fabs(miss) < least(reach, fabs(taken[k])))
            taken[k] = miss;
    }

    for (size_t k = 0; k < runs + !own->closed; k++)
        if (isfinite(taken[k]))
            PUSH_TMP(t, *pairs, {tracks[k], tracks[k] + shift + taken[k]});
}

/* Follows a place through the pairs, which end with the first again. */
static double follow(const pair_list *pairs, double place, bool closed) {
    double turns = closed ? floor(place - pairs->at[0].before + 1e-13) : 0;
    size_t k = 0;
    for (place -= turns; k + 2 < pairs->count && pairs->at[k + 1].before <= place;)
        k++;
    const pair *p = pairs->at + k;
    return turns + mix(p[0].own, p[1].own, (place - p[0].before) / (p[1].before - p[0].before));
}

/* Starts a track at a corner of the last section, and gives it a place on all before. */
static void add_track(task *t, section *all, size_t last, double place) {
    const section *own = &all[last];
    place -= own->closed ? floor(place - own->tracks.at[0]) : 0;
    size_t k = (size_t)interval_of(own->tracks.at, (int)own->tracks.count - 1, place);
    double share = (place - own->tracks.at[k]) / (own->tracks.at[k + 1] - own->tracks.at[k]);
    if (least(place - own->tracks.at[k], own->tracks.at[k + 1] - place) < 1e-10 || own->tracks.count > MOST_TRACKS)
        return;

    for (section *s = all; s <= own; s++) {
        PUSH_TMP(t, s->tracks, 0);
        double *at = s->tracks.at + k;
        memmove(at + 2, at + 1, (s->tracks.count - k - 2) * sizeof *at);
        at[1] = mix(at[0], at[2], share);
    }
}

static number_list corners_of(task *t, const section *s) {
    number_list corners = {0};
    for (size_t j = 0; j < s->count; j++)
        if (s->corners[j])
            PUSH_TMP(t, corners, s->places[j]);
    return corners;
}

static void match_next(task *t, section *all, size_t i, bool align, bool loose_start) {
    const section *before = &all[i - 1];
    section *own = &all[i];
    number_list corners = corners_of(t, own), real = {0};
    for (size_t k = 0; k < before->tracks.count - own->closed; k++)
        if (is_corner_at(before, before->tracks.at[k]))
            PUSH_TMP(t, real, before->tracks.at[k]);

    pair_list pairs = {0};
    double shift = shift_between(before, own, align);
    if (corners.count && corners.count == real.count)
        pair_in_order(t, before, own, real, corners, align, &pairs);
    if (align && own->closed && would_twist(&pairs, shift))
        pairs.count = 0;
    if (!pairs.count && own->directions)
        pair_with_corners(t, real, corners, shift, &pairs);
    else if (!pairs.count)
        pair_by_distance(t, before, own, corners, shift, loose_start, &pairs);

    if (!pairs.count)
        PUSH_TMP(t, pairs, {before->tracks.at[0], before->tracks.at[0] + shift});
    if (own->closed)
        PUSH_TMP(t, pairs, {pairs.at[0].before + 1, pairs.at[0].own + 1});

    for (size_t k = 0; k < before->tracks.count; k++)
        PUSH_TMP(t, own->tracks, follow(&pairs, before->tracks.at[k], own->closed));
    for (size_t j = 0; j < corners.count; j++)
        if (!own->directions || !resume_track(all, i, corners.at[j]))
            add_track(t, all, i, corners.at[j]);
}

static void interpolate_one(task *t, void *sections, size_t i) {
    section_interpolate(t, (section *)sections + i);
}

/* Sections with the same number of straight sides are matched side to side, as they are corner to corner. */
static void track_joints(section *all, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!all[i].joints || all[i].joint_count != all->joint_count)
            return;
    for (section *s = all; s < all + count; s++)
        for (size_t j = 0; j < s->count; j++)
            s->corners[j] = s->corners[j] || norm(s->joints[j]) > 0;
}

void interpolate_sections(task *t, section *all, size_t count, bool align, bool ring) {
    for (size_t i = 0; i < count; i++) {
        bool is_traced = all[i].directions;
        if (!is_traced && i && align && runs_backwards(all, count, i, ring))
            section_reverse(t, &all[i]);
        if (!is_traced)
            find_straight_sides(t, &all[i]);
        all[i].segments = TMP_RAW(t, segment, all[i].count);
    }
    track_joints(all, count);
    parallel_for(t, count, interpolate_one, all);
}

void match_sections(task *t, section *all, size_t count, bool align) {
    PUSH_TMP(t, all->tracks, 0);
    PUSH_TMP(t, all->tracks, 1);
    number_list corners = corners_of(t, all);
    for (size_t j = 0; j < corners.count; j++)
        add_track(t, all, 0, corners.at[j]);
    bool loose_start = !all->corners[0];
    for (size_t i = 1; i < count; i++) {
        match_next(t, all, i, align, loose_start);
        loose_start = loose_start && !is_corner_at(&all[i], all[i].tracks.at[0]);
    }

    /* A start that is nowhere a corner must not become a crease. */
    for (size_t i = 0; loose_start && i < count && all[i].tracks.count > 2; i++) {
        double *at = all[i].tracks.at;
        memmove(at, at + 1, --all[i].tracks.count * sizeof *at);
        at[all[i].tracks.count - 1] = at[0] + 1;
    }
    if (all->directions)
        spread_tracks(t, all, count);
}

void prepare_alone(task *t, section *s, double corner_degrees) {
    find_corners(s, corner_degrees);
    section_measure(t, s);
    interpolate_sections(t, s, 1, false, false);
    match_sections(t, s, 1, false);
}

bool ring_is_twisted(task *t, const section *all, size_t count) {
    const double least_twist = 0.01; /* of a turn: the last span takes up less without narrowing */
    section ends[2] = {all[count - 1], all[0]};
    ends[0].tracks = ends[1].tracks = (number_list){0};
    for (size_t k = 0; k < all->tracks.count; k++)
        PUSH_TMP(t, ends[0].tracks, all[count - 1].tracks.at[k]);

    match_next(t, ends, 1, true, false);
    return fabs(remainder(ends[1].tracks.at[0] - all->tracks.at[0], 1)) > least_twist;
}
