/* Gauss and Legendre's rules for integrating over 0 to 1. With n points, one is exact up to degree 2n - 1. */
#ifndef GEOM_GAUSS_H
#define GEOM_GAUSS_H

typedef struct gauss_rule {
    int count;
    double at[8], weights[8];
} gauss_rule;

extern const gauss_rule gauss_3, gauss_8;

#endif
