"""The structs of include/batten, as far as this package uses them. One that starts with its size may stop early."""

import ctypes
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from typing import Any

LOG = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)
SUPPLY = ctypes.CFUNCTYPE(c_bool, c_void_p, c_char_p, POINTER(c_char_p), POINTER(c_size_t))
RECEIVE = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_size_t)


def _fields(*groups: tuple[str, Any]) -> list[tuple[str, Any]]:
    return [(name, kind) for names, kind in groups for name in names.split()]


class ErrorRecord(ctypes.Structure):
    _fields_ = _fields(("status", c_int), ("message", c_char * 1020))


class Sized(ctypes.Structure):
    _fields_ = _fields(("size", c_size_t))

    def __init__(self, **values: object) -> None:
        super().__init__(ctypes.sizeof(self), **values)


class Hooks(Sized):
    _fields_ = _fields(("user reallocate", c_void_p), ("log", LOG))


class Interpolation(Sized):
    _fields_ = _fields(
        ("method spacing", c_int),
        ("parameters", c_void_p),
        ("parameter_count", c_size_t),
        ("degree", c_int),
        ("closed", c_bool),
        ("start_tangent end_tangent", POINTER(c_double)),
    )


class Curve(Sized):
    _fields_ = _fields(
        ("type", c_int),
        ("name", c_char_p),
        ("points", c_void_p),
        ("count", c_size_t),
        ("degree", c_int),
        ("weights knots", c_void_p),
        ("knot_count", c_size_t),
        ("uniform closed", c_bool),
        ("interpolation", POINTER(Interpolation)),
    )


class Surface(Sized):
    _fields_ = _fields(
        ("type", c_int),
        ("name", c_char_p),
        ("points", c_void_p),
        ("count", c_size_t * 2),
        ("degree", c_int * 2),
        ("weights", c_void_p),
        ("knots", c_void_p * 2),
        ("knot_count", c_size_t * 2),
        ("uniform closed", c_bool * 2),
        ("u v", POINTER(Interpolation)),
        ("guides", c_void_p),
        ("guide_count", c_size_t),
        ("center axis", c_double * 3),
        ("angles", c_double * 2),
        ("flip caps", c_bool),
        ("copies", c_double * 7),
        ("trims", c_void_p),
        ("trim_count", c_size_t),
        ("color", POINTER(c_double)),
        ("part", c_size_t),
        ("transparency", c_double),
        ("inside", c_bool),
    )


class Part(Sized):
    _fields_ = _fields(("name", c_char_p), ("placements", POINTER(c_double)), ("placement_count", c_size_t))


class Node(Sized):
    _fields_ = _fields(("name", c_char_p), ("parent", c_size_t), ("transform", POINTER(c_double)), ("part", c_size_t))


class ModelOptions(Sized):
    _fields_ = _fields(
        ("hooks", POINTER(Hooks)),
        ("units", c_char_p),
        ("join", c_double),
        ("threads unused reader unused_too", c_int),
        ("supply", SUPPLY),
        ("supply_user", c_void_p),
    )


class LoftOptions(Sized):
    _fields_ = _fields(
        ("name", c_char_p),
        ("generatrix", POINTER(Interpolation)),
        ("sections", c_int),
        ("corner", c_double),
        ("no_align no_caps mirror", c_bool),
        ("rails", POINTER(POINTER(Curve))),
        ("rail_count", c_size_t),
        ("wall", c_double),
        ("open square", c_int),
    )


class SweepOptions(Sized):
    _fields_ = _fields(
        ("name", c_char_p),
        ("path", POINTER(Interpolation)),
        ("corner twist end_scale wall", c_double),
        ("open profile", c_int),
        ("no_caps", c_bool),
    )


class TableOptions(Sized):
    _fields_ = _fields(
        ("layout", c_int),
        ("columns", c_char_p),
        ("scale", c_double * 3),
        ("chord span trailing_edge", c_double),
        ("blades", c_int),
        ("cant true_twist", c_bool),
        ("rails", c_char_p),
        ("base", c_double),
    )


class EngineOptions(Sized):
    _fields_ = _fields(("hooks", POINTER(Hooks)), ("backend device threads", c_int))


class MeshOptions(Sized):
    _fields_ = _fields(
        ("tolerance angle", c_double),
        ("grid", c_size_t * 2),
        ("max_edge", c_double),
        ("only", c_char_p),
        ("include exclude", POINTER(c_char_p)),
        ("include_count exclude_count", c_size_t),
        ("origin", POINTER(c_double)),
        ("keep_precision", c_bool),
    )


class WriteOptions(Sized):
    _fields_ = _fields(
        ("format", c_char_p),
        ("ascii", c_bool),
        ("unused", c_char * 7),
        ("regions up", c_int),
        ("edges split", c_bool),
        ("reserved", c_char * 6),
        ("split_by split_level", c_int),
    )


class PartInfo(Sized):
    _fields_ = _fields(
        ("vertices triangles lines boundary_edges", c_uint64),
        ("area volume", c_double),
        ("center", c_double * 3),
        ("inertia", c_double * 9),
    )


class PartArrays(Sized):
    _fields_ = _fields(("vertices indices surfaces lines", c_void_p))


class View(Sized):
    _fields_ = _fields(("target", c_double * 3), ("azimuth elevation height distance", c_double))


class Info(Sized):
    _fields_ = _fields(
        ("vertices triangles boundary_edges failed_faces", c_uint64),
        ("tolerance gap area volume", c_double),
        ("backend", c_int),
        ("device", c_char_p),
        ("start_seconds plan_seconds evaluate_seconds write_seconds", c_double),
        ("unproven_faces nonmanifold_edges", c_uint64),
        ("proven_distance", c_double),
        ("part_vertices part_triangles placements uploaded_bytes miswound_edges bodies faults", c_uint64),
        ("origin", c_double * 3),
    )


class Diagnostic(Sized):
    _fields_ = _fields(
        ("kind", c_char_p),
        ("is_fault", c_bool),
        ("part body", c_char_p),
        ("surface", c_size_t),
        ("file", c_char_p),
        ("line", c_size_t),
        ("entity", c_uint64),
        ("distance", c_double),
        ("cause message", c_char_p),
    )


class BodyInfo(Sized):
    _fields_ = _fields(
        ("name", c_char_p),
        ("type", c_int),
        ("part", c_size_t),
        ("material", c_char_p),
        ("density", c_double),
        ("shells voids first_face face_count first_edge edge_count", c_size_t),
    )


class Loop(ctypes.Structure):
    _fields_ = _fields(("edges", POINTER(c_size_t)), ("reversed", POINTER(c_bool)), ("count", c_size_t))


class FaceInfo(Sized):
    _fields_ = _fields(
        ("name", c_char_p),
        ("kind", c_int),
        ("body shell surface", c_size_t),
        ("is_cap lines_void is_concave", c_bool),
        ("origin axis", c_double * 3),
        ("radius tube_radius half_angle", c_double),
        ("loops", POINTER(Loop)),
        ("loop_count", c_size_t),
        ("neighbours", POINTER(c_size_t)),
        ("neighbour_count", c_size_t),
    )


class EdgeInfo(Sized):
    _fields_ = _fields(
        ("body", c_size_t), ("vertices", c_size_t * 2), ("faces", POINTER(c_size_t)), ("face_count", c_size_t)
    )


class EdgeCurve(Sized):
    _fields_ = _fields(("kind", c_int), ("length", c_double), ("origin axis", c_double * 3), ("radius", c_double))


class Measures(Sized):
    _fields_ = _fields(
        ("is_closed", c_bool),
        ("area volume mass", c_double),
        ("center", c_double * 3),
        ("inertia", c_double * 9),
        ("mass_center", c_double * 3),
        ("mass_inertia", c_double * 9),
    )
