// Open CASCADE: D1 through its span cache, BRepMesh, and ThruSections.
#include "apps/bench/bench.h"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepOffsetAPI_MakePipeShell.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <BSplCLib.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <IGESControl_Reader.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD_Parallel.hxx>
#include <OSD_ThreadPool.hxx>
#include <Poly_Triangulation.hxx>
#include <STEPControl_Reader.hxx>
#include <Standard_Version.hxx>
#include <TColStd_Array1OfInteger.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <TColStd_HArray1OfReal.hxx>
#include <TColgp_Array1OfPnt.hxx>
#include <TColgp_Array2OfPnt.hxx>
#include <TColgp_HArray1OfPnt.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Wire.hxx>
#include <algorithm>
#include <cstring>
#include <gp_Circ.hxx>
#include <omp.h>
#include <vector>

namespace {

gp_Pnt point_at(const double *points, size_t k) {
    return {points[3 * k], points[3 * k + 1], points[3 * k + 2]};
}

Handle(Geom_Surface) surface_of(const batten_surface &s) {
    const int count[2] = {static_cast<int>(s.count[0]), static_cast<int>(s.count[1])};
    TColgp_Array2OfPnt poles(1, count[0], 1, count[1]);
    TColStd_Array2OfReal weights(1, count[0], 1, count[1]);
    for (int k = 0; k < count[0] * count[1]; k++) {
        poles(k / count[1] + 1, k % count[1] + 1) = point_at(s.points, k);
        weights(k / count[1] + 1, k % count[1] + 1) = s.weights ? s.weights[k] : 1;
    }
    TColStd_Array1OfReal knots[2];
    TColStd_Array1OfInteger times[2];
    for (int d = 0; d < 2; d++) {
        TColStd_Array1OfReal flat(1, count[d] + s.degree[d] + 1);
        for (int k = 0; k < flat.Length(); k++)
            flat(k + 1) = s.knots[d]
                              ? s.knots[d][k] / s.knots[d][count[d]]
                              : std::clamp(static_cast<double>(k - s.degree[d]) / (count[d] - s.degree[d]), 0.0, 1.0);
        knots[d].Resize(1, BSplCLib::KnotsLength(flat), false);
        times[d].Resize(1, knots[d].Length(), false);
        BSplCLib::Knots(flat, knots[d], times[d]);
    }
    return new Geom_BSplineSurface(poles, weights, knots[0], knots[1], times[0], times[1], s.degree[0], s.degree[1]);
}

struct State {
    std::vector<Handle(Geom_Surface)> surfaces;
    int grid;
    bool revolved;
};

void *start(const nets *n, int grid) {
    auto *s = new State{{}, grid, n->revolved};
    TColgp_Array1OfPnt profile(1, n->degree + 1);
    for (int k = 0; k <= n->degree; k++)
        profile(k + 1) = point_at(n->points, k);
    for (size_t k = 0; k < n->count; k++)
        s->surfaces.push_back(n->revolved ? new Geom_SurfaceOfRevolution(new Geom_BezierCurve(profile), gp::OZ())
                                          : surface_of(surface_of_net(n, k)));
    return s;
}

// In tiles, so that the cache of one span serves many points.
void run(void *state, batten_vertex *out) {
    constexpr size_t tile = 64;
    const State &s = *static_cast<State *>(state);
    const size_t grid = s.grid, tiles = (grid + tile - 1) / tile;
    const double step = 1.0 / (s.grid - 1);
#pragma omp parallel for schedule(static)
    for (size_t k = 0; k < s.surfaces.size() * tiles * tiles; k++) {
        const size_t top = k / tiles % tiles * tile, left = k % tiles * tile, index = k / tiles / tiles;
        const GeomAdaptor_Surface surface(s.surfaces[index]);
        gp_Pnt p;
        gp_Vec a, b;
        for (size_t i = top; i < std::min(top + tile, grid); i++)
            for (size_t j = left; j < std::min(left + tile, grid); j++) {
                const double u = static_cast<double>(i) * step, v = static_cast<double>(j) * step;
                s.revolved ? surface.D1(2 * M_PI * v, u, p, b, a) : surface.D1(u, v, p, a, b);
                const gp_XYZ n = a.XYZ().Crossed(b.XYZ());
                const double scale = 1 / n.Modulus();
                out[(index * grid + i) * grid + j] = {
                    {static_cast<float>(p.X()), static_cast<float>(p.Y()), static_cast<float>(p.Z())},
                    {static_cast<float>(n.X() * scale), static_cast<float>(n.Y() * scale),
                     static_cast<float>(n.Z() * scale)}};
            }
    }
}

template <typename T> T *copy_of(const std::vector<T> &items) {
    return static_cast<T *>(std::memcpy(bench_memory(items.size(), sizeof(T)), items.data(), items.size() * sizeof(T)));
}

mesh_arrays arrays_of(const TopoDS_Shape &shape) {
    std::vector<batten_vertex> vertices;
    std::vector<batten_source> sources;
    std::vector<uint32_t> indices;
    uint32_t number = 0;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next(), number++) {
        TopLoc_Location place;
        const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(TopoDS::Face(face.Current()), place);
        for (int k = 0; mesh && k < 3 * mesh->NbTriangles(); k++)
            indices.push_back(
                vertices.size() +
                mesh->Triangle(k / 3 + 1)(face.Current().Orientation() == TopAbs_REVERSED ? 3 - k % 3 : 1 + k % 3) - 1);
        for (int k = 1; mesh && k <= mesh->NbNodes(); k++) {
            const gp_Pnt p = mesh->Node(k).Transformed(place);
            vertices.push_back(
                {{static_cast<float>(p.X()), static_cast<float>(p.Y()), static_cast<float>(p.Z())}, {0, 0, 1}});
            sources.push_back(
                {static_cast<float>(mesh->UVNode(k).X()), static_cast<float>(mesh->UVNode(k).Y()), number});
        }
    }
    return {copy_of(vertices), copy_of(sources), copy_of(indices), vertices.size(), indices.size() / 3};
}

peer_mesh mesh_shape(const TopoDS_Shape &shape, double tolerance) {
    OSD_Parallel::SetUseOcctThreads(true);
    OSD_ThreadPool::DefaultPool()->Init(bench.threads);
    peer_mesh result = {0, 0, INFINITY, {}};
    const double begin = omp_get_wtime();
    for (int round = 0; round < 20 && omp_get_wtime() - begin < (round && bench.quick ? 0 : 1); round++) {
        BRepTools::Clean(shape);
        const double start_time = omp_get_wtime();
        const BRepMesh_IncrementalMesh mesher(shape, tolerance, false, BENCH_ANGLE, true);
        result.seconds = std::min(result.seconds, omp_get_wtime() - start_time);
    }
    result.arrays = arrays_of(shape);
    return result;
}

template <typename Reader> TopoDS_Shape read_with(const char *path) {
    Reader reader;
    Message::DefaultMessenger()->ChangePrinters().Clear();
    return reader.ReadFile(path) == IFSelect_RetDone && reader.TransferRoots() ? reader.OneShape() : TopoDS_Shape();
}

} // namespace

const int occt_version[3] = {OCC_VERSION_MAJOR, OCC_VERSION_MINOR, OCC_VERSION_MAINTENANCE};

const grid_peer occt_peer = {"occt", "occt-from-points", start, run,
                             [](void *state) { delete static_cast<State *>(state); }};

peer_mesh occt_mesh_model(const batten_model *model, double tolerance) {
    BRepBuilderAPI_Sewing sewing;
    std::vector<Handle(Geom_Surface)> surfaces(batten_model_count(model, BATTEN_SURFACES));
    for (size_t k = 0; k < surfaces.size(); k++)
        sewing.Add(BRepBuilderAPI_MakeFace(surfaces[k] = surface_of(*batten_model_surface(model, k)), 1e-7).Face());
    sewing.Perform();
    const peer_mesh result = mesh_shape(sewing.SewedShape(), tolerance);
    std::vector<uint32_t> numbers; // sewing reorders the faces
    for (TopExp_Explorer face(sewing.SewedShape(), TopAbs_FACE); face.More(); face.Next())
        numbers.push_back(
            std::find(surfaces.begin(), surfaces.end(), BRep_Tool::Surface(TopoDS::Face(face.Current()))) -
            surfaces.begin());
    for (size_t k = 0; k < result.arrays.vertex_count; k++)
        result.arrays.sources[k].face = numbers[result.arrays.sources[k].face];
    return result;
}

peer_mesh occt_mesh_file(const char *path, double tolerance) {
    // The first reading warms the process up.
    TopoDS_Shape shape;
    double read_seconds = INFINITY;
    for (int round = 0; round < (bench.quick ? 1 : 2); round++) {
        shape.Nullify();
        const double start_time = omp_get_wtime();
        shape = std::strrchr(path, '.')[1] == 'i' ? read_with<IGESControl_Reader>(path)
                                                  : read_with<STEPControl_Reader>(path);
        read_seconds = std::min(read_seconds, omp_get_wtime() - start_time);
    }
    peer_mesh result = mesh_shape(shape, tolerance);
    result.read_seconds = read_seconds;
    return result;
}

peer_mesh occt_mesh_loft(const double *points, size_t sections, size_t each, double tolerance) {
    const double start_time = omp_get_wtime();
    BRepOffsetAPI_ThruSections loft(true);
    loft.CheckCompatibility(false);
    Handle(TColStd_HArray1OfReal) parameters =
        new TColStd_HArray1OfReal(1, static_cast<int>(each) + 1); // shared, which is its fast case
    for (int j = 0; j < parameters->Length(); j++)
        parameters->SetValue(j + 1, j);
    for (size_t i = 0; i < sections; i++) {
        Handle(TColgp_HArray1OfPnt) ring = new TColgp_HArray1OfPnt(1, static_cast<int>(each));
        for (int j = 0; j < ring->Length(); j++)
            ring->SetValue(j + 1, point_at(points, i * each + j));
        GeomAPI_Interpolate curve(ring, parameters, true, 1e-9);
        curve.Perform();
        loft.AddWire(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve.Curve())));
    }
    const TopoDS_Shape shape = loft.Shape();
    const double build_seconds = omp_get_wtime() - start_time;
    peer_mesh result = mesh_shape(shape, tolerance);
    result.build_seconds = build_seconds;
    return result;
}

peer_mesh occt_mesh_pipe(const double *points, size_t count, double radius, double tolerance) {
    const double start_time = omp_get_wtime();
    Handle(TColgp_HArray1OfPnt) through = new TColgp_HArray1OfPnt(1, static_cast<int>(count));
    for (int j = 0; j < through->Length(); j++)
        through->SetValue(j + 1, point_at(points, j));
    GeomAPI_Interpolate path(through, false, 1e-9);
    path.Perform();

    gp_Pnt start;
    gp_Vec tangent;
    path.Curve()->D1(path.Curve()->FirstParameter(), start, tangent);
    const TopoDS_Wire circle =
        BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(start, tangent), radius)));

    // In Frenet's frame: its default frame fails on this path, and a fixed binormal is slower.
    BRepOffsetAPI_MakePipeShell pipe(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(path.Curve())));
    pipe.SetTolerance(tolerance / 20, tolerance / 20);
    pipe.SetMode(true);
    pipe.Add(circle);
    pipe.Build();
    pipe.MakeSolid();
    const TopoDS_Shape shape = pipe.Shape();
    const double build_seconds = omp_get_wtime() - start_time;

    peer_mesh result = mesh_shape(shape, tolerance);
    result.build_seconds = build_seconds;
    return result;
}
