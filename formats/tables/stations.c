/* A wing or a blade from a table of stations. */
#include "formats/tables/library.h"
#include "formats/tables/tables.h"

#define USUAL_PIVOT 0.25
#define STEEP 30 /* degrees: upright sections leave a steeper panel much thinner than they are */

typedef enum { AS_LENGTH, AS_SHARE, AS_PERCENT } thickness_kind;

typedef struct {
    reading *reading;
    sheet_file *file;
    role span, up; /* the columns that give y and z */
    thickness_kind thickness;
    bool stacks_on_pivot; /* as a propeller's sections do; a wing's table places their noses */
    airfoil_library library;
    LIST(wing_station) stations;
    number_list dihedrals;
} wing_table;

static bool is_relative(const sheet_file *f, role r) {
    variant v = variant_of(f, r);
    return v == OF_RADIUS || v == OF_DIAMETER || (f->column[r] >= 0 && column_of(f, r)->unit == UNIT_PERCENT);
}

static role find_span(const sheet_file *f) {
    static const role candidates[] = {POSITION, Y, STATION, Z};
    for (size_t i = 0; i < COUNT(candidates); i++)
        if (f->column[candidates[i]] >= 0)
            return candidates[i];
    return POSITION;
}

static void check_columns(task *t, const wing_table *w) {
    const sheet_file *f = w->file;
    const int *c = f->column;
    if (c[w->span] < 0 || c[CHORD] < 0)
        reject_at(t, header_line(f),
                  "a table of stations needs columns for position, chord and airfoil, and this lacks the %s; name it "
                  "in the header, or with --columns",
                  c[CHORD] < 0 ? "chord" : "position");
    if (c[FOIL] < 0 && w->library.given_count != 1 && (c[THICKNESS] < 0 || w->library.given_count))
        reject_at(t, header_line(f),
                  "the table has no column for the airfoil; add one, or give one airfoil after the table, as a file or "
                  "a name such as \"NACA 4412\"");
}

static void choose_columns(task *t, wing_table *w) {
    sheet_file *f = w->file;
    int *c = f->column;
    w->span = find_span(f);
    w->up = w->span == Z || (w->span != Y && c[Z] < 0) ? Y : Z;

    /* On a wing, a column of sections that holds words names their airfoils. */
    const field *named = variant_of(f, SECTION) == INDEX ? NULL : field_at(f->first, c[SECTION]);
    if (c[FOIL] < 0 && named && !named->number && w->library.given_count != 1)
        c[FOIL] = c[SECTION];
    check_columns(t, w);

    settle_units(t, w->reading, f, CHORD);
    if (c[X] >= 0 && is_angle(column_of(f, X)->unit))
        reject_at(t, header_line(f), "column %d is an angle; give the sweep as each station's offset along x",
                  c[X] + 1);

    for (role r = CHORD; r < ROLES; r++)
        use_column(f, r, role_names[r]);
    use_column(f, X, "x");
    use_column(f, w->up, "z");
    use_column(f, w->span, "position");
    if (variant_of(f, TWIST) == NEGATED)
        use_column(f, TWIST, "twist, nose down");
    if (w->span == STATION && merely_counts(f, STATION))
        report_at(t, header_line(f), BATTEN_WARNING,
                  "column %d is taken as the position, though it may only count; if so, add a column named position",
                  c[STATION] + 1);
}

/* Shares need the length that they are shares of, unless all the table's lengths are shares of one. */
static void check_shares(task *t, const wing_table *w) {
    const sheet_file *f = w->file;
    const batten_table_options *size = &w->reading->table;
    bool chord_is_of_span = variant_of(f, CHORD) != USUAL,
         chord_is_of_root = is_relative(f, CHORD) && !chord_is_of_span;
    bool span_is_shared = is_relative(f, w->span);

    if (chord_is_of_root && size->chord == 0)
        reject_at(t, header_line(f), "column %d is in per cent; say of what chord with --chord", f->column[CHORD] + 1);
    if (span_is_shared != chord_is_of_span && size->span == 0)
        reject_at(t, header_line(f), "column %d has shares of the span or the tip's radius; give that with --span",
                  f->column[span_is_shared ? w->span : CHORD] + 1);
    if (span_is_shared && size->span == 0 && size->scale[0] == 0)
        report(t, BATTEN_NOTE, "the lengths are shares of the tip's radius, which is taken as 1; --span sets it");
    if ((size->span > 0 && !span_is_shared && !chord_is_of_span) || (size->chord > 0 && !chord_is_of_root))
        report(t, BATTEN_WARNING, "the table has its own lengths, so --chord and --span do not apply; --scale does");
}

static bool has_value(task *t, const sheet_file *f, const table_row *row, role r, double otherwise) {
    if (f->column[r] >= 0 && !field_at(row, f->column[r]))
        report_at(t, row->line, BATTEN_WARNING, "column %d is empty, and is taken as %g", f->column[r] + 1, otherwise);
    return field_at(row, f->column[r]) != NULL;
}

static double plain_or_percent(task *t, const sheet_file *f, const table_row *row, role r) {
    return number_at(t, row, f->column[r]) / (unit_at(f, row, r) == UNIT_PERCENT ? 100 : 1);
}

static double length_or_share(task *t, const wing_table *w, const table_row *row, role r) {
    const sheet_file *f = w->file;
    const batten_table_options *size = &w->reading->table;
    if (!is_relative(f, r))
        return length_at(t, w->reading, f, row, r);

    double whole = size->span > 0 ? size->span : 1;
    if (r == CHORD && variant_of(f, r) == USUAL)
        whole = size->chord;
    return plain_or_percent(t, f, row, r) * whole * (variant_of(f, r) == OF_DIAMETER ? 2 : 1);
}

static double angle_at(task *t, const sheet_file *f, const table_row *row, role r) {
    if (!has_value(t, f, row, r, 0))
        return 0;
    unit_id unit = unit_at(f, row, r);
    if (unit && !is_angle(unit))
        reject_at(t, row->line, "column %d is in %s, and an angle is wanted there", f->column[r] + 1, unit_name(unit));

    double degrees = number_at(t, row, f->column[r]) / (unit == UNIT_RADIAN ? RADIANS : 1);
    return variant_of(f, r) == NEGATED ? -degrees : degrees;
}

/* A propeller's pitch may be a length: how far the chord would screw forward in one turn. */
static double twist_at(task *t, const wing_table *w, const table_row *row, double radius) {
    const sheet_file *f = w->file;
    if (f->column[TWIST] >= 0 && is_length(unit_at(f, row, TWIST)))
        return atan2(length_at(t, w->reading, f, row, TWIST), 2 * M_PI * fabs(radius)) / RADIANS;
    return angle_at(t, f, row, TWIST) * (f->aerodyn ? -1 : 1); /* AeroDyn's turns the nose down */
}

static double pivot_at(task *t, const wing_table *w, const table_row *row, double chord) {
    const sheet_file *f = w->file;
    if (!has_value(t, f, row, PIVOT, USUAL_PIVOT))
        return USUAL_PIVOT;
    if (is_length(unit_at(f, row, PIVOT)))
        return chord > 0 ? length_at(t, w->reading, f, row, PIVOT) / chord : 0;

    double share = plain_or_percent(t, f, row, PIVOT);
    if (share < -1 || share > 2)
        report_at(t, row->line, BATTEN_WARNING,
                  "the pivot lies %g chords behind the nose; if that is in per cent or a length, say so in the header",
                  share);
    return share;
}

static double thickness_as(task *t, const wing_table *w, const table_row *row, thickness_kind kind, double chord) {
    const sheet_file *f = w->file;
    unit_id unit = unit_at(f, row, THICKNESS);
    if (is_length(unit) || (!unit && kind == AS_LENGTH))
        return chord > 0 ? length_at(t, w->reading, f, row, THICKNESS) / chord : 0;
    return number_at(t, row, f->column[THICKNESS]) / (unit || kind == AS_PERCENT ? 100 : 1);
}

/* A thickness with no unit is a length, a share or a per cent: the first by which the thinnest is an airfoil's. */
static void judge_thickness(task *t, wing_table *w) {
    static const char *const uses[] = {"thickness", "t/c", "t/c in per cent"};
    const sheet_file *f = w->file;
    if (f->column[THICKNESS] < 0 || column_of(f, THICKNESS)->unit)
        return;

    thickness_kind first = variant_of(f, THICKNESS) == OF_CHORD ? AS_SHARE : AS_LENGTH;
    double thinnest[3] = {INFINITY, INFINITY, INFINITY};
    for (const table_row *row = f->first; row < f->end; row++)
        for (thickness_kind k = first; k <= AS_PERCENT && !is_label(f, row) && field_at(row, f->column[THICKNESS]);
             k++) {
            double share = thickness_as(t, w, row, k, length_or_share(t, w, row, CHORD));
            thinnest[k] = share > 0 ? least(thinnest[k], share) : thinnest[k];
        }

    int plausible = 0;
    w->thickness = first;
    for (int k = AS_PERCENT; k >= (int)first; k--)
        if (thinnest[k] >= 0.01 && thinnest[k] <= (first == AS_SHARE ? 1 : 0.45)) {
            plausible += !plausible || fabs(thinnest[k] / thinnest[w->thickness] - 1) > 0.01;
            w->thickness = (thickness_kind)k;
        }
    use_column(f, THICKNESS, uses[w->thickness]);
    if (plausible != 1 && first == AS_LENGTH)
        report_at(t, header_line(f), BATTEN_WARNING,
                  "column %d is taken as %s; a unit or %% in its header, or the name t/c, settles that",
                  f->column[THICKNESS] + 1, w->thickness ? uses[w->thickness] : "a length");
}

static wing_station read_station(task *t, wing_table *w, const table_row *row, const char *foil) {
    const sheet_file *f = w->file;
    vec scale = user_scale(w->reading);
    double chord = length_or_share(t, w, row, CHORD), position = length_or_share(t, w, row, w->span);
    wing_station s = {.foil = find_airfoil(t, &w->library, row->line, foil),
                      .chord = chord * fabs(scale[0]),
                      .twist = twist_at(t, w, row, position),
                      .pivot = {pivot_at(t, w, row, chord), 0, 0, 0},
                      .line = row->line};
    if (field_at(row, f->column[THICKNESS]))
        s.thickness = thickness_as(t, w, row, w->thickness, chord);
    if (chord < 0 || s.thickness < 0 || (s.thickness == 0 && chord > 0 && field_at(row, f->column[THICKNESS])))
        reject_at(t, row->line, chord < 0 ? "the chord is negative" : "the thickness must be above 0");

    s.at = (vec){has_value(t, f, row, X, 0) ? length_or_share(t, w, row, X) : 0, position,
                 has_value(t, f, row, w->up, 0) ? length_or_share(t, w, row, w->up) : 0, 0} *
           scale;
    if (f->aerodyn && s.foil.has_reference)
        s.pivot = s.foil.reference;
    if (!w->stacks_on_pivot)
        s.at += s.pivot * s.chord;
    return s;
}

static void read_rows(task *t, wing_table *w) {
    const sheet_file *f = w->file;
    const char *foil = w->library.given_count || f->column[FOIL] >= 0 ? "1" : "NACA 0012";
    for (const table_row *row = f->first; row < f->end; row++) {
        if (is_label(f, row))
            continue;
        check_row_fits(t, f, row);
        foil = field_at(row, f->column[FOIL]) ? row->at[f->column[FOIL]].text : foil;
        PUSH_TMP(t, w->stations, read_station(t, w, row, foil));

        bool repeats_dihedral = !field_at(row, f->column[DIHEDRAL]) && w->dihedrals.count;
        PUSH_TMP(t, w->dihedrals,
                 repeats_dihedral ? w->dihedrals.at[w->dihedrals.count - 1] : angle_at(t, f, row, DIHEDRAL));
    }
}

/* The positions are measured along the panels, and each is folded up by its dihedral. That stands on the panel's
 * inner row, unless only the outer rows can mean it: the root has none, and the tip has one of its own. */
static void fold_panels(task *t, wing_table *w) {
    wing_station *s = w->stations.at;
    const double *angles = w->dihedrals.at;
    size_t last = w->stations.count - 1;
    bool on_outer_rows = angles[0] == 0 && angles[last] != 0 && angles[last] != angles[last - 1];
    if (on_outer_rows)
        report(t, BATTEN_NOTE, "each dihedral is taken for the panel that ends at its row");

    double position = s[0].at[1];
    for (size_t i = 1; i <= last; i++) {
        double length = s[i].at[1] - position, angle = angles[i - !on_outer_rows] * RADIANS;
        position = s[i].at[1];
        s[i].at[1] = s[i - 1].at[1] + length * cos(angle);
        s[i].at[2] = s[i - 1].at[2] + fabs(length) * sin(angle);
    }
}

/* How far each station is along the span. Unless they are canted, they must keep going one way along Y. */
static double *measure_span(task *t, const wing_table *w, bool canted) {
    const wing_station *s = w->stations.at;
    double *along = TMP(t, double, w->stations.count);
    vec before = {0};
    bool has_warned = false;
    for (size_t i = 1; i < w->stations.count; i++) {
        vec step = (s[i].at - s[i - 1].at) * (vec){0, 1, 1, 0}, counted = canted ? step : (vec){0, step[1], 0, 0};
        if (norm(counted) == 0 || dot(unit(counted), before) < cos(150 * RADIANS))
            reject_at(t, s[i].line, "the position must keep rising, or keep falling, from station to station%s",
                      canted || step[2] == 0 ? "" : "; with --cant it may stand still, as on an upright winglet");
        along[i] = along[i - 1] + norm(counted);
        before = unit(counted);

        double slope = atan2(fabs(step[2]), fabs(step[1]));
        if (!canted && !has_warned && slope > STEEP * RADIANS) {
            report_at(t, s[i].line, BATTEN_WARNING,
                      "the wing rises at %.0f degrees here, which leaves it %.0f%% of its sections' thickness; --cant "
                      "stands them square to the span",
                      slope / RADIANS, 100 * cos(slope));
            has_warned = true;
        }
    }
    return along;
}

static bool is_level(const wing_table *w) {
    for (size_t i = 1; i < w->stations.count; i++)
        if (w->stations.at[i].at[2] != w->stations.at[0].at[2])
            return false;
    return true;
}

void read_stations(task *t, reading *r, sheet_file *f, const char *const *foils, size_t foil_count) {
    wing_table w = {.reading = r, .file = f, .library = {f->path, foils, foil_count, r->may_open, {0}}};
    choose_columns(t, &w);
    check_shares(t, &w);
    judge_thickness(t, &w);
    bool is_propeller = r->table.blades || variant_of(f, CHORD) != USUAL;
    w.stacks_on_pivot = f->aerodyn || (is_propeller && f->column[X] < 0);
    read_rows(t, &w);

    /* Where the table has the heights too, those place the stations, and a dihedral only asks for the cant. */
    bool has_dihedral = f->column[DIHEDRAL] >= 0 && w.stations.count > 1;
    bool only_rolls = variant_of(f, DIHEDRAL) == SECTION_ROLL;
    bool canted = r->table.cant || (has_dihedral && !only_rolls);
    if (has_dihedral && !only_rolls && is_level(&w))
        fold_panels(t, &w);
    double *along = measure_span(t, &w, canted);
    for (size_t i = 0; i < w.stations.count && only_rolls; i++)
        w.stations.at[i].roll = w.dihedrals.at[i];
    if (canted)
        cant_stations(r, w.stations.at, w.stations.count);

    for (size_t i = 0; i < w.stations.count; i++)
        add_wing_section(t, r, &w.stations.at[i]);
    account_for_columns(t, r, f);

    batten_interpolation *how = &r->loft.generatrix;
    if (!how->spacing && !how->parameters && !how->closed) {
        how->parameters = along;
        how->parameter_count = w.stations.count;
    }
}
