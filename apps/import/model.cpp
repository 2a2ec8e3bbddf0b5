// Parts, faces and loops, as a model file.
#include "geometry.hpp"
#include "import.hpp"

#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>
#include <algorithm>
#include <stdexcept>

namespace {

std::string string_text(const std::string &text) {
    std::string quoted = "\"";
    for (const char c : text)
        quoted += c == '"' || c == '\\' ? std::string{'\\', c}
                                        : std::string(1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
    return quoted + "\"";
}

struct Use {
    TopoDS_Edge edge;
    Handle(Geom2d_Curve) curve;
    double first, last;
    gp_Pnt2d start, end; // as the loop runs, in shares of the face's bounds
};

std::vector<Use> uses_of(const TopoDS_Shape &wire, const TopoDS_Face &face, const Domain &bounds) {
    std::vector<Use> uses;
    for (TopoDS_Iterator member(wire); member.More(); member.Next()) {
        Use use = {TopoDS::Edge(member.Value()), {}, 0, 0, {}, {}};
        if (use.edge.Orientation() != TopAbs_FORWARD && use.edge.Orientation() != TopAbs_REVERSED)
            continue;
        use.curve = BRep_Tool::CurveOnSurface(use.edge, face, use.first, use.last);
        if (!use.curve)
            throw std::runtime_error("one of its edges does not lie on it");
        const auto at = [&](double t) {
            return gp_Pnt2d(use.curve->Value(t).X() / (bounds.high[0] - bounds.low[0]),
                            use.curve->Value(t).Y() / (bounds.high[1] - bounds.low[1]));
        };
        use.start = at(use.edge.Orientation() == TopAbs_FORWARD ? use.first : use.last);
        use.end = at(use.edge.Orientation() == TopAbs_FORWARD ? use.last : use.first);
        if (use.last - use.first > 1e-13)
            uses.push_back(use);
    }
    return uses;
}

// A wire need not list its edges in order. At a vertex that several leave, the nearest in (u, v) comes next.
void put_in_order(std::vector<Use> &uses) {
    for (size_t i = 1; i < uses.size(); i++) {
        const TopoDS_Vertex joint = TopExp::LastVertex(uses[i - 1].edge, true);
        const auto cost = [&](const Use &use) {
            return use.start.Distance(uses[i - 1].end) + (TopExp::FirstVertex(use.edge, true).IsSame(joint) ? 0 : 0.1);
        };
        size_t best = i;
        for (size_t k = i + 1; k < uses.size() && cost(uses[best]) > 1e-6; k++)
            best = cost(uses[k]) < cost(uses[best]) - 1e-6 ? k : best;
        std::rotate(uses.begin() + static_cast<ptrdiff_t>(i), uses.begin() + static_cast<ptrdiff_t>(best),
                    uses.begin() + static_cast<ptrdiff_t>(best) + 1);
    }
}

struct Edges {
    TopTools_IndexedMapOfShape numbers;
    int before = 0; // of the groups before this one
};

std::string loops_text(const TopoDS_Face &face, const Domain &bounds, const Domain &domain, Edges &edges) {
    std::string text;
    for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next()) {
        std::vector<Use> uses = uses_of(wire.Current(), face, bounds);
        put_in_order(uses);
        for (const Use &use : uses) {
            text += &use != &uses.front() ? ",{" : text.empty() ? ",\"loops\":[[{" : "],[{";
            text += BRep_Tool::Degenerated(use.edge)
                        ? "\"pole\":true"
                        : "\"edge\":" + std::to_string(edges.before + edges.numbers.Add(use.edge));
            text += use.edge.Orientation() == TopAbs_REVERSED ? R"(,"reversed":true,"curve":)" : ",\"curve\":";
            text += trim_text(use.curve, use.first, use.last, domain) + "}";
        }
    }
    return text.empty() ? text : text + "]]";
}

std::string face_text(const Face &face, const gp_Trsf &stretch, Edges &edges) {
    const TopoDS_Face forward = TopoDS::Face(face.shape.Oriented(TopAbs_FORWARD));
    TopLoc_Location location;
    const Handle(Geom_Surface) surface = BRep_Tool::Surface(forward, location);
    if (!surface)
        throw std::runtime_error("it has no surface");
    Domain bounds = {};
    BRepTools::UVBounds(forward, bounds.low[0], bounds.high[0], bounds.low[1], bounds.high[1]);
    if (!(bounds.high[0] - bounds.low[0] > 1e-12 && bounds.high[1] - bounds.low[1] > 1e-12))
        throw std::runtime_error("it has no area");
    Domain domain = bounds;
    const gp_Trsf place = stretch * location.Transformation();
    std::string text = surface_text(surface, place, domain);
    if (((face.shape.Orientation() == TopAbs_REVERSED) != domain.swapped) != place.IsNegative())
        text += ",\"flip\":true";
    if (!face.name.empty())
        text += ",\"name\":" + string_text(face.name);
    double rgb[3];
    if (face.color)
        face.color->Values(rgb[0], rgb[1], rgb[2], Quantity_TOC_sRGB);
    for (int k = 0; face.color && k < 3; k++)
        text += (k ? "," : ",\"color\":[") + number_text(std::round(std::clamp(rgb[k], 0.0, 1.0) * 1e4) / 1e4) +
                (k == 2 ? "]" : "");
    return text + loops_text(forward, bounds, domain, edges);
}

std::string part_text(const Part &part, double scale) {
    std::string text = part.name.empty() ? "{" : "{\"name\":" + string_text(part.name) + ",";
    for (const gp_Trsf &place : part.placements) {
        text += &place == &part.placements.front() ? "\"placements\":[[" : "],[";
        for (int k = 0; k < 12; k++)
            text += (k ? "," : "") + number_text(place.Value(k / 4 + 1, k % 4 + 1) / (k % 4 < 3 ? scale : 1));
    }
    return text + "]]}";
}

} // namespace

std::string model_text(Import &import) {
    std::string parts, surfaces;
    Edges edges;
    size_t part_count = 0, face_count = 0;
    for (const Part &part : import.parts) {
        gp_Trsf stretch; // a placement may not stretch, so the faces themselves are stretched
        stretch.SetScaleFactor(std::abs(part.placements[0].ScaleFactor()));
        const bool plain = part.name.empty() && part.placements.size() == 1 && part.placements[0].Form() == gp_Identity;
        const std::string member = plain ? "" : ",\"part\":" + std::to_string(part_count++);
        if (!plain)
            parts += (parts.empty() ? "" : ",\n") + part_text(part, stretch.ScaleFactor());
        for (const std::vector<Face> &group : part.groups) {
            for (const Face &face : group) {
                const std::string lost = "-face " + std::to_string(++face_count) +
                                         (part.name.empty() ? "" : " of " + string_text(part.name)) +
                                         " could not be read: ";
                try {
                    surfaces += (surfaces.empty() ? "{" : ",\n{") + face_text(face, stretch, edges) + member + "}";
                } catch (const Standard_Failure &failure) {
                    import.messages += lost + failure.DynamicType()->Name() + "\n";
                } catch (const std::runtime_error &failure) {
                    import.messages += lost + failure.what() + "\n";
                }
            }
            edges.before += edges.numbers.Extent();
            edges.numbers.Clear();
        }
    }
    return R"({"batten":1,"units":"mm","parts":[)" + parts + "],\n\"surfaces\":[" + surfaces + "]}\n";
}
