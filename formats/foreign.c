#include "formats/foreign.h"
#include "base/vec.h"
#include "formats/io/output.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define WING_TABLE "a table with columns for position, chord, twist and airfoil"

typedef enum { MESH, RHINO, OTHER_CAD, GOTOOLS, AVL, XFLR5, APC, QPROP, PDSTRIP, FORMATS } format;

static const struct {
    const char *extensions, *refusal;
} formats[FORMATS] = {
    [MESH] = {"stl ply glb gltf 3mf off ", "this is a mesh already; batten reads curved surfaces"},
    [RHINO] = {"3dm ", "batten does not read this format, which is Rhino's; export the model as STEP"},
    [OTHER_CAD] = {"sldprt ipt catpart x_t x_b sat f3d fcstd dwg dxf brep ",
                   "batten does not read this format; export the model as STEP"},
    [GOTOOLS] = {"g2 ", "batten does not read GoTools files; export the surfaces as IGES or STEP"},
    [AVL] = {"avl ", "batten does not read AVL files; export each surface's sections as a table with columns Xle, Yle, "
                     "Zle, chord, Ainc and airfoil"},
    [XFLR5] = {"xfl wpa xwimp ",
               "batten does not read XFLR5 files; export the airfoils as .dat, and the wing as a table "
               "with columns y, chord, offset, dihedral, twist and airfoil"},
    [APC] = {"pe0 ", "batten does not read APC's propeller files; export the stations as " WING_TABLE},
    [QPROP] = {"qprop ", "batten does not read QPROP files; export the stations as a table with columns r, chord and "
                         "beta, and give an airfoil after it"},
    [PDSTRIP] = {
        "", "batten does not read PDStrip's lists of sections; export the offsets as a table with columns x, y and z"}};

bool has_extension(const char *name, const char *list) {
    const char *extension = extension_of(name);
    size_t length = strlen(extension);
    for (; *list; list = strchr(list, ' ') + 1)
        if (!strncasecmp(list, extension, length) && list[length] == ' ')
            return true;
    return false;
}

void refuse_by_name(task *t, const char *name) {
    for (format f = MESH; f < FORMATS; f++)
        if (has_extension(name, formats[f].extensions))
            reject(t, "%s", formats[f].refusal);
}

/* Whether a line has this word alone. */
static bool has_keyword(const char *text, const char *word) {
    for (const char *at = text; (at = strstr(at, word)); at++) {
        const char *before = at, *after = at + strlen(word);
        while (before > text && (before[-1] == ' ' || before[-1] == '\t'))
            before--;
        if ((before == text || before[-1] == '\n') && strchr("\r\n|!#", after[strspn(after, " \t")]))
            return true;
    }
    return false;
}

/* Whether the text starts with a pattern, in which 9 is any number and a space is any blanks. */
static bool starts_like(const char *text, const char *pattern) {
    for (text += strspn(text, " \t"); *pattern; pattern++) {
        size_t length = *text == *pattern;
        if (*pattern == '9')
            length = strspn(text, "0123456789.-");
        else if (*pattern == ' ' || *pattern == '\n')
            length = strspn(text, " \t\r");
        if (*pattern == '\n')
            length = text[length] == '\n' ? length + 1 + strspn(text + length + 1, " \t") : 0;

        if (!length)
            return false;
        text += length;
    }
    return true;
}

static format recognise(const char *head) {
    bool has_avl_sections = has_keyword(head, "SURFACE") && has_keyword(head, "SECTION");
    if (!strncmp(head, "3D Geometry File Format", 23))
        return RHINO;
    if (starts_like(head, "9 1 0 0\n9 0\n9 9\n") || starts_like(head, "9 1 0 0\n9 1\n9 9\n"))
        return GOTOOLS;
    if (has_avl_sections)
        return AVL;
    if (strstr(head, "<explane") || strstr(head, "<xflplane") || strstr(head, "<xflwing"))
        return XFLR5;
    if (strstr(head, "AIRFOIL SUMMARY DATA") || strstr(head, "(LE-TE)") || strstr(head, "PROP RPM ="))
        return APC;
    if (strstr(head, "Nblades") && (strstr(head, "CL_a") || strstr(head, "Rfac")))
        return QPROP;
    return starts_like(head, "9 T 9\n9 9 9\n") || starts_like(head, "9 F 9\n9 9 9\n") ? PDSTRIP : FORMATS;
}

void refuse_by_content(task *t, const input *in) {
    char head[8192];
    size_t size = MIN(in->size, sizeof head - 1);
    memcpy(head, in->bytes, size);
    head[size] = 0;

    format found = head[strspn(head, " \t\r\n")] == '{' ? FORMATS : recognise(head);
    if (found < FORMATS)
        reject(t, "%s", formats[found].refusal);
}
