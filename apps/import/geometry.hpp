// Open CASCADE's curves and surfaces, as the model file states them, with their own parametrisation.
#ifndef APPS_IMPORT_GEOMETRY_HPP
#define APPS_IMPORT_GEOMETRY_HPP

#include <Geom2d_Curve.hxx>
#include <Geom_Surface.hxx>
#include <string>

// How a face's parameters become batten's, which run from 0 to 1.
struct Domain {
    double low[2], high[2];
    bool swapped;
};

std::string number_text(double x);
// The members of a surface that covers the domain, which may grow to the surface's own.
std::string surface_text(Handle(Geom_Surface) surface, const gp_Trsf &place, Domain &domain);
std::string trim_text(const Handle(Geom2d_Curve) & curve, double first, double last, const Domain &domain);

#endif
