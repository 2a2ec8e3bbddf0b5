/* Where a run has like points on every section, the guides pass through them exactly. Otherwise each section's own
 * spline is sampled at shared parameters, which are added until all the guides fit. */
#include "engine/loft/guides.h"
#include "engine/loft/slopes.h"

enum { MOST_ROUNDS = 12 };

typedef struct {
    const section *sections;
    size_t count, track;
    batten_interpolation how;
    number_list parameters;
    rows data; /* a row for each parameter, and a column for each section */
    term spline;
    vec *control;
    bool corrected;      /* the spline is not the plain cubic through the data */
    double *noses, nose; /* each section's share of the run at its leading edge, and their mean; 0 without */
    int_list rails;      /* that meet the sections between the run's ends, in their order */
    number_list pinned;  /* 0, the parameter of each of those, and 1 */
    basis basis;
    _Atomic bool *halve;
} run;

/* A periodic run, or the track's own point on each section, if the run there is a whole stretch between corners. */
static size_t stretch_points(const run *r, const section *s, size_t *first) {
    size_t last = point_at(s, s->tracks.at[r->track + 1]);
    *first = point_at(s, s->tracks.at[r->track]);
    if (*first == SIZE_MAX || last == SIZE_MAX || (!r->how.closed && !(s->corners[*first] && s->corners[last])))
        return 0;
    return (last > *first ? last : last + s->count) - *first + 1;
}

static void interpolate_run(task *t, run *r, const size_t *first_points) {
    r->spline = interpolate(t, &r->how, r->parameters.at, &r->data, &r->control);
    r->corrected = correct_spline(t, r->sections, first_points, r->parameters.at, &r->data, r->how.closed, &r->spline,
                                  &r->control);
}

static bool take_like_points(task *t, run *r) {
    if (r->rails.count || r->sections->directions)
        return false;

    size_t *first = TMP_RAW(t, size_t, r->count), n = stretch_points(r, r->sections, first);
    for (size_t i = 0; i < r->count; i++)
        if (!n || stretch_points(r, &r->sections[i], &first[i]) != n)
            return false;

    rows data = {TMP_RAW(t, vec, n * r->count), n - r->how.closed, r->count, r->count};
    for (size_t i = 0; i < r->count; i++)
        for (size_t j = 0; j < n; j++)
            data.at[j * r->count + i] = r->sections[i].points[(first[i] + j) % r->sections[i].count];

    double *mean = space_rows(t, &r->how, BATTEN_CENTRIPETAL, &data, "point"), *own = TMP(t, double, n),
           *before = TMP(t, double, n);
    for (size_t i = 0; i < r->count; i++) {
        double last_pace = 0;
        for (size_t j = 1; j < n; j++) {
            double chord = norm(data.at[j * r->count + i] - data.at[(j - 1) * r->count + i]),
                   pace = sqrt(chord) / (mean[j] - mean[j - 1]);
            if (j > 1 && most(pace / last_pace, last_pace / pace) > 1.35)
                return false;
            own[j] = own[j - 1] + chord;
            last_pace = pace;
        }
        for (size_t j = 1; j < n; j++) {
            if (i && fabs(own[j] / own[n - 1] - before[j]) > 0.1)
                return false;
            before[j] = own[j] / own[n - 1];
        }
    }

    r->parameters = (number_list){mean, n, n};
    r->data = data;
    interpolate_run(t, r, first);
    return true;
}

/* A run that goes nearly all round, from a corner, is an airfoil's: the points farthest from its ends are matched. */
static void find_noses(task *t, run *r) {
    r->noses = TMP(t, double, r->count);
    for (size_t i = 0; i < r->count; i++) {
        const section *s = &r->sections[i];
        double from = s->tracks.at[r->track], length = s->tracks.at[r->track + 1] - from, low = 0.35, high = 0.65;
        if (r->how.closed || !(s->closed || s->wing.is_airfoil) || length < 0.8) {
            r->nose = 0;
            return;
        }
        vec tail = (section_at(s, from, NULL) + section_at(s, from + length, NULL)) / 2, direction;
        for (int round = 0; round < 30; round++) {
            vec p = section_at(s, from + length * (low + high) / 2, &direction);
            *(dot(p - tail, direction) > 0 ? &low : &high) = (low + high) / 2;
        }
        r->nose += (r->noses[i] = low) / (double)r->count;
    }
}

/* The share of the run, on section i, at r->pinned.at[k]. */
static double pinned_share(const run *r, size_t i, size_t k) {
    if (!k || k > r->rails.count)
        return k > 0;
    const section *s = &r->sections[i];
    const double *ends = s->tracks.at + r->track;
    return (s->pins.at[r->rails.at[k - 1]] - ends[0]) / (ends[1] - ends[0]);
}

/* A rail has to meet every guide at one parameter, which is the mean of its shares. */
static void find_pins(task *t, run *r) {
    const double *pins = r->sections->pins.at, *ends = r->sections->tracks.at + r->track;
    for (int rail = 0; rail < (int)r->sections->pins.count; rail++) {
        if (!(pins[rail] > ends[0] && pins[rail] < ends[1]))
            continue;
        PUSH_TMP(t, r->rails, rail);
        for (int *at = r->rails.at + r->rails.count - 1; at > r->rails.at && pins[at[-1]] > pins[*at]; at--)
            SWAP(at[-1], at[0]);
    }

    for (size_t k = 0; r->rails.count && k < r->rails.count + 2; k++) {
        double sum = 0;
        for (size_t i = 0; i < r->count; i++)
            sum += pinned_share(r, i, k);
        PUSH_TMP(t, r->pinned, sum / (double)r->count);
    }
}

static double pace_after_pin(const run *r, size_t i, size_t k) {
    return (pinned_share(r, i, k + 1) - pinned_share(r, i, k)) / (r->pinned.at[k + 1] - r->pinned.at[k]);
}

/* The harmonic mean of the paces to each side, which keeps the shares rising. */
static double pace_at_pin(const run *r, size_t i, size_t k) {
    size_t spans = r->pinned.count - 1;
    if (!r->how.closed && k % spans == 0)
        return pace_after_pin(r, i, k ? k - 1 : 0);
    return 2 / (1 / pace_after_pin(r, i, (k + spans - 1) % spans) + 1 / pace_after_pin(r, i, k % spans));
}

/* What to add to a parameter for the share of the run on section i, so that rails or noses are matched. */
static double slide(const run *r, size_t i, double v) {
    if (!r->rails.count)
        return r->nose > 0 ? clamp(r->noses[i] - r->nose, -0.12, 0.12) * v * (1 - v) / (r->nose * (1 - r->nose)) : 0;

    size_t k = (size_t)interval_of(r->pinned.at, (int)r->pinned.count - 1, v);
    double width = r->pinned.at[k + 1] - r->pinned.at[k], x = (v - r->pinned.at[k]) / width;
    double pace = pace_after_pin(r, i, k);
    double bend = (pace_at_pin(r, i, k) - pace) * (1 - x) - (pace_at_pin(r, i, k + 1) - pace) * x;
    return pinned_share(r, i, k) + width * x * (pace + (1 - x) * bend) - v;
}

static vec run_at(const run *r, size_t i, double v, vec *direction) {
    const double *ends = r->sections[i].tracks.at + r->track;
    return section_at(&r->sections[i], mix(ends[0], ends[1], v + slide(r, i, v)), direction);
}

/* The parameter of a section's point, or -1 if it is not within the run. */
static double parameter_of(const run *r, size_t i, size_t point) {
    const section *s = &r->sections[i];
    const double *ends = s->tracks.at + r->track;
    double share =
               (s->places[point] - ends[0] - (s->closed ? floor(s->places[point] - ends[0]) : 0)) / (ends[1] - ends[0]),
           v = share;
    for (int round = 0; round < 8 && r->nose > 0 && share < 1; round++)
        v = share - slide(r, i, v);
    for (double step = 0.5; r->rails.count && step > 1e-9; step /= 2)
        v = clamp(v + (v + slide(r, i, v) < share ? step : -step), 0, 1);
    return share > 1e-6 && share < 1 - 1e-6 ? v : -1;
}

static void sample_section(task *t, void *argument, size_t i) {
    (void)t;
    const run *r = argument;
    for (size_t j = 0; j < r->data.count; j++)
        r->data.at[j * r->count + i] = run_at(r, i, r->parameters.at[j], NULL);
}

static void test_section(task *t, void *argument, size_t i) {
    const run *r = argument;
    const section *s = &r->sections[i];
    curve fitted = {r->basis, TMP_RAW(t, vec, r->spline.count)};
    for (size_t j = 0; j < (size_t)r->spline.count; j++)
        fitted.points[j] = r->control[j * r->count + i];
    size_t spans = r->parameters.count - 1;
    for (size_t k = 0; k < spans + s->count; k++) {
        double v = k < spans ? (r->parameters.at[k] + r->parameters.at[k + 1]) / 2 : parameter_of(r, i, k - spans);
        size_t span = k < spans ? k : (size_t)interval_of(r->parameters.at, (int)spans, v);
        if (v < 0 || r->halve[span])
            continue;
        vec direction, miss = curve_at(&fitted, v) - run_at(r, i, v, &direction);
        if (norm(cross(miss, direction)) > GUIDE_FIT * s->length / 3 &&
            r->parameters.at[span + 1] - r->parameters.at[span] > 1e-6)
            r->halve[span] = true;
    }
}

static void first_parameters(task *t, run *r, size_t *most_points) {
    size_t densest = 0;
    for (size_t i = 0; i < r->count; i++)
        densest = r->sections[i].count > r->sections[densest].count ? i : densest;
    *most_points = r->sections[densest].count;
    r->parameters = (number_list){0};
    PUSH_TMP(t, r->parameters, 0);
    for (size_t j = 0; j < *most_points; j++)
        PUSH_TMP(t, r->parameters, most(parameter_of(r, densest, j), 0));
    PUSH_TMP(t, r->parameters, 1);
    r->parameters.count = sort_distinct(r->parameters.at, r->parameters.count, 1e-7);
    if (r->parameters.count < 5) {
        r->parameters.count = 0;
        for (int k = 0; k < 5; k++)
            PUSH_TMP(t, r->parameters, k / 4.0);
    }

    for (size_t k = 0; k < r->pinned.count; k++)
        PUSH_TMP(t, r->parameters, r->pinned.at[k]);
    r->parameters.count = sort_distinct(r->parameters.at, r->parameters.count, 1e-7);
}

/* Fits the guides at the run's parameters, and adds more, up to a limit. Returns whether they fit closely enough. */
static bool refine_run(task *t, run *r, size_t most_parameters) {
    for (int round = 1;; round++) {
        size_t n = r->parameters.count;
        r->data = (rows){TMP_RAW(t, vec, n * r->count), n - r->how.closed, r->count, r->count};
        parallel_for(t, r->count, sample_section, r);
        interpolate_run(t, r, NULL);
        r->basis = basis_make(t, &r->spline, 1, NULL, 0);
        r->halve = TMP(t, _Atomic bool, n);
        parallel_for(t, r->count, test_section, r);

        for (size_t k = 0; k + 1 < n; k++)
            if (r->halve[k])
                PUSH_TMP(t, r->parameters, (r->parameters.at[k] + r->parameters.at[k + 1]) / 2);
        bool fits = r->parameters.count == n;
        if (fits || round == MOST_ROUNDS || r->parameters.count > most_parameters) {
            r->parameters.count = n;
            return fits;
        }
        sort_distinct(r->parameters.at, r->parameters.count, 0);
        release(t, r->data.at);
        release(t, r->control);
    }
}

static void resample(task *t, run *r) {
    size_t most_points;
    if (!r->rails.count)
        find_noses(t, r);
    first_parameters(t, r, &most_points);
    if (!refine_run(t, r, MIN(8 * most_points + 1000, MAX_POINTS / 4 / r->count)))
        report(t, BATTEN_WARNING,
               "the sections are too rough to be followed to %g of their size, and are slightly smoothed", GUIDE_FIT);
}

/* A sweep's profile is repeated at every row of a long net, so it pays to look for a fit with fewer spans. */
static void thin_out(task *t, run *r) {
    enum { FIRST_SPANS = 6 };
    run thinner = *r;
    thinner.parameters = (number_list){0};
    for (int k = 0; k <= FIRST_SPANS; k++)
        PUSH_TMP(t, thinner.parameters, (double)k / FIRST_SPANS);
    if (r->parameters.count > 2 * (size_t)FIRST_SPANS && refine_run(t, &thinner, r->parameters.count * 3 / 4))
        *r = thinner;
}

/* One cubic B-spline for each section, with the runs joined end to end. */
typedef struct {
    size_t count;
    LIST(vec) control; /* as a run's */
    number_list knots;
    bool straight;
} chain;

static void chain_add(task *t, chain *c, const term *m, const vec *control, double length, bool mirrored) {
    double start = c->knots.count ? c->knots.at[c->knots.count - 1] : 0;
    for (int k = 0; k < 4 && !c->control.count; k++)
        PUSH_TMP(t, c->knots, 0);
    for (int k = 4; k < MAX(m->count, 4) + 3; k++)
        PUSH_TMP(t, c->knots,
                 start + length * (k >= m->count ? 1
                                   : mirrored    ? 1 - m->knots[m->count + 3 - k]
                                                 : m->knots[k]));
    c->straight = c->straight && m->degree == 1;
    for (size_t n = MAX(m->count, 4), j = c->control.count > 0; j < n; j++)
        for (size_t i = 0; i < c->count; i++) {
            size_t own = mirrored ? n - 1 - j : j;
            const vec *p = control + i;
            vec point = m->degree == 3 ? p[own * c->count]
                        : own == 3     ? p[m->degree * c->count]
                                       : *p; /* a lower degree is raised */
            if (m->degree < 3 && own % 3)
                point = m->degree == 1 ? p[0] + (p[c->count] - p[0]) * ((double)own / 3)
                                       : p[c->count] + (p[(own - 1) * 2 * c->count] - p[c->count]) / 3;
            PUSH_TMP(t, c->control, point * (vec){1, mirrored ? -1 : 1, 1, 0});
        }
}

/* Adds a straight line from the chain's end across the plane y = 0, unless no section needs one. */
static void chain_line(task *t, chain *c) {
    vec *ends = TMP_RAW(t, vec, 2 * c->count);
    bool needed = false;
    for (size_t i = 0; i < c->count; i++) {
        ends[i] = c->control.at[c->control.count - c->count + i];
        ends[c->count + i] = ends[i] * (vec){1, -1, 1, 0};
        needed = needed || norm(ends[c->count + i] - ends[i]) > 0;
    }
    if (needed)
        chain_add(t, c, &(term){.degree = 1, .count = 2}, ends, 0.5, false);
}

static batten_curve guide_of_chain(task *t, const chain *c, size_t i) {
    size_t step = c->straight ? 3 : 1, count = (c->control.count / c->count - 1) / step + 1;
    double *points = TMP_RAW(t, double, 3 * count);
    for (size_t j = 0; j < count; j++)
        store3(points + 3 * j, c->control.at[j * step * c->count + i]);
    return (batten_curve){.size = sizeof(batten_curve),
                          .points = points,
                          .count = count,
                          .degree = c->straight ? 1 : 3,
                          .knots = c->straight ? NULL : c->knots.at,
                          .knot_count = c->straight ? 0 : c->knots.count};
}

static batten_curve guide_of_run(task *t, const run *r, size_t i) {
    double *points = TMP_RAW(t, double, 3 * r->data.count);
    for (size_t j = 0; j < r->data.count; j++)
        store3(points + 3 * j, r->data.at[j * r->count + i]);
    batten_interpolation *how = TMP(t, batten_interpolation, 1);
    *how = *BATTEN_INTERPOLATION(.closed = r->how.closed, .parameters = r->parameters.at,
                                 .parameter_count = r->parameters.count);
    return *BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = points, .count = r->data.count, .interpolation = how);
}

static double run_length(const run *r) {
    double length = 0.02;
    for (const section *s = r->sections; s < r->sections + r->count; s++)
        length += (s->tracks.at[r->track + 1] - s->tracks.at[r->track]) / (double)r->count;
    return length;
}

batten_curve *make_guides(task *t, const section *sections, size_t count, guide_closing closing) {
    size_t run_count = sections->tracks.count - 1;
    bool periodic = sections->closed && run_count == 1;
    for (const section *s = sections; s < sections + count; s++)
        for (size_t j = 0; j < s->count; j++)
            periodic = periodic && !s->corners[j];

    run *runs = TMP(t, run, run_count);
    chain c = {.count = count, .straight = true};
    for (run *r = runs; r < runs + run_count; r++) {
        *r = (run){.sections = sections, .count = count, .track = (size_t)(r - runs), .how = {.closed = periodic}};
        find_pins(t, r);
        if (!take_like_points(t, r))
            resample(t, r);
        if (count == 1)
            thin_out(t, r);
        if (run_count > 1 || closing != AS_SECTIONS || r->corrected)
            chain_add(t, &c, &r->spline, r->control, run_length(r), false);
        progress(t, "lofting", (double)(r - runs + 1) / (double)run_count);
    }

    if (closing == BY_MIRROR) {
        chain_line(t, &c);
        for (size_t k = run_count; k--;)
            chain_add(t, &c, &runs[k].spline, runs[k].control, run_length(&runs[k]), true);
        chain_line(t, &c);
    }

    if (c.knots.count)
        PUSH_TMP(t, c.knots, c.knots.at[c.knots.count - 1]);
    batten_curve *guides = TMP_RAW(t, batten_curve, count);
    for (size_t i = 0; i < count; i++)
        guides[i] = c.knots.count ? guide_of_chain(t, &c, i) : guide_of_run(t, runs, i);
    return guides;
}
