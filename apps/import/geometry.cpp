#include "geometry.hpp"

#include <GeomAPI.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <GeomConvert.hxx>
#include <GeomConvert_ApproxCurve.hxx>
#include <GeomConvert_ApproxSurface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SweptSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <charconv>
#include <functional>
#include <gp_Pln.hxx>
#include <stdexcept>

std::string number_text(double x) {
    if (!(std::abs(x) < 1e15))
        throw std::runtime_error("it has no bounds");
    char text[32];
    return {text, std::to_chars(text, text + sizeof text, x).ptr};
}

namespace {

using Map = std::function<gp_Pnt(const gp_Pnt &)>;
constexpr double approximation = 1e-6; // mm, for offsets and other kinds that batten has no form for

std::string point_text(const gp_Pnt &p) {
    return "[" + number_text(p.X()) + "," + number_text(p.Y()) + (p.Z() != 0 ? "," + number_text(p.Z()) : "") + "]";
}

// Of the items from 1 to `count`, as Open CASCADE numbers them.
template <typename Item> std::string list_text(int count, Item item) {
    std::string text = "[";
    for (int i = 1; i <= count; i++)
        text += (i > 1 ? "," : "") + item(i);
    return text + "]";
}

std::string knots_text(const TColStd_Array1OfReal &knots) {
    return list_text(knots.Length(), [&](int i) { return number_text(knots(i)); });
}

std::string angles_text(double first, double last) {
    return "\"angles\":[" + number_text(first * 180 / M_PI) + "," + number_text(last * 180 / M_PI) + "]";
}

Handle(Geom_BSplineCurve) as_spline(const GeomAdaptor_Curve &c, double first, double last) {
    if (c.GetType() == GeomAbs_BSplineCurve)
        return Handle(Geom_BSplineCurve)::DownCast(c.BSpline()->Copy());
    if (c.GetType() == GeomAbs_BezierCurve)
        return GeomConvert::CurveToBSplineCurve(c.Bezier());
    const GeomConvert_ApproxCurve approximate(Handle(Geom_Curve)(new Geom_TrimmedCurve(c.Curve(), first, last)),
                                              approximation, GeomAbs_C1, 1000, 9);
    if (!approximate.HasResult())
        throw std::runtime_error("one of its curves cannot be approximated");
    return approximate.Curve();
}

// The range may shrink to the curve's own.
std::string curve_text(const Handle(Geom_Curve) & curve, double &first, double &last, const Map &map) {
    const GeomAdaptor_Curve c(curve);
    if (c.GetType() == GeomAbs_Line)
        return R"({"type":"nurbs","degree":1,"points":[)" + point_text(map(c.Value(first))) + "," +
               point_text(map(c.Value(last))) + "]}";
    if (c.GetType() == GeomAbs_Circle || c.GetType() == GeomAbs_Ellipse)
        return R"({"type":"ellipse","center":)" +
               point_text(map(c.GetType() == GeomAbs_Circle ? c.Circle().Location() : c.Ellipse().Location())) +
               ",\"a\":" + point_text(map(c.Value(0))) + ",\"b\":" + point_text(map(c.Value(M_PI / 2))) + "," +
               angles_text(first, last) + "}";
    const Handle(Geom_BSplineCurve) s = as_spline(c, first, last);
    first = s->IsPeriodic() ? first : std::max(first, s->FirstParameter());
    last = std::min(last, s->IsPeriodic() ? first + s->Period() : s->LastParameter());
    if (s->IsPeriodic() || first > s->FirstParameter() || last < s->LastParameter())
        s->Segment(first, last, 1e-10 * (last - first));
    return R"({"type":"nurbs","degree":)" + std::to_string(s->Degree()) +
           ",\"knots\":" + knots_text(s->KnotSequence()) +
           ",\"points\":" + list_text(s->NbPoles(), [&](int i) { return point_text(map(s->Pole(i))); }) +
           (s->IsRational()
                ? ",\"weights\":" + list_text(s->NbPoles(), [&](int i) { return number_text(s->Weight(i)); })
                : "") +
           "}";
}

std::string spline_text(const Handle(Geom_BSplineSurface) & s, const Map &map, Domain &domain) {
    if (s->IsUPeriodic())
        s->SetUNotPeriodic();
    if (s->IsVPeriodic())
        s->SetVNotPeriodic();
    s->Bounds(domain.low[0], domain.high[0], domain.low[1], domain.high[1]);
    const auto net = [&](auto entry) {
        return list_text(s->NbUPoles(),
                         [&](int i) { return list_text(s->NbVPoles(), [&](int j) { return entry(i, j); }); });
    };
    return R"("type":"nurbs","degree":[)" + std::to_string(s->UDegree()) + "," + std::to_string(s->VDegree()) +
           "],\"knots\":[" + knots_text(s->UKnotSequence()) + "," + knots_text(s->VKnotSequence()) +
           "],\"points\":" + net([&](int i, int j) { return point_text(map(s->Pole(i, j))); }) +
           (s->IsURational() || s->IsVRational()
                ? ",\"weights\":" + net([&](int i, int j) { return number_text(s->Weight(i, j)); })
                : "");
}

gp_Ax1 turning_axis(const gp_Ax3 &frame) {
    return {frame.Location(), frame.XDirection().Crossed(frame.YDirection())};
}

std::string revolution_text(Handle(Geom_Curve) profile, const gp_Ax1 &axis, const gp_Trsf &place, const Map &map,
                            Domain &domain) {
    while (const auto trimmed = Handle(Geom_TrimmedCurve)::DownCast(profile))
        profile = trimmed->BasisCurve();
    domain.swapped = true;
    const gp_Vec direction = gp_Vec(axis.Direction()).Transformed(place) * (place.IsNegative() ? -1 : 1);
    return R"("type":"revolution","center":)" + point_text(map(axis.Location())) +
           ",\"axis\":" + point_text(direction.XYZ()) + "," + angles_text(domain.low[0], domain.high[0]) +
           ",\"profile\":" + curve_text(profile, domain.low[1], domain.high[1], map);
}

std::string extrusion_text(const Geom_SweptSurface &s, const Map &map, Domain &domain) {
    domain.swapped = true;
    return R"("type":"loft","generatrix":{"method":"linear"},"guides":)" + list_text(2, [&](int end) {
               const gp_Vec along = gp_Vec(s.Direction()) * (end == 1 ? domain.low[1] : domain.high[1]);
               return curve_text(s.BasisCurve(), domain.low[0], domain.high[0],
                                 [&](const gp_Pnt &p) { return map(p.Translated(along)); });
           });
}

Handle(Geom_Surface) unwrapped(Handle(Geom_Surface) surface) {
    for (;;) {
        const auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(surface);
        const auto offset = Handle(Geom_OffsetSurface)::DownCast(surface);
        const Handle(Geom_Surface) inner = trimmed ? trimmed->BasisSurface() : offset ? offset->Surface() : nullptr;
        if (!inner)
            return surface;
        surface = inner;
    }
}

} // namespace

std::string surface_text(Handle(Geom_Surface) surface, const gp_Trsf &place, Domain &domain) {
    surface = unwrapped(surface);
    const GeomAdaptor_Surface s(surface);
    const Map map = [&](const gp_Pnt &p) { return p.Transformed(place); };
    switch (s.GetType()) {
    case GeomAbs_Plane:
        return R"("type":"nurbs","degree":[1,1],"points":)" + list_text(2, [&](int i) {
                   return list_text(2, [&](int j) {
                       return point_text(map(
                           s.Value(i == 1 ? domain.low[0] : domain.high[0], j == 1 ? domain.low[1] : domain.high[1])));
                   });
               });
    case GeomAbs_Cylinder:
        return revolution_text(surface->UIso(0), turning_axis(s.Cylinder().Position()), place, map, domain);
    case GeomAbs_Cone:
        return revolution_text(surface->UIso(0), turning_axis(s.Cone().Position()), place, map, domain);
    case GeomAbs_Sphere:
        return revolution_text(surface->UIso(0), turning_axis(s.Sphere().Position()), place, map, domain);
    case GeomAbs_Torus:
        return revolution_text(surface->UIso(0), turning_axis(s.Torus().Position()), place, map, domain);
    case GeomAbs_SurfaceOfRevolution:
        return revolution_text(Handle(Geom_SweptSurface)::DownCast(surface)->BasisCurve(), s.AxeOfRevolution(), place,
                               map, domain);
    case GeomAbs_SurfaceOfExtrusion:
        return extrusion_text(*Handle(Geom_SweptSurface)::DownCast(surface), map, domain);
    case GeomAbs_BSplineSurface:
        return spline_text(Handle(Geom_BSplineSurface)::DownCast(surface->Copy()), map, domain);
    case GeomAbs_BezierSurface:
        return spline_text(GeomConvert::SurfaceToBSplineSurface(surface), map, domain);
    default:
        const Handle(Geom_Surface) part =
            new Geom_RectangularTrimmedSurface(surface, domain.low[0], domain.high[0], domain.low[1], domain.high[1]);
        const GeomConvert_ApproxSurface approximate(part, 10 * approximation, GeomAbs_C1, GeomAbs_C1, 9, 9, 400, 1);
        if (!approximate.HasResult())
            throw std::runtime_error("its surface cannot be approximated");
        return spline_text(approximate.Surface(), map, domain);
    }
}

std::string trim_text(const Handle(Geom2d_Curve) & curve, double first, double last, const Domain &domain) {
    return curve_text(GeomAPI::To3d(curve, gp_Pln()), first, last, [&](const gp_Pnt &p) {
        const double u = (p.X() - domain.low[0]) / (domain.high[0] - domain.low[0]),
                     v = (p.Y() - domain.low[1]) / (domain.high[1] - domain.low[1]);
        return domain.swapped ? gp_Pnt(v, u, 0) : gp_Pnt(u, v, 0);
    });
}
