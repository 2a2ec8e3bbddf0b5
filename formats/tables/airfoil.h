/* Airfoils: from coordinate files and NACA's formulas, reshaped, and placed along a wing. All is scratch. */
#ifndef FORMATS_TABLES_AIRFOIL_H
#define FORMATS_TABLES_AIRFOIL_H

#include "formats/tables/reading.h"

enum { DEFAULT_CHORD = 100 };

/* At unit chord along X, with Z up, from the trailing edge over the top and back. */
typedef struct airfoil {
    section outline;
    bool has_reference;
    vec reference; /* that its file states */
} airfoil;

airfoil read_airfoil(task *t, const table *all);
/* Returns false unless the name is NACA and a number. Fails if that is no four- or five-digit section. */
bool naca_airfoil(task *t, const char *name, airfoil *foil);

/* Of points that run from the trailing edge round the nose and back, either way. */
section airfoil_outline(task *t, const double *points, size_t count);
/* Scales it about its mean line, so that its camber stays. */
void set_thickness(task *t, section *outline, double thickness);
/* Moves the skins apart, by more towards the tail, until the trailing edge is at least so thick. */
void thicken_trailing_edge(section *outline, double thickness);

typedef struct wing_station {
    airfoil foil;
    double chord;
    double thickness; /* as a share of the chord; 0 for the airfoil's own */
    double twist;     /* in degrees, nose up */
    double roll;      /* in degrees, about X */
    double stretch;   /* of the thickness, beyond 1, where the section cuts the wing aslant */
    vec pivot;        /* on the airfoil */
    vec at;           /* where the pivot goes */
    bool crease;
    int line;
} wing_station;

void add_wing_section(task *t, reading *r, const wing_station *station);
/* Rolls the stations square to the line through them, and mitres its kinks. */
void cant_stations(const reading *r, wing_station *stations, size_t count);
/* Gives the loft its copies, and warns if they overlap. */
void arrange_blades(task *t, reading *r);

#endif
