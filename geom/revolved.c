/* Closed forms for surfaces of revolution. docs/tolerance.md derives the bounds. */
#include "geom/revolved.h"
#include "geom/bend.h"
#include "geom/round.h"

/* The bounds pair a triangle with the surface by projection, which is continuous while an edge spans well under half
 * a turn. This is a little over 125 degrees. */
#define WIDEST_SPAN 2.2F

/* The least distance from the axis while u runs over a range. It is negative beyond the axis. */
static double least_radius(const revolved *r, double from, double to) {
    if (r->arc == 0)
        return r->radius[0] + least(r->radius[1] * from, r->radius[1] * to);

    double tube = r->speed / fabs(r->arc);
    if (r->radius[0] >= tube)
        return r->radius[0] - tube;
    double middle = r->arc * (from + to) / 2, outermost = atan2(r->radius[2], r->radius[1]);
    double farthest = fabs(remainder(middle - outermost, 2 * M_PI)) + fabs(r->arc) * (to - from) / 2;
    return r->radius[0] + tube * cos(least(farthest, M_PI));
}

/* Takes the frame from the net's widest circle, and the profile from each of its rows. */
static bool read_net(const surface *s, double slack, revolved *r) {
    int rows = s->along[U].size, places = s->along[U].terms->count;
    const vec *widest = s->net;
    for (const vec *row = s->net + 3; row < s->net + 3 * rows; row += 3)
        widest = dot(row[1], row[1]) > dot(widest[1], widest[1]) ? row : widest;
    r->center = s->net[0];
    r->x = unit(widest[1]);
    r->axis = unit(cross(widest[1], widest[2]));
    r->y = cross(r->axis, r->x);

    double misfit = 0;
    for (int i = 0; i < rows; i++) {
        const vec *row = s->net + 3 * i;
        vec along = i < places ? row[0] - r->center : row[0];
        r->radius[i] = dot(row[1], r->x);
        r->height[i] = dot(along, r->axis);
        vec off[3] = {along - r->axis * r->height[i], row[1] - r->x * r->radius[i], row[2] - r->y * r->radius[i]};
        misfit += dot(off[0], off[0]) + dot(off[1], off[1]) + dot(off[2], off[2]);
    }
    return 9 * misfit <= slack * slack && dot(r->axis, r->axis) > 0.5;
}

bool find_revolved(const surface *s, const rect *within, double slack, revolved *found) {
    revolved r = {0};
    if (!is_round(s) || !read_net(s, slack, &r))
        return false;

    r.sweep = s->along[V].terms[1].sweep;
    if (basis_is_line(&s->along[U])) {
        r.radius[1] -= r.radius[0];
        r.speed = sqrt(r.radius[1] * r.radius[1] + r.height[1] * r.height[1]);
    } else {
        double tube = sqrt(r.radius[1] * r.radius[1] + r.height[1] * r.height[1]);
        double way = copysign(1, r.radius[1] * r.height[2] - r.radius[2] * r.height[1]);
        bool circular = fabs(r.radius[2] + way * r.height[1]) + fabs(r.height[2] - way * r.radius[1]) <= slack;
        r.arc = s->along[U].terms[1].sweep;
        r.speed = circular ? tube * fabs(r.arc) : 0;
    }
    if (!(r.speed > 0))
        return false;

    /* The frame's x may point away from the face. */
    for (int attempt = 0; attempt < 2; attempt++) {
        if (least_radius(&r, within->low[U], within->high[U]) >= -slack) {
            *found = r;
            return true;
        }
        r.x = -r.x;
        r.y = -r.y;
        for (int i = 0; i < 3; i++)
            r.radius[i] = -r.radius[i];
    }
    return false;
}

WIDEST double revolved_point(const revolved *r, uv at, vec *point, vec *normal) {
    double along[2] = {at.at[U], 0}, rate[2] = {1, 0};
    if (r->arc != 0) {
        cosine_sine(r->arc * at.at[U], along);
        rate[0] = -r->arc * along[1];
        rate[1] = r->arc * along[0];
    }
    double radius = r->radius[0] + r->radius[1] * along[0] + r->radius[2] * along[1];
    double height = r->height[0] + r->height[1] * along[0] + r->height[2] * along[1];
    double widening = r->radius[1] * rate[0] + r->radius[2] * rate[1];
    double rising = r->height[1] * rate[0] + r->height[2] * rate[1];

    double round[2];
    cosine_sine(r->sweep * at.at[V], round);
    vec outward = r->x * round[0] + r->y * round[1];
    *point = r->center + (r->axis * height + outward * radius);
    *normal = (r->axis * widening - outward * rising) * (copysign(1, r->sweep) / r->speed);
    return most(radius, 0);
}

/* A point of the triangle blends the corners' heights and radii, and lies nearer to the axis than that blend by
 * sum of li lj A_ij / (blended radius + own radius), where A_ij = 2 ri rj (1 - cos(turn_ij)). On a cone that is the
 * whole distance, and it is largest on an edge. */
float revolved_error(const revolved *r, const revolved_triangle *triangle, float sags[3]) {
    vecf from = {triangle->radii[0], triangle->radii[1], triangle->radii[2], 0}, to = {from[1], from[2], from[0], 0};
    vecf turn = {0}, arc = {0}, roots = {0};
    for (int k = 0; k < 3; k++) {
        turn[k] = fabsf(triangle->steps[k][V] * (float)r->sweep);
        arc[k] = fabsf(triangle->steps[k][U] * (float)r->arc);
        roots[k] = sqrtf(from[k]);
    }
    roots += (vecf){roots[1], roots[2], roots[0], 0};
    vecf spans = max4(turn, arc);
    if (mostf(mostf(spans[0], spans[1]), spans[2]) > WIDEST_SPAN) {
        for (int k = 0; k < 3; k++)
            sags[k] = spans[k];
        return INFINITY;
    }

    float widest_turn = mostf(mostf(turn[0], turn[1]), turn[2]), sum_share = 2 - widest_turn * widest_turn / 8;
    vecf ring = from * to * turn * turn, inward = ring / (roots * roots * sum_share + 1e-30F);
    float cone_error = mostf(mostf(inward[0], inward[1]), inward[2]);
    if (r->arc == 0) {
        for (int k = 0; k < 3; k++)
            sags[k] = inward[k];
        return cone_error;
    }

    /* On a torus the blend also lies inside the tube. Adding the two distances always gives a bound. */
    float tube = (float)(r->speed / fabs(r->arc)) / triangle->unit, ring_radius = (float)r->radius[0] / triangle->unit;
    vecf profile = arc * arc * tube;
    for (int k = 0; k < 3; k++)
        sags[k] = profile[k] / 8 + inward[k];
    float summed = cone_error + mostf(mostf(profile[0], profile[1]), profile[2]) / 6;
    if (summed < 0.9F)
        return summed;

    /* A sharper one: tube^2 - distance^2 from the tube's middle = sum of li lj (B_ij + A_ij lean), where B_ij is the
     * squared chord of the profile, and lean = 1 - 2 ring radius / (blended radius + own radius). */
    float nearest = leastf(leastf(from[0], from[1]), from[2]), farthest = mostf(mostf(from[0], from[1]), from[2]);
    float leans[2] = {1 - 2 * ring_radius / (nearest * sum_share + 1e-6F), 1 - ring_radius / (farthest + 1e-6F)};
    vecf ring_low = ring * (1 - turn * turn / 12), profile_low = profile * (1 - arc * arc / 12);
    float lean_high = mostf(leans[0], leans[1]), lean_low = leastf(leans[0], leans[1]);
    vecf in = profile * tube + max4(ring * lean_high, ring_low * lean_high);
    vecf out = -profile_low * tube - min4(ring * lean_low, ring_low * lean_low);
    vecf peaks =
        quadratic_peak((vecf){2 * in[0], 2 * out[0], profile[0], 0}, (vecf){2 * in[1], 2 * out[1], profile[1], 0},
                       (vecf){2 * in[2], 2 * out[2], profile[2], 0});
    float inside = peaks[0] < tube * tube ? peaks[0] / (tube + sqrtf(tube * tube - peaks[0])) : INFINITY;
    float outside = peaks[1] / (tube + sqrtf(tube * tube + peaks[1]));

    /* That lets a point slide along the profile, which it may by 1/16 of the triangle, as in bend.h. */
    float unslid = cone_error - mostf(mostf(arc[0], arc[1]), arc[2]) * tube / 16;
    return leastf(mostf(mostf(inside, outside), unslid), cone_error + peaks[2]);
}

/* An eighth of the second derivative along the step. Its part round the axis is square to the rest. */
double revolved_sag(const revolved *r, const float step[2], double radius) {
    double turn = fabs(step[V] * r->sweep), travel = fabsf(step[U]) * r->speed, arc = fabs(step[U] * r->arc);
    double widening = r->arc == 0 ? fabs(step[U] * r->radius[1]) : travel;
    double meridian = travel * arc + (radius + travel * arc / 8) * turn * turn, round = 2 * widening * turn;
    return sqrt(meridian * meridian + round * round) / 8;
}
