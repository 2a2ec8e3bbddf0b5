// The importer: Open CASCADE reads and sews a file, and its faces are printed as a batten model.
#ifndef APPS_IMPORT_IMPORT_HPP
#define APPS_IMPORT_IMPORT_HPP

#include <Quantity_Color.hxx>
#include <TopoDS_Face.hxx>
#include <gp_Trsf.hxx>
#include <optional>
#include <string>
#include <vector>

struct Face {
    TopoDS_Face shape;
    std::optional<Quantity_Color> color;
    std::string name;
};

// Faces share edges only within a group: a solid, or all that were sewn together.
struct Part {
    std::string name;
    std::vector<std::vector<Face>> groups;
    std::vector<gp_Trsf> placements;
};

struct Import {
    std::vector<Part> parts;
    std::string messages; // lines, as formats/importer.c reads them
};

// In millimetres. Throws std::runtime_error with the cause.
Import read_file(const std::string &path);
// Adds to the messages a line for each face that it cannot state.
std::string model_text(Import &import);

#endif
