/* Placing airfoils along a wing or a blade. */
#include "formats/tables/airfoil.h"

/* In degrees. The line through the stations has a kink where it turns by more than the first, or by more than the
 * second and far more than at the stations beside. */
#define KINK 30
#define LEAST_KINK 1
#define MOST_MITRE 150

static const vec along_chord = {1, 0, 0, 0}, along_span = {0, 1, 0, 0};

void add_wing_section(task *t, reading *r, const wing_station *station) {
    section s = section_copy(t, &station->foil.outline);
    if (station->thickness > 0)
        set_thickness(t, &s, station->thickness);
    if (r->table.trailing_edge > 0 && station->chord > 0)
        thicken_trailing_edge(&s, r->table.trailing_edge / station->chord);

    motion twist = rotation_about((vec){0}, along_span, station->twist * RADIANS);
    motion roll = rotation_about((vec){0}, along_chord, station->roll * RADIANS);
    for (vec *p = s.points; p < s.points + s.count; p++) {
        vec arm = turned(&twist, (*p - station->pivot) * station->chord);
        arm[2] *= 1 + station->stretch;
        *p = station->at + turned(&roll, arm);
    }
    if (!(norm(s.points[0]) <= MAX_COORDINATE))
        reject(t, "a section lies farther out than the limit of %g", MAX_COORDINATE);

    section placed = s;
    s.points[s.count] = s.points[0];
    s.corners[s.count] = s.corners[0];
    placed.count = station->chord > 0 ? s.count + 1 : 1;
    placed = section_copy(t, &placed);
    placed.closed = false;
    placed.crease = station->crease;
    placed.wing =
        (wing_placing){true, s.wing.is_blunt, station->twist * RADIANS, station->at, turned(&roll, along_span)};
    PUSH_TMP(t, r->sections, placed);

    r->loft.options.sections = BATTEN_SECTIONS_CLOSED;
    r->loft.options.no_align = true;
    r->loft.usual_method = BATTEN_MONOTONE;
}

/* The dihedral of the panel that follows station i. */
static double panel_angle(const wing_station *stations, size_t i) {
    double way = stations[1].at[1] < stations[0].at[1] ? -1 : 1;
    vec step = (stations[i + 1].at - stations[i].at) * way;
    return atan2(step[2], step[1]) / RADIANS;
}

static double turn_at_station(const wing_station *stations, size_t count, size_t i) {
    if (!i || i + 1 >= count)
        return 0;
    return remainder(panel_angle(stations, i) - panel_angle(stations, i - 1), 360);
}

static double mitre_stretch(double half_turn) {
    return 1 / cos(least(fabs(half_turn), MOST_MITRE / 2.0) * RADIANS) - 1;
}

void cant_stations(const reading *r, wing_station *stations, size_t count) {
    bool is_straight = r->loft.generatrix.method == BATTEN_LINEAR;
    double angle = count > 1 ? panel_angle(stations, 0) : 0;
    for (size_t i = 0; i < count; i++) {
        wing_station *own = &stations[i];
        double turn = turn_at_station(stations, count, i);
        double beside =
            most(i ? fabs(turn_at_station(stations, count, i - 1)) : 0, fabs(turn_at_station(stations, count, i + 1)));
        own->crease = fabs(turn) > KINK || (fabs(turn) > LEAST_KINK && fabs(turn) > 3 * beside);
        own->roll = angle + turn / 2;
        own->stretch = own->crease || is_straight ? mitre_stretch(turn / 2) : 0;
        angle += turn;

        bool meets_its_image = r->loft.options.mirror && own->at[1] == 0;
        if (meets_its_image) {
            own->stretch = mitre_stretch(own->roll);
            own->roll = 0;
        }
    }
}

void arrange_blades(task *t, reading *r) {
    r->loft.copies = (size_t)r->table.blades;
    for (size_t i = 0; i < r->sections.count && r->table.blades > 1; i++) {
        const section *s = &r->sections.at[i];
        double way = s->points[0][1] < 0 ? -1 : 1;
        double low = INFINITY, high = -INFINITY;
        for (const vec *p = s->points; p < s->points + s->count; p++) {
            low = least(low, atan2((*p)[0], way * (*p)[1]));
            high = most(high, atan2((*p)[0], way * (*p)[1]));
        }

        if (high - low >= 2 * M_PI / r->table.blades - 1e-9) {
            report(t, BATTEN_WARNING,
                   "seen along the shaft, the blades overlap at section %zu, and may run into each other; start them "
                   "farther out, or use fewer",
                   i + 1);
            return;
        }
    }
}
