// STEP and IGES, judged by Open CASCADE: public files, and seeded solids that it makes and writes.
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepOffsetAPI_MakePipeShell.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Builder.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <IGESControl_Reader.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <fstream>
#include <gp_Circ.hxx>
#include <sstream>
#include <unistd.h>
#include <vector>

#include "tests/support.h"

namespace {

template <typename Reader> TopoDS_Shape read_with(const std::string &path) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    Reader reader;
    return reader.ReadFile(path.c_str()) == IFSelect_RetDone && reader.TransferRoots() ? reader.OneShape()
                                                                                       : TopoDS_Shape();
}

std::vector<double> points_on(const TopoDS_Shape &shape) {
    std::vector<double> points;
    uint64_t seed = 5;
    for (TopExp_Explorer each(shape, TopAbs_FACE); each.More(); each.Next()) {
        const TopoDS_Face &face = TopoDS::Face(each.Current());
        const BRepAdaptor_Surface surface(face);
        const BRepTopAdaptor_FClass2d inside(face, 1e-9);
        for (int k = 0; k < 60; k++) {
            const gp_Pnt2d at(between(&seed, surface.FirstUParameter(), surface.LastUParameter()),
                              between(&seed, surface.FirstVParameter(), surface.LastVParameter()));
            const gp_Pnt p = surface.Value(at.X(), at.Y());
            if (inside.Perform(at) == TopAbs_IN)
                points.insert(points.end(), {p.X(), p.Y(), p.Z()});
        }
    }
    return points;
}

// From the middles of a few triangles to the nearest face.
double farthest_from_faces(const mesh_arrays &m, const TopoDS_Shape &shape, double enough) {
    TopoDS_Compound faces;
    BRep_Builder().MakeCompound(faces);
    for (TopExp_Explorer each(shape, TopAbs_FACE); each.More(); each.Next())
        BRep_Builder().Add(faces, each.Current());
    BRepExtrema_DistShapeShape measure;
    measure.LoadS2(faces);
    double farthest = 0;
    for (size_t k = 0; k < m.triangle_count && farthest <= enough; k += 1 + m.triangle_count / 12) {
        gp_XYZ middle;
        for (size_t i = 0; i < 3; i++) {
            const float *p = m.vertices[m.indices[3 * k + i]].position;
            middle += gp_XYZ(p[0], p[1], p[2]) / 3;
        }
        measure.LoadS1(BRepBuilderAPI_MakeVertex(middle).Vertex());
        farthest = measure.Perform() ? std::max(farthest, measure.Value()) : farthest;
    }
    return farthest;
}

double diagonal_of_mesh(const mesh_arrays &m) {
    Bnd_Box box;
    for (const batten_vertex *v = m.vertices; v < m.vertices + m.vertex_count; v++)
        box.Add(gp_Pnt(v->position[0], v->position[1], v->position[2]));
    return std::sqrt(box.SquareExtent());
}

struct Measures {
    double area, volume; // 0 if unknown
    bool closed;
    TopoDS_Shape shape; // null if it is to be read from the file
};

void judge(const std::string &path, const Measures &exact) {
    batten_model *model = read_model(path.c_str());
    TopoDS_Shape shape = exact.shape;
    if (shape.IsNull())
        shape = path[path.rfind('.') + 1] == 'i' ? read_with<IGESControl_Reader>(path)
                                                 : read_with<STEPControl_Reader>(path);
    const std::vector<double> points = points_on(shape);
    const double diagonal = diagonal_of(model);
    assert_at_most(mesh_of(model, 0, 0)->facts.open_edges * exact.closed, 0);
    for (const double share : {1e-3, 1e-4}) {
        const meshed *m = mesh_of(model, share * diagonal, 0);
        const double allowed = m->info.tolerance + m->info.gap;
        assert_at_most(points_to_mesh(&m->arrays, points.data(), points.size() / 3) / allowed, 1);
        assert_at_most(m->facts.folded_area / m->facts.area, 1e-4);
        assert_near(diagonal_of_mesh(m->arrays) / diagonal, 1, 0.005 + 4 * allowed / diagonal);
        if (exact.closed)
            assert_at_most(m->facts.open_edges, 0);
        if (share < 1e-3 && exact.area > 0 && m->info.gap < 1e-3 * diagonal)
            assert_near(m->facts.area / exact.area, 1, 0.005);
        if (exact.closed && exact.volume > 0)
            assert_near(m->facts.volume, exact.volume, exact.area * m->info.tolerance);
        if (share == 1e-3)
            assert_at_most(farthest_from_faces(m->arrays, shape, allowed) / allowed, 1);
    }
    batten_model_destroy(model);
}

TEST(corpus) {
    std::ifstream table(corpus_path("reference.tsv"));
    int files = 0;
    for (std::string line, name; std::getline(table, line);) {
        double faces, loose, solids, diagonal;
        Measures exact = {};
        if (!(std::istringstream(line) >> name >> faces >> loose >> solids >> diagonal >> exact.area >> exact.volume))
            continue;
        exact.closed = loose == 0;
        judge(corpus_path(name.c_str()), exact);
        files++;
    }
    assert_at_most(27, files);
}

TEST(open_cascades_own_files) {
    const std::string folder = "/usr/share/opencascade/data/";
    if (access((folder + "step/screw.step").c_str(), R_OK))
        skip();
    for (const char *name : {"step/screw.step", "step/linkrods.step", "iges/hammer.iges", "iges/bearing.iges"})
        judge(folder + name, {0, 0, name[0] == 's', {}});
}

gp_Ax2 random_frame(uint64_t *seed) {
    const double x = between(seed, -4, 4), y = between(seed, -4, 4), z = between(seed, -4, 4), a = between(seed, 0, 7),
                 b = between(seed, -1, 1);
    return {gp_Pnt(x, y, z), next_random(seed) < 0.4 ? gp::DZ() : gp_Dir(cos(a), sin(a), b)};
}

TopoDS_Shape primitive(uint64_t *seed) {
    const gp_Ax2 frame = random_frame(seed);
    const double a = between(seed, 3, 8), b = between(seed, 4, 14), c = between(seed, 0.1, 0.6);
    switch (static_cast<int>(between(seed, 0, 5))) {
    case 0:
        return BRepPrimAPI_MakeBox(frame, 2 * a, b, 20 * c).Shape();
    case 1:
        return BRepPrimAPI_MakeCylinder(frame, a, b).Shape();
    case 2:
        return BRepPrimAPI_MakeSphere(frame, a).Shape();
    case 3:
        return BRepPrimAPI_MakeCone(frame, a, c < 0.3 ? 0 : a * c, b).Shape();
    default:
        return BRepPrimAPI_MakeTorus(frame, a, a * c).Shape();
    }
}

TopoDS_Shape booleans(uint64_t *seed) {
    TopoDS_Shape shape = primitive(seed);
    for (int k = 0; k < 3; k++) {
        const TopoDS_Shape other = primitive(seed);
        const double choice = next_random(seed);
        shape = choice < 0.5   ? BRepAlgoAPI_Cut(shape, other).Shape()
                : choice < 0.9 ? BRepAlgoAPI_Fuse(shape, other).Shape()
                               : BRepAlgoAPI_Common(shape, other).Shape();
    }
    return shape;
}

TopoDS_Shape fillets(uint64_t *seed) {
    const TopoDS_Shape box = BRepPrimAPI_MakeBox(gp_Pnt(-8, -7, -9), 16, 14, 8).Shape();
    const TopoDS_Shape shape =
        BRepAlgoAPI_Fuse(
            box,
            BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(0, 0, -5), gp_Dir(between(seed, 0, 0.4), 0.1, 1)), 3, 12).Shape())
            .Shape();
    BRepFilletAPI_MakeFillet fillet(shape);
    const double radius = between(seed, 0.02, 1.2);
    for (TopExp_Explorer edge(shape, TopAbs_EDGE); edge.More(); edge.Next())
        if (next_random(seed) < 0.6)
            fillet.Add(radius, TopoDS::Edge(edge.Current()));
    return fillet.Shape();
}

TopoDS_Wire wire_through(const std::vector<gp_Pnt> &points, bool closed) {
    Handle(TColgp_HArray1OfPnt) list = new TColgp_HArray1OfPnt(1, static_cast<int>(points.size()));
    for (int k = 0; k < list->Length(); k++)
        list->SetValue(k + 1, points[k]);
    GeomAPI_Interpolate curve(list, closed, 1e-9);
    curve.Perform();
    return BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve.Curve()));
}

TopoDS_Wire blob(uint64_t *seed, double x, double z) {
    std::vector<gp_Pnt> points(7);
    for (int k = 0; k < 7; k++) {
        const double radius = between(seed, 3, 6);
        points[k] = gp_Pnt(x + radius * cos(2 * M_PI * k / 7), radius * sin(2 * M_PI * k / 7), z);
    }
    return wire_through(points, true);
}

TopoDS_Shape swept(uint64_t *seed) {
    const double choice = next_random(seed);
    BRepOffsetAPI_ThruSections loft(true);
    for (int k = 0; k < 4; k++)
        loft.AddWire(blob(seed, 0, 5 * k - 7));
    const TopoDS_Face profile = BRepBuilderAPI_MakeFace(blob(seed, choice < 0.3 ? 9 : 0, -3));
    const TopoDS_Shape shape = choice < 0.3   ? BRepPrimAPI_MakeRevol(profile, gp::OY(), 20 * choice + 0.2).Shape()
                               : choice < 0.6 ? BRepPrimAPI_MakePrism(profile, gp_Vec(1, 2, 9)).Shape()
                                              : loft.Shape();
    return BRepAlgoAPI_Cut(shape, primitive(seed)).Shape();
}

// A thin tube along a tapering helix of five turns.
TopoDS_Shape helix(uint64_t *seed) {
    std::vector<gp_Pnt> points(81);
    const double taper = between(seed, 0.05, 0.2);
    for (int k = 0; k <= 80; k++)
        points[k] = gp_Pnt((20 - taper * k) * cos(M_PI * k / 8), (20 - taper * k) * sin(M_PI * k / 8), 0.4 * k);
    BRepOffsetAPI_MakePipeShell pipe(wire_through(points, false));
    pipe.SetMode(gp::DZ());
    pipe.Add(
        BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(points[0], gp::DY()), between(seed, 0.1, 0.6))))
            .Wire());
    pipe.Build();
    pipe.MakeSolid();
    return pipe.Shape();
}

bool write_solid(uint64_t seed, const std::string &path, Measures &exact) try {
    const uint64_t number = seed;
    TopoDS_Shape shape = number % 16 == 7  ? helix(&seed)
                         : number % 4 < 2  ? booleans(&seed)
                         : number % 4 == 2 ? fillets(&seed)
                                           : swept(&seed);
    if (number % 5 == 4)
        shape = BRepBuilderAPI_NurbsConvert(shape).Shape();
    STEPControl_Writer writer;
    Interface_Static::SetCVal("write.step.unit", number % 3 ? "MM" : "INCH");
    Interface_Static::SetIVal("write.surfacecurve.mode",
                              static_cast<int>(number / 4 % 2)); // many systems write no curves in (u, v)
    writer.Model(true);
    if (!TopExp_Explorer(shape, TopAbs_SOLID).More() || writer.Transfer(shape, STEPControl_AsIs) != IFSelect_RetDone ||
        writer.Write(path.c_str()) != IFSelect_RetDone)
        return false;

    // The solid is judged as it was made. Open CASCADE reads some of its own files back wrongly.
    GProp_GProps surface, solid;
    // It misjudges the area of an extrusion by some per cent, unless that is converted first.
    BRepGProp::SurfaceProperties(
        number % 4 == 3 && number % 5 != 4 ? BRepBuilderAPI_NurbsConvert(shape).Shape() : shape, surface, 1e-7);
    BRepGProp::VolumePropertiesGK(shape, solid, 1e-6, false, true);
    exact = {surface.Mass(), solid.Mass(), true, shape};
    return BRepCheck_Analyzer(shape).IsValid() && solid.Mass() > 0 && surface.Mass() > 0;
} catch (const Standard_Failure &) {
    return false; // Open CASCADE cannot make every such solid
}

TEST(seeded_solids) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    uint64_t made = 0;
    EACH_SEED(seed, 16) {
        const std::string path = scratch_path(("seed-" + std::to_string(seed) + ".step").c_str());
        Measures exact = {};
        if (write_solid(seed, path, exact) && ++made)
            judge(path, exact);
    }
    assert_at_most(end_seed(16) - first_seed(), 2 * made);
}

// Three reach farthest between the samples of their boxes, and one has an edge far below the tolerance.
TEST(awkward_solids) {
    for (const uint64_t seed : {595, 1003, 1244, 589, 8, 64, 113, 200, 349, 545, 2159}) {
        const std::string path = scratch_path("awkward.step");
        Measures exact = {};
        assert_true(write_solid(seed, path, exact));
        judge(path, exact);
    }
}

// The importer is the second reader, and loses a face no more silently than ours.
TEST(the_importer) {
    Measures exact = {};
    assert_true(write_solid(2, scratch_path("whole.step"), exact));
    batten_model_options options = {};
    options.size = sizeof options;
    options.hooks = logging;
    options.reader = BATTEN_READER_OCCT;
    const meshed *m = solid_of(batten_model_read(scratch_path("whole.step"), &options, &error), 0.002);
    assert_near(m->facts.volume, exact.volume, exact.area * m->info.tolerance);

    char *text = read_file(scratch_path("whole.step"), nullptr);
    std::string lost = text;
    text[strlen(text) / 2] = 0;
    assert_refused(batten_model_read(write_file("short.step", text), &options, &error), "short.step: ");
    assert_refused(batten_model_read(write_file("words.igs", "not a CAD file\n"), &options, &error), "words.igs: ");
    free(text);

    lost.replace(lost.rfind("ADVANCED_FACE"), 13, "UNHEARD_OF_XX");
    batten_model *model = batten_model_read(write_file("lost.step", lost.c_str()), &options, &error);
    assert_ok(model);
    assert_logged("warning: ");
    assert_near(any_mesh_of(model, 0, 0)->info.failed_faces, 1, 0);
    batten_model_destroy(model);
}

TEST(an_angle_pinches_nothing_along_a_degenerate_edge) {
    batten_model *model = read_model(corpus_path("step/cadexchanger_nacelle.stp"));
    for (const double share : {3e-4, 1e-4})
        assert_at_most(mesh_of(model, share * diagonal_of(model), 30)->facts.shared_edges, 0);
    batten_model_destroy(model);
}

} // namespace

RUN_TESTS(T(an_angle_pinches_nothing_along_a_degenerate_edge), T(corpus), T(open_cascades_own_files), T(seeded_solids),
          T(awkward_solids), T(the_importer))
