/* What a reader makes of a file, in one form for all formats: products that hold bodies, and instances of each other.
 * A reader only decodes what its file states. build.h makes a model of that. All is scratch. */
#ifndef FORMATS_CAD_ASSEMBLY_H
#define FORMATS_CAD_ASSEMBLY_H

#include "engine/model/model.h"
#include "formats/cad/face.h"

typedef struct cad_style {
    bool has_color;
    float color[3], transparency;
} cad_style;

/* How the numbers of a face in the file become millimetres and radians in its product. */
typedef struct cad_setting {
    motion to_product; /* it may scale */
    double angle_unit;
} cad_setting;

/* A reader's own number for something in its file. 0 is nothing. */
typedef uint32_t cad_handle;

/* One file, and the reader that has indexed it. Its functions are called on any thread. */
typedef struct cad_source {
    const char *name; /* for messages */
    const char *path; /* from the first file's folder, with slashes */
    const struct cad_source *referrer;
    const void *reader;
    /* If either fails, that face or curve is named and left out. */
    void (*read_face)(task *t, const void *reader, cad_handle handle, const cad_setting *setting, cad_face *made);
    cad_curve (*read_curve)(task *t, const void *reader, cad_handle handle, const cad_setting *setting);
    /* Sets the line and the entity's number. */
    void (*locate)(const void *reader, cad_handle handle, batten_diagnostic *place);
} cad_source;

/* A face, or a wire's curve, that is still to be read. */
typedef struct cad_entry {
    cad_handle handle, shell;
    bool flip, lines_void;
    cad_style style;
    const cad_setting *setting;
} cad_entry;

typedef struct cad_body {
    batten_body_type type;
    cad_handle handle; /* 0 for faces that the file does not put together */
    const char *name;
    bool is_tessellated;
    bool is_said_closed; /* of a sheet: all of its faces are in closed shells */
    LIST(cad_entry) entries;
} cad_body;

typedef struct cad_instance {
    size_t product;
    motion placement; /* it may scale */
    const char *name; /* NULL for the product's */
    cad_style style;
    bool overrides;        /* the colours within the product too */
    cad_handle handles[2]; /* by which a path may name it */
} cad_instance;

/* A style for one path through the assembly. It holds under the last of its instances, where all are above. */
typedef struct cad_path_style {
    const cad_source *source;
    LIST(cad_handle) instances;
    cad_handle target; /* a body, a shell or a face; 0 for all that is there */
    cad_style style;
    bool is_hidden;
} cad_path_style;

/* An area or a volume that the file states, in millimetres. */
typedef struct cad_statement {
    cad_handle handle;
    cad_handle body; /* 0 for the whole product */
    bool is_volume;
    double value;
} cad_statement;

/* Says that a product is in another file. */
typedef struct cad_reference {
    cad_handle handle;
    const char *path;   /* as the file has it */
    const char *member; /* the name of a product there, or NULL for all */
} cad_reference;

typedef struct cad_product {
    const cad_source *source;
    const char *name;
    LIST(cad_instance) instances;
    LIST(cad_body) bodies;
    LIST(cad_statement) statements;
    cad_reference reference;
    const char *material;
    double density; /* in kg per cubic metre, or 0 */
    bool is_root;
} cad_product;

typedef struct cad_assembly {
    batten_model *model; /* which gets the findings */
    LIST(cad_product) products;
    LIST(cad_path_style) path_styles;
    size_t entry_count, max_entries; /* files that list their faces over and over are refused */
    bool hides_faces;
} cad_assembly;

size_t add_product(task *t, cad_assembly *a, const cad_source *source, const char *name);
/* Returns its index in the product. */
size_t add_cad_body(task *t, cad_assembly *a, size_t product, cad_body body);
void add_entry(task *t, cad_assembly *a, size_t product, size_t body, cad_entry entry);
size_t count_faces_in(const cad_product *p);
bool has_solid(const cad_product *p);

/* Where something is, for a finding. All but the source may be missing. */
typedef struct cad_site {
    const cad_source *source;
    cad_handle handle;
    const char *part, *body;
} cad_site;

void note_finding(task *t, cad_assembly *a, finding_kind kind, cad_site site, const char *format, ...) PRINTF(5);
/* The same for a line that has no entity. */
void note_at_line(task *t, cad_assembly *a, finding_kind kind, const cad_source *source, size_t line,
                  const char *cause);

/* A failure that was caught. */
typedef struct cad_failure {
    batten_error error;
    blame blame;
} cad_failure;

void note_failure(task *t, cad_assembly *a, finding_kind kind, cad_site site, const cad_failure *f,
                  const char *consequence);
/* Notes the task's own error as unreadable. Fails again unless it is the file's fault. */
void note_loss(task *t, cad_assembly *a, cad_site site, const char *consequence);

#endif
