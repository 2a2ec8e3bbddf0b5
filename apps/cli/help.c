/* What --help prints. The manual page is made from it. */
#include "apps/cli/command.h"

static const char overview[] =
    "batten turns curved surfaces into watertight triangle meshes, within a tolerance.\n\n"
    "Usage:\n"
    "  batten mesh    INPUT... -o OUT.{stl,obj,ply,glb,3mf}     a mesh of a model or a CAD file\n"
    "  batten loft    SECTIONS... -o OUT.{stl,step,json,...}    a solid through sections\n"
    "  batten sweep   PROFILE PATH -o OUT.{stl,step,...}        a profile carried along a path\n"
    "  batten fit     POINTS -o OUT.{json,svg}                  a curve through or near points\n"
    "  batten check   INPUT [--fix -o OUT.json]                 look for unwanted inflections\n"
    "  batten eval    INPUT (--surface I | --curve I)           exact points and normals\n"
    "  batten view    INPUT                                     look at it and edit it in a window\n"
    "  batten render  INPUT -o OUT.png                          the same picture, with no display\n"
    "  batten convert INPUT -o OUT.{json,step}                  save it as a model file, or as STEP\n"
    "  batten info    INPUT                                     what is in it\n"
    "  batten devices                                           what batten can run on\n\n"
    "An INPUT is a model file (.json), STEP, IGES, free-form OBJ, geomdl JSON, Bezier patches\n"
    "(.bpt), or any table that `loft` reads.\n\n"
    "Examples:\n"
    "  batten mesh part.step -o part.stl --tolerance 0.01\n"
    "  batten loft \"NACA 2412\" --chord 200 --span 500 -o wing.stl\n"
    "  batten view examples/onion-dome.json\n\n"
    "`batten COMMAND --help` lists a command's options, and `batten --version` gives the version.\n"
    "Exit status: 0 done; 1 failed; 2 wrong usage; 3 done, with findings.\n";

#define MESH_OPTIONS                                                                                                   \
    "  -o, --output FILE  where to write; - is standard output, with --format\n"                                       \
    "  --format F         stl, obj, ply, glb or 3mf, in place of the extension\n"                                      \
    "  --tolerance T      the largest distance between mesh and surface, in model units;\n"                            \
    "                     default 1/1000 of the diagonal, with an angle of 30\n"                                       \
    "  --angle DEG        the largest angle between the normals of a triangle's corners\n"                             \
    "  --max-edge L       no edge is longer, and the triangles are well shaped and graded\n"                           \
    "  --grid NUxNV       in place of these: so many vertices on each surface, nothing joined\n"                       \
    "  --ascii            STL or PLY as text\n"                                                                        \
    "  --regions R        face, body, part or color: named solids in STL, groups in OBJ, a property in PLY\n"          \
    "  --edges            adds the model's edges, curves and wires as lines to GLB and OBJ\n"                          \
    "  --up AXIS          y or z (the default): which is up in the input, for GLB and 3MF\n"                           \
    "  --origin P         X,Y,Z or center: that point of the model becomes the mesh's origin\n"                        \
    "  --join D           sides closer than this are one edge; default 1e-6 of the diagonal\n"
#define TABLE_OPTIONS                                                                                                  \
    "  --columns LIST     what the columns are, as in section,x,-,z,y\n"                                               \
    "  --scale S|X,Y,Z    multiplies the coordinates\n"                                                                \
    "  --spacing S        uniform, chord, centripetal or projected\n"
#define WALL_OPTIONS                                                                                                   \
    "  --wall T           hollow, with a wall of this thickness inside the surface\n"                                  \
    "  --open E           first, last or both: the ends at which the cavity is open\n"
#define VIEW_OPTIONS                                                                                                   \
    "  --size WxH         default 1200x900\n"                                                                          \
    "  --shading S        lit, zebra, gaussian, mean or normals\n"                                                     \
    "  --show LIST        any of edges,axes,triangles,iso,net,combs,open,unproven,check; or none.\n"                   \
    "                     CAD files have edges by default\n"                                                           \
    "  --section PLANE    y cuts in the middle and y=20 there, on the side of the eye; +y and -y name\n"               \
    "                     the side that goes; A,B,C,D cuts away where Ax + By + Cz > D\n"                              \
    "  --explode F        draws the parts apart; 1 doubles their distances\n"                                          \
    "  --only PATTERN     only the subassemblies, parts and bodies whose names fit, with * and ?\n"                    \
    "  --exclude PATTERN  not those; both can be repeated\n"                                                           \
    "  --background C     white, black, grey, transparent, RRGGBB or RRGGBBAA\n"                                       \
    "  --from VIEW        iso, front, back, left, right, top, bottom, or AZIMUTH,ELEVATION\n"                          \
    "  --zoom Z           1 fits the model\n"                                                                          \
    "  --parallel         no perspective\n"                                                                            \
    "  --pixels E         the error on the screen; default 0.5\n"

static const struct {
    const char *usage, *options, *examples;
} pages[VERBS] = {
    [MESH] =
        {"INPUT... -o OUT.{stl,obj,ply,glb,3mf}\n\nMeshes a model within a tolerance. With -o DIR/, each input gets a "
         "file there.\nWithout -o, part.step gives part.stl, unless that exists.",
         MESH_OPTIONS "  --split            a file for each part, in its own frame, and tree.json, in the folder OUT\n"
                      "  --by B             what gets a file: part (the default), body, or level=N of the tree\n"
                      "  --only PATTERN     only the subassemblies, parts and bodies whose names fit, as in 'wheel*'\n"
                      "  --exclude PATTERN  not those; both can be repeated\n",
         "  batten mesh part.step -o part.stl --tolerance 0.01\n  batten mesh teapot.bpt --grid 64x64 -o "
         "teapot.ply\n  batten mesh *.step -o meshes/ --format glb\n"},
    [LOFT] =
        {"SECTIONS... -o OUT.{stl,obj,ply,glb,3mf,step,json}\n\nMakes a solid from tables of points, airfoils, wing "
         "stations or hull offsets, or a surface from\na matrix of heights, an ESRI grid or a Plot3D grid. The "
         "other commands read these "
         "too, with the\nsame options.",
         "  --method M         cubic, monotone (never overshoots), linear, overhauser, bezier or bspline\n"
         "  --degree N         of bspline\n"
         "  --rails FILE       curves along the loft that it passes through too\n"
         "  --start-tangent V  normal, or X,Y,Z: how the loft leaves its first section\n"
         "  --end-tangent V    the same at its last\n" WALL_OPTIONS
         "  --base T           makes heights a solid, with its bottom T under their lowest point\n"
         "  --chord C          of a wing that is made of airfoil files\n"
         "  --span S           of that wing, along Y; or the tip's radius, for a table of r/R\n"
         "  --cant             a wing's sections stand square to its span\n"
         "  --true-twist       interpolates the twist as an angle, which keeps the chord\n"
         "  --trailing-edge T  the least thickness of the trailing edge, for printing\n"
         "  --blades N         a propeller of so many, about Z\n"
         "  --mirror           adds the other half of a hull or a wing\n"
         "  --closed           a ring, from the last section back to the first\n"
         "  --no-caps          leaves the ends open\n"
         "  --no-align         keeps each section's start and direction, and so its twist\n"
         "  --sections S       open or closed, where the points leave it in doubt\n"
         "  --corner DEG       points that turn by more are corners; 180 for none\n"
         "  --layout L         points, airfoil, stations, offsets or heights\n" TABLE_OPTIONS MESH_OPTIONS,
         "  batten loft foil.dat --chord 200 --span 500 -o wing.stl\n  batten loft offsets.csv --mirror -o "
         "hull.glb\n  batten loft ring-*.csv --method monotone -o vase.json\n"},
    [SWEEP] = {"PROFILE PATH -o OUT.{stl,obj,ply,glb,3mf,step,json}\n\nCarries a profile (points in x and y, or an "
               "airfoil) along a path (points in x, y and z, or a\nmodel's curve), by its origin and square to it. "
               "Corners are mitred.",
               "  --closed           a ring, from the path's last point back to its first\n"
               "  --twist DEG        turns the profile evenly along the path\n"
               "  --end-scale S      scales it evenly, to this factor at the end\n" WALL_OPTIONS
               "  --method M         through the path's points, as for loft; linear makes each a corner\n"
               "  --degree N         of bspline\n"
               "  --corner DEG       points that turn by more are corners; 180 for none\n"
               "  --chord C          of an airfoil\n"
               "  --trailing-edge T  the least thickness of its trailing edge\n"
               "  --layout L         of the profile: points or airfoil\n"
               "  --sections S       open or closed, where the profile's points leave it in doubt\n"
               "  --no-caps          leaves the ends open\n" TABLE_OPTIONS MESH_OPTIONS,
               "  batten sweep examples/wire.csv examples/helix.csv -o spring.stl\n"
               "  batten sweep circle.csv run.csv --wall 2 --open both -o pipe.step\n"},
    [FIT] = {"POINTS -o OUT.{json,svg}\n\nFits a curve to a table of points, and saves it or draws it.",
             "  -o, --output FILE  where to write; - is standard output, with --format json or svg\n"
             "  --method M         fit (the default), linear, bezier, overhauser, cubic, bspline, lagrange,\n"
             "                     hermite or monotone; all but fit pass through every point\n"
             "  --interpolate      makes fit pass through them too\n"
             "  --degree N         of fit, bspline or lagrange\n"
             "  --closed           joins the last point to the first\n" TABLE_OPTIONS,
             "  batten fit points.csv -o curve.svg\n  batten fit points.csv --method cubic -o curve.json\n"},
    [CHECK] = {"INPUT [--fix -o OUT.json]\n\nSays of each curve and surface: proven, clean or oscillates. Exit status "
               "3 if any oscillates.",
               "  --fix              inserts rows to end the oscillation, and says how far the shape moved\n  -o, "
               "--output FILE  where to write the repaired model\n",
               "  batten check examples/oscillating.json --fix -o fair.json\n"},
    [EVAL] = {"INPUT (--surface I | --curve I | --solid I)\n\nReads parameters from 0 to 1 on standard input, and "
              "prints a line for each, in double precision.",
              "  --surface I        reads u v; prints x y z nx ny nz. Indices start at 0\n  --curve I          reads "
              "t; prints x y z dx dy dz\n  --solid I          reads u v w; prints x y z\n",
              "  echo 0.5 0.25 | batten eval examples/onion-dome.json --surface 0\n"},
    [VIEW] = {"[INPUT...]\n\nOpens a window, where a file can also be dropped. Its panel lists the keys.\nThe model "
              "reloads when its file changes.",
              VIEW_OPTIONS "  --shaders DIR      takes the shaders from there, and reloads them when they change\n  "
                           "--tolerance T      for the mesh that it exports, as is --angle\n",
              "  batten view part.step --shading zebra\n"},
    [RENDER] = {"INPUT... -o OUT.png\n\nDraws the viewer's picture, with no display. With -o DIR/, each input gets a "
                "picture there.",
                "  -o, --output FILE  where to write; - is standard output\n" VIEW_OPTIONS
                "  --tolerance T      at which faces count as unproven\n",
                "  batten render examples/bowl.json -o bowl.png --shading gaussian --show iso\n"
                "  batten render *.step -o thumbnails/ --size 256x256 --background transparent\n"},
    [CONVERT] = {"INPUT -o OUT.{json,step}\n\nSaves any input as a model file, or as STEP.",
                 "  -o, --output FILE  where to write; - is standard output\n",
                 "  batten convert part.step -o part.json\n  batten convert examples/onion-dome.json -o dome.step\n"},
    [INFO] = {"INPUT\n\nLists a model's assembly tree, units, size, curves, surfaces, solids, parts and bodies,\nwith "
              "their exact area, volume, centre of mass and inertia.",
              "", "  batten info part.step --json\n"},
    [DEVICES] = {"\n\nLists the CPU path and the Vulkan devices, with their numbers for --device.", "",
                 "  batten devices\n"}};

void print_help(FILE *to, int which) {
    if (which >= VERBS) {
        fputs(overview, to);
        return;
    }
    fprintf(
        to,
        "Usage: batten %s %s\n\nOptions:\n%s%s%s%s%s"
        "  --threads N        default: every core\n  --json             prints the result as one object on "
        "standard output\n"
        "  -q, --quiet        prints only warnings and errors\n\nExamples:\n%s",
        verb_names[which], pages[which].usage, pages[which].options,
        which == DEVICES
            ? ""
            : "  --units U          um, mm, cm, m, km, in or ft, for a file that states none; default mm\n",
        which == DEVICES || which == FIT || which == LOFT || which == SWEEP
            ? ""
            : "  --reader R         of STEP and IGES: own, occt (the optional importer), or auto, which tries both\n",
        which == MESH || which == LOFT || which == SWEEP || which == VIEW || which == RENDER
            ? "  --device D         auto, cpu, vulkan, or a number from `batten devices`\n"
            : "",
        which == DEVICES || which == VIEW ? "" : "  --strict           any warning gives exit status 3\n",
        pages[which].examples);
}
