/* The limits that docs/limits.md states. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    MAX_DEGREE = 32,
    MAX_WIDTH = 256,         /* basis functions that act on one span of a loft */
    MAX_POINTS = 20000000,   /* in one curve or surface */
    MAX_COPIES = 10000,      /* of one surface */
    MAX_HOLES = 100,         /* in one section */
    MAX_WAVES = 10000,       /* on one guide */
    MAX_PATCHES = 20000000,  /* in one mesh */
    MAX_GRID_SIDE = 1000000, /* vertices */
    MAX_TRIANGLES = 2000000000,
    MAX_REGIONS = 2000000, /* in one file */
    MAX_THREADS = 1024,
    MAX_FILE_VALUES = 20000000, /* numbers, words and lists */
    MAX_FILE_BYTES = 256 << 20,
    MAX_UNPACKED_BYTES = 0x7fff0000, /* of an archive */
    MAX_UNPACKING = 100,             /* times its own size, past the first MiB */
    MAX_NODES = 1000000,             /* of an assembly's tree */
    MAX_ASSEMBLY_DEPTH = 200,
    MAX_REFERENCED_FILES = 10000, /* of one assembly */
    MAX_FINDINGS = 10000,         /* of reading one; more are only counted */
    MAX_GEOMETRY_DEPTH = 32,      /* of a CAD file's curves, surfaces and shells within each other */
    MAX_GEOMETRY_VISITS = 200000  /* to them, for one face; and its edges */
};
#define MAX_CAD_FILE_BYTES ((size_t)1 << (sizeof(size_t) > 4 ? 32 : 30)) /* less in WebAssembly */
#define MAX_COORDINATE 1e15
#define MAX_WEIGHT_RATIO 1e12

#endif
