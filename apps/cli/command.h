/* The command line, as it was understood, and what the commands share. */
#ifndef APPS_CLI_COMMAND_H
#define APPS_CLI_COMMAND_H

#include "base/paths.h"
#include "base/platform/programs.h"
#include "base/platform/strings.h"
#include "base/platform/system.h"

#include <batten/batten.h>
#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { DONE, FAILED, WRONG_USAGE, FINDINGS };
typedef enum verb { MESH, LOFT, SWEEP, FIT, CHECK, EVAL, VIEW, RENDER, CONVERT, INFO, DEVICES, VERBS } verb;
extern const char *const verb_names[VERBS];
extern const char *const list_names[]; /* up to BATTEN_PARTS */

/* The azimuth and elevation of iso, front, back, left, right, top and bottom. */
enum { NAMED_DIRECTIONS = 7 };
extern const double named_directions[NAMED_DIRECTIONS][2];

typedef struct command {
    enum verb verb;
    const char **inputs;
    size_t input_count;
    const char *output, *shaders;
    bool json, quiet, fix, interpolate;
    bool strict; /* any warning gives the status FINDINGS */
    bool has_split_by;
    bool tabular; /* an option says that the inputs are tables */
    int kind;     /* to evaluate, or -1 */
    size_t index;
    int size[2];
    batten_engine_options engine;
    batten_model_options model;
    batten_mesh_options mesh;
    enum { ORIGIN_KEPT, ORIGIN_GIVEN, ORIGIN_AT_CENTER } origin_choice;
    double origin[3];
    batten_write_options write;
    batten_table_options table;
    batten_loft_options loft;
    batten_sweep_options sweep; /* its twist and end scale; the rest comes from `loft` */
    batten_interpolation method;
    double tangents[2][3];
    bool has_tangent[2];
    batten_view view;
    double angles[2], zoom;
    bool has_overlays; /* that were asked for */
    bool has_background;
    double background[4];
    bool is_cut_in_middle; /* the section has a normal, and no place yet */
    bool is_cut_open;      /* it has no sign, and takes away the side towards the eye */
} command;

/* Prints help, or the fault, and exits, unless the line is a command. */
command parse_command(int argc, char **argv);
void print_help(FILE *to, int which);
__attribute__((noreturn)) PRINTF(2) void wrong_usage(const command *c, const char *format, ...);
/* --format, or the output's extension. */
const char *output_format(const command *c);
bool names_folder(const command *c);
bool writes_step(const command *c);

/* Messages and a progress bar on standard error. Ctrl-C cancels a file that is being written. A copy of the hooks may
 * have an atomic_size_t as its user, in which it counts its warnings. */
const batten_hooks *start_reporting(const command *c);
bool has_warned(void);
/* The library names an option as in join=0.1. This spells it as the command does. Returns `to`. */
const char *with_flags(const char *message, char *to, size_t size);
void say(const command *c, const char *format, ...) PRINTF(2);
extern const batten_error no_memory;
/* Reports an error, also as JSON if that was asked for, and returns FAILED. */
int failed(const command *c, const batten_error *error);
void complain(const char *input, const batten_error *error);
bool was_interrupted(void);
/* Ends as a signal would have, if one came. */
int finish_reporting(int status);
void print_string(const char *text);
/* For a person to read: in quotes, with only control characters escaped. */
void print_name(const char *name);
/* The members "notes" and "warnings", with a comma before. */
void print_messages(void);

/* The allocator for the library's hooks. Call start_heap() once, before any other thread runs. */
void start_heap(void);
void *heap_reallocate(void *user, void *memory, size_t bytes);

batten_model *load_model(const command *c, const char *const *inputs, size_t count, batten_error *error);
/* Turns the section plane so that it takes away the side towards the eye. */
void face_section(batten_view *view);
/* Sets a view up as the options ask. It refers to the command. */
bool frame_model(const command *c, const char *input, const batten_model *model, batten_view *view,
                 batten_error *error);

/* The length of a file's name without its extension, and without .gz. */
size_t stem_length(const char *name);
/* A path in the output folder for each input, which is made if need be. `extension` is NULL to name folders. Returns
 * NULL for lack of memory. The list is freed with free(). */
char **name_outputs(const command *c, const char *extension);

/* An assembly as indented lines, which fails only for lack of memory, and as the member "nodes". */
bool print_tree(const batten_model *model);
void print_nodes(const batten_model *model);

/* These print lines, or members with a comma before. */
void print_measures(const command *c, const batten_measures *measures);
void print_bodies(const command *c, const batten_brep *brep, const batten_measures *measures);

/* Copies of findings, which outlive their model. */
typedef struct finding_copies {
    batten_diagnostic **at;
    size_t count;
} finding_copies;
typedef const batten_diagnostic *finding_source(const void *owner, size_t index);
/* Fails only for lack of memory. */
bool copy_findings(finding_source *source, const void *owner, finding_copies *copies);
void free_findings(finding_copies *copies);
/* The member "findings", with a comma before. */
void print_findings(const finding_copies *findings);

int run_mesh(const command *c);
int run_fit(const command *c);
int run_check(const command *c);
int run_eval(const command *c);
int run_render(const command *c);
int run_convert(const command *c);
int run_info(const command *c);
int run_devices(const command *c);

#endif
