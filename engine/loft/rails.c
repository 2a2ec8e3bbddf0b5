#include "engine/loft/rails.h"

/* How far a rail may pass from a section, as a share of that one's length. Both are splines through rounded points. */
#define RAIL_MISS 1e-3

typedef struct {
    double on_rail, on_section, miss;
} meeting;

static meeting meeting_at(const section *line, const section *s, double on_rail, double on_section) {
    on_rail = line->closed ? on_rail - floor(on_rail) : clamp(on_rail, 0, 1);
    on_section = s->closed ? on_section - floor(on_section) : clamp(on_section, 0, 1);
    return (meeting){on_rail, on_section, norm(section_at(line, on_rail, NULL) - section_at(s, on_section, NULL))};
}

static meeting meeting_from(const section *line, const section *s, double on_rail) {
    vec point = section_at(line, on_rail, NULL);
    return meeting_at(line, s, on_rail, nearest_place(s, &point));
}

/* Steps to where the two tangents pass nearest to each other, for as long as that helps. */
static meeting approach(const section *line, const section *s, meeting best) {
    for (double stride = 1; stride > 1e-3;) {
        vec a, b, gap = section_at(s, best.on_section, &b) - section_at(line, best.on_rail, &a);
        double cosine = dot(a, b), scale = stride / most(1 - cosine * cosine, 1e-3);
        meeting next = meeting_at(line, s, best.on_rail + scale * (dot(gap, a) - cosine * dot(gap, b)) / line->length,
                                  best.on_section + scale * (cosine * dot(gap, a) - dot(gap, b)) / s->length);
        if (next.miss < best.miss - 1e-14 * s->length)
            best = next;
        else
            stride /= 4;
    }
    return best;
}

static meeting meet(const section *line, const section *s) {
    enum { PROBES = 256, ROUNDS = 3 };
    if (s->count == 1) {
        double place = nearest_place(line, s->points);
        return (meeting){place, 0, norm(section_at(line, place, NULL) - s->points[0])};
    }

    vec middle = s->middle;
    meeting best = meeting_from(line, s, nearest_place(line, &middle));
    for (int k = 0; k <= PROBES; k++) {
        double place = (double)k / PROBES;
        bool may_be_nearer = norm(section_at(line, place, NULL) - middle) - s->length / 2 < best.miss;
        meeting own = may_be_nearer ? meeting_from(line, s, place) : best;
        best = own.miss < best.miss ? own : best;
    }

    /* A first guess may lie on the wrong side of a thin section. */
    for (int round = 0; round < ROUNDS; round++) {
        best = approach(line, s, best);
        meeting again = meeting_from(line, s, best.on_rail);
        best = again.miss < best.miss ? again : best;
    }
    return best;
}

static bool has_corner_near(const section *s, double place, double distance) {
    for (size_t j = 0; j < s->count; j++)
        if (s->corners[j] && norm(s->points[j] - section_at(s, place, NULL)) <= distance)
            return true;
    return false;
}

/* Makes the places on a closed rail run on past its start, and checks their order. */
static void order_places(task *t, rail *r, size_t number, const section *sections, size_t count, bool ring) {
    double *places = r->places;
    places[count] = places[0];
    double way = places[count - 1] > places[0] ? 1 : -1;
    if (r->line.closed) {
        double second = places[1] - places[0], third = places[2] - places[0];
        way = second - floor(second) < third - floor(third) ? 1 : -1;
        for (size_t i = 1; i <= count; i++)
            places[i] -= way * floor(way * (places[i] - places[i - 1]));
    }

    for (size_t i = 1; i < count + ring; i++)
        if (!(way * (places[i] - places[i - 1]) > 0 && fabs(places[i] - places[0]) < 1 + 1e-9))
            reject(t, "rail %zu does not pass the sections in their order: see sections %zu and %zu", number,
                   sections[i - 1].number + 1, sections[i % count].number + 1);
}

rail_list meet_rails(task *t, const section_list *lines, section *sections, size_t count, section *outlines,
                     bool ring) {
    rail_list rails = {0};
    for (size_t k = 0; k < lines->count; k++) {
        rail r = {lines->at[k], TMP_RAW(t, double, count + 1), TMP_RAW(t, vec, count), false, false};
        section *outline = outlines;
        for (size_t i = 0; i < count; i++) {
            bool is_point = sections[i].count == 1;
            section *s = is_point ? &sections[i] : outline++;
            meeting m = meet(&r.line, s);
            r.places[i] = m.on_rail;
            r.meetings[i] = is_point ? s->points[0] : section_at(s, m.on_section, NULL);

            double allowed = RAIL_MISS * (is_point ? outlines : s)->length;
            if (m.miss > allowed)
                reject(t, "rail %zu misses section %zu by %.3g, near (%.6g, %.6g, %.6g); it has to pass within %.2g",
                       k + 1, s->number + 1, m.miss, r.meetings[i][0], r.meetings[i][1], r.meetings[i][2], allowed);
            if (!is_point)
                PUSH_TMP(t, s->pins, m.on_section);
            sections[i].crease |= has_corner_near(&r.line, m.on_rail, allowed);
        }
        order_places(t, &r, k + 1, sections, count, ring);
        PUSH_TMP(t, rails, r);
    }
    return rails;
}

static bool has_corner_on(const section *s, size_t track) {
    return is_corner_at(s, s->tracks.at[track]);
}

/* From a track to a rail, along the section, as a share of its length. */
static double offset_of(const section *s, size_t track, size_t rail_index) {
    double offset = s->pins.at[rail_index] - s->tracks.at[track];
    return s->closed ? remainder(offset, 1) : offset;
}

/* The track at whose corner a rail meets some section, or SIZE_MAX. */
static size_t track_of_rail(const section *all, size_t count, size_t rail_index) {
    for (const section *s = all; s < all + count; s++)
        for (size_t track = 0; track < s->tracks.count - s->closed; track++)
            if (has_corner_on(s, track) && fabs(offset_of(s, track, rail_index)) <= RAIL_MISS)
                return track;
    return SIZE_MAX;
}

static void seat_on_track(task *t, section *s, size_t track, size_t rail_index) {
    double offset = offset_of(s, track, rail_index), *tracks = s->tracks.at;
    if (has_corner_on(s, track) && fabs(offset) > RAIL_MISS)
        reject(t, "rail %zu runs through a corner of one section, and not through its like on section %zu",
               rail_index + 1, s->number + 1);

    if (!has_corner_on(s, track))
        tracks[track] += offset;
    if (s->closed)
        tracks[s->tracks.count - 1] = tracks[0] + 1;
    s->pins.at[rail_index] = tracks[track];
}

static int compare(double a, double b) {
    return (a > b) - (a < b);
}

static void check_order(task *t, const section *first, const section *s) {
    const double *pins = s->pins.at, *tracks = s->tracks.at;
    for (size_t k = 0; k < s->pins.count; k++) {
        for (size_t other = 0; other < k; other++) {
            int order = compare(pins[k], pins[other]);
            if (fabs(pins[k] - pins[other]) < 1e-6 || order != compare(first->pins.at[k], first->pins.at[other]))
                reject(t, "rails %zu and %zu meet or change places at section %zu", other + 1, k + 1, s->number + 1);
        }
        for (size_t j = 0; j < s->tracks.count; j++) {
            bool keeps_side = compare(pins[k], tracks[j]) == compare(first->pins.at[k], first->tracks.at[j]);
            if (!keeps_side || (j && tracks[j] <= tracks[j - 1]))
                reject(t, "rail %zu crosses a line of corners between sections %zu and %zu", k + 1, first->number + 1,
                       s->number + 1);
        }
    }
}

void seat_rails(task *t, rail_list *rails, section *all, size_t count) {
    bool is_smooth = all->closed && all->tracks.count == 2;
    for (size_t i = 0; i < count; i++)
        is_smooth = is_smooth && !has_corner_on(&all[i], 0);

    for (size_t k = 0; k < rails->count; k++) {
        size_t track = is_smooth && !k ? 0 : track_of_rail(all, count, k);
        rails->at[k].on_corners = !is_smooth && track != SIZE_MAX;
        for (size_t i = 0; i < count && track != SIZE_MAX; i++)
            seat_on_track(t, &all[i], track, k);
    }

    for (section *s = all; s < all + count && rails->count; s++) {
        for (size_t k = 0; k < rails->count && s->closed; k++)
            s->pins.at[k] -= floor(s->pins.at[k] - s->tracks.at[0]);
        check_order(t, all, s);
    }
}

void mirror_rails(task *t, rail_list *rails, size_t section_count) {
    for (size_t k = 0, count = rails->count; k < count; k++) {
        rail image = rails->at[k];
        image.is_image = true;
        image.meetings = TMP_RAW(t, vec, section_count);

        double breadth = 0;
        for (size_t i = 0; i < section_count; i++) {
            image.meetings[i] = rails->at[k].meetings[i] * (vec){1, -1, 1, 0};
            breadth = most(breadth, fabs(image.meetings[i][1]));
        }
        if (breadth > 1e-6 * image.line.length)
            PUSH_TMP(t, *rails, image);
    }
}
