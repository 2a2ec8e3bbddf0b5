/* The released interface, which compiles only while the headers keep to it. Lines are added here, and never changed.
 * python/test_interface.py holds the library's exports to these functions. The layouts are those of 64-bit Linux. */
#include <batten/batten.h>
#include <batten/vulkan.h>

/* NOLINTBEGIN(readability-redundant-declaration, bugprone-sizeof-expression) */
const char *batten_version(void);
batten_model *batten_model_create(const batten_model_options *options, batten_error *error);
batten_model *batten_model_read(const char *path, const batten_model_options *options, batten_error *error);
batten_model *batten_model_parse(const char *name, const void *bytes, size_t size, const batten_model_options *options,
                                 batten_error *error);
bool batten_model_write(const batten_model *model, const char *path, batten_error *error);
bool batten_model_print(const batten_model *model, void (*receive)(void *user, const char *text, size_t size),
                        void *user, batten_error *error);
bool batten_model_draw(const batten_model *model, const char *path, batten_error *error);
void batten_model_destroy(batten_model *model);
bool batten_model_add_curve(batten_model *model, const batten_curve *curve, batten_error *error);
bool batten_model_add_surface(batten_model *model, const batten_surface *surface, batten_error *error);
bool batten_model_add_solid(batten_model *model, const batten_solid *solid, batten_error *error);
bool batten_model_add_part(batten_model *model, const batten_part *part, batten_error *error);
size_t batten_model_count(const batten_model *model, batten_kind kind);
const char *batten_model_units(const batten_model *model);
const batten_curve *batten_model_curve(const batten_model *model, size_t index);
const batten_surface *batten_model_surface(const batten_model *model, size_t index);
const batten_solid *batten_model_solid(const batten_model *model, size_t index);
bool batten_mesh_describe_part(batten_mesh *mesh, size_t part, batten_part_info *info, batten_error *error);
bool batten_mesh_read_part(batten_mesh *mesh, size_t part, const batten_part_arrays *arrays, batten_error *error);
bool batten_model_add_node(batten_model *model, const batten_node *node, batten_error *error);
const batten_node *batten_model_node(const batten_model *model, size_t index);
const batten_part *batten_model_part(const batten_model *model, size_t index);
bool batten_model_bounds(const batten_model *model, double box[6], batten_error *error);
bool batten_model_evaluate(const batten_model *model, batten_kind kind, size_t index, const double *parameters,
                           size_t count, double *results, batten_error *error);
bool batten_model_move_point(batten_model *model, batten_kind kind, size_t index, size_t point, const double to[3],
                             batten_change *change, batten_error *error);
bool batten_model_append_point(batten_model *model, size_t curve, const double point[3], batten_change *change,
                               batten_error *error);
size_t batten_device_list(batten_device *devices, size_t capacity);
batten_engine *batten_engine_create(const batten_engine_options *options, batten_error *error);
void batten_engine_destroy(batten_engine *engine);
batten_mesh *batten_tessellate(batten_engine *engine, const batten_model *model, const batten_mesh_options *options,
                               batten_error *error);
bool batten_mesh_update(batten_mesh *mesh, batten_error *error);
void batten_mesh_destroy(batten_mesh *mesh);
void batten_mesh_describe(const batten_mesh *mesh, batten_mesh_info *info);
bool batten_mesh_read(batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources,
                      batten_error *error);
bool batten_mesh_stream(batten_mesh *mesh, bool sources, bool (*receive)(void *user, const batten_chunk *), void *user,
                        batten_error *error);
bool batten_mesh_write(batten_mesh *mesh, const char *path, const batten_write_options *options, batten_error *error);
bool batten_model_add_loft(batten_model *model, const batten_curve *const *sections, size_t count,
                           const batten_loft_options *options, batten_error *error);
bool batten_model_add_sweep(batten_model *model, const batten_curve *const *profile, size_t count,
                            const batten_curve *path, const batten_sweep_options *options, batten_error *error);
bool batten_model_sweep_files(batten_model *model, const char *profile, const char *path,
                              const batten_table_options *table, const batten_sweep_options *options,
                              batten_error *error);
bool batten_model_write_step(const batten_model *model, const char *path, batten_error *error);
bool batten_model_loft_files(batten_model *model, const char *const *paths, size_t count,
                             const batten_table_options *table, const batten_loft_options *options,
                             batten_error *error);
bool batten_model_fit_file(batten_model *model, const char *path, const batten_table_options *table,
                           const batten_curve *pattern, batten_error *error);
bool batten_model_check(const batten_model *model, batten_kind kind, size_t index, batten_verdict *verdict,
                        void (*found)(void *user, const batten_finding *), void *user, batten_error *error);
bool batten_model_fix(batten_model *model, batten_kind kind, size_t index, batten_repair *repair, batten_error *error);
bool batten_view_fit(batten_view *view, const batten_model *model, double aspect, batten_error *error);
void batten_view_matrix(const batten_view *view, double aspect, double matrix[16]);
batten_renderer *batten_renderer_create(batten_engine *engine, const batten_model *model,
                                        const batten_renderer_options *options, batten_error *error);
void batten_renderer_destroy(batten_renderer *renderer);
bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                          batten_error *error);
bool batten_renderer_read(batten_renderer *renderer, uint8_t *pixels, batten_error *error);
bool batten_renderer_write(batten_renderer *renderer, const char *path, batten_error *error);
void batten_renderer_set_model(batten_renderer *renderer, const batten_model *model);
bool batten_renderer_prepare(batten_renderer *renderer, const batten_view *view, int width, int height,
                             batten_error *error);
bool batten_renderer_pick(batten_renderer *renderer, const batten_view *view, int width, int height, double x, double y,
                          batten_pick *pick, batten_error *error);
bool batten_renderer_find_flaws(batten_renderer *renderer, const batten_view *view, batten_flaw *flaws, size_t capacity,
                                size_t *count, batten_error *error);
void batten_renderer_describe(const batten_renderer *renderer, batten_frame_info *info);
batten_engine *batten_engine_create_vulkan(const batten_engine_options *options, const batten_vulkan *vulkan,
                                           batten_error *error);
bool batten_mesh_locate_part(batten_mesh *mesh, size_t part, batten_part_range *range, batten_error *error);
batten_tessellator *batten_tessellator_create(batten_engine *engine, const batten_model *model,
                                              const batten_tessellator_options *options, batten_error *error);
void batten_tessellator_destroy(batten_tessellator *tessellator);
VkDescriptorSetLayout batten_tessellator_layout(const batten_tessellator *tessellator);
bool batten_tessellator_record(batten_tessellator *tessellator, VkCommandBuffer commands, const batten_camera *camera,
                               batten_frame *frame, batten_error *error);
bool batten_mesh_record(batten_mesh *mesh, VkCommandBuffer commands, const batten_buffers *buffers,
                        batten_error *error);
bool batten_engine_vulkan(batten_engine *engine, batten_vulkan *vulkan, batten_error *error);
VkImage batten_renderer_image(const batten_renderer *renderer);
bool batten_model_add_body(batten_model *model, const batten_body *body, batten_error *error);
const batten_body *batten_model_body(const batten_model *model, size_t index);
const batten_diagnostic *batten_model_finding(const batten_model *model, size_t index);
batten_brep *batten_brep_create(const batten_model *model, batten_error *error);
void batten_brep_destroy(batten_brep *brep);
const batten_body_info *batten_brep_body(const batten_brep *brep, size_t index);
const batten_face_info *batten_brep_face(const batten_brep *brep, size_t index);
const batten_edge_info *batten_brep_edge(const batten_brep *brep, size_t index);
const double *batten_brep_vertex(const batten_brep *brep, size_t index);
const batten_diagnostic *batten_brep_finding(const batten_brep *brep, size_t index);
bool batten_brep_describe_edge(const batten_brep *brep, size_t edge, batten_edge_curve *curve, batten_error *error);
bool batten_brep_evaluate_edge(const batten_brep *brep, size_t edge, const double *parameters, size_t count,
                               double *points, batten_error *error);
bool batten_brep_measure(const batten_brep *brep, batten_scope scope, size_t index, batten_measures *measures,
                         batten_error *error);
const batten_diagnostic *batten_mesh_finding(const batten_mesh *mesh, size_t index);

#define FIELD(type, name, offset, bytes)                                                                               \
    _Static_assert(sizeof(void *) != 8 || (offsetof(type, name) == (offset) && sizeof(((type *)0)->name) == (bytes)),  \
                   #name)
#define FIXED(type, bytes) _Static_assert(sizeof(void *) != 8 || sizeof(type) == (bytes), #type)
#define VALUE(name, value) _Static_assert((name) == (value), #name)

FIELD(batten_error, status, 0, 4);
FIELD(batten_error, message, 4, 1020);
FIXED(batten_frame_vertex, 32);
FIXED(batten_flaw, 64);
FIXED(batten_error, 1024);

FIELD(batten_hooks, size, 0, 8);
FIELD(batten_hooks, user, 8, 8);
FIELD(batten_hooks, reallocate, 16, 8);
FIELD(batten_hooks, log, 24, 8);
FIELD(batten_hooks, progress, 32, 8);

FIELD(batten_interpolation, size, 0, 8);
FIELD(batten_interpolation, method, 8, 4);
FIELD(batten_interpolation, spacing, 12, 4);
FIELD(batten_interpolation, parameters, 16, 8);
FIELD(batten_interpolation, parameter_count, 24, 8);
FIELD(batten_interpolation, degree, 32, 4);
FIELD(batten_interpolation, closed, 36, 1);
FIELD(batten_interpolation, start_tangent, 40, 8);
FIELD(batten_interpolation, end_tangent, 48, 8);
FIELD(batten_interpolation, tangents, 56, 8);
FIELD(batten_interpolation, tangent_count, 64, 8);
FIELD(batten_interpolation, inner, 72, 8);
FIELD(batten_interpolation, inner_count, 80, 8);
FIELD(batten_interpolation, whole, 88, 1);

FIELD(batten_curve, size, 0, 8);
FIELD(batten_curve, type, 8, 4);
FIELD(batten_curve, name, 16, 8);
FIELD(batten_curve, points, 24, 8);
FIELD(batten_curve, count, 32, 8);
FIELD(batten_curve, degree, 40, 4);
FIELD(batten_curve, weights, 48, 8);
FIELD(batten_curve, knots, 56, 8);
FIELD(batten_curve, knot_count, 64, 8);
FIELD(batten_curve, uniform, 72, 1);
FIELD(batten_curve, closed, 73, 1);
FIELD(batten_curve, interpolation, 80, 8);
FIELD(batten_curve, interpolate, 88, 1);
FIELD(batten_curve, angles, 96, 16);
FIELD(batten_curve, waves, 112, 8);
FIELD(batten_curve, amplitude, 120, 8);

FIELD(batten_trim, size, 0, 8);
FIELD(batten_trim, curve, 8, 8);
FIELD(batten_trim, loop, 16, 8);
FIELD(batten_trim, reversed, 24, 1);
FIELD(batten_trim, pole, 25, 1);
FIELD(batten_trim, edge, 32, 8);

FIELD(batten_copies, count, 0, 8);
FIELD(batten_copies, center, 8, 24);
FIELD(batten_copies, axis, 32, 24);
FIXED(batten_copies, 56);

FIELD(batten_surface, size, 0, 8);
FIELD(batten_surface, type, 8, 4);
FIELD(batten_surface, name, 16, 8);
FIELD(batten_surface, points, 24, 8);
FIELD(batten_surface, count, 32, 16);
FIELD(batten_surface, degree, 48, 8);
FIELD(batten_surface, weights, 56, 8);
FIELD(batten_surface, knots, 64, 16);
FIELD(batten_surface, knot_count, 80, 16);
FIELD(batten_surface, uniform, 96, 2);
FIELD(batten_surface, closed, 98, 2);
FIELD(batten_surface, u, 104, 8);
FIELD(batten_surface, v, 112, 8);
FIELD(batten_surface, guides, 120, 8);
FIELD(batten_surface, guide_count, 128, 8);
FIELD(batten_surface, center, 136, 24);
FIELD(batten_surface, axis, 160, 24);
FIELD(batten_surface, angles, 184, 16);
FIELD(batten_surface, flip, 200, 1);
FIELD(batten_surface, caps, 201, 1);
FIELD(batten_surface, copies, 208, 56);
FIELD(batten_surface, trims, 264, 8);
FIELD(batten_surface, trim_count, 272, 8);
FIELD(batten_surface, color, 280, 8);
FIELD(batten_surface, part, 288, 8);

FIELD(batten_solid, size, 0, 8);
FIELD(batten_solid, name, 8, 8);
FIELD(batten_solid, guides, 16, 8);
FIELD(batten_solid, guide_count, 24, 8);
FIELD(batten_solid, generatrix, 32, 8);

FIELD(batten_surface, transparency, 296, 8);
FIELD(batten_surface, inside, 304, 1);
FIELD(batten_node, size, 0, 8);
FIELD(batten_node, name, 8, 8);
FIELD(batten_node, parent, 16, 8);
FIELD(batten_node, transform, 24, 8);
FIELD(batten_node, part, 32, 8);
FIELD(batten_part, size, 0, 8);
FIELD(batten_part, name, 8, 8);
FIELD(batten_part, placements, 16, 8);
FIELD(batten_part, placement_count, 24, 8);

FIELD(batten_model_options, size, 0, 8);
FIELD(batten_model_options, hooks, 8, 8);
FIELD(batten_model_options, units, 16, 8);
FIELD(batten_model_options, join, 24, 8);
FIELD(batten_model_options, threads, 32, 4);
FIELD(batten_model_options, unused, 36, 4);
FIELD(batten_model_options, reader, 40, 4);

FIELD(batten_change, size, 0, 8);
FIELD(batten_change, first_span, 8, 16);
FIELD(batten_change, span_count, 24, 16);

FIELD(batten_engine_options, size, 0, 8);
FIELD(batten_engine_options, hooks, 8, 8);
FIELD(batten_engine_options, backend, 16, 4);
FIELD(batten_engine_options, device, 20, 4);
FIELD(batten_engine_options, threads, 24, 4);

FIELD(batten_device, number, 0, 4);
FIELD(batten_device, gpu, 4, 1);
FIELD(batten_device, name, 5, 256);
FIXED(batten_device, 264);

FIELD(batten_mesh_options, size, 0, 8);
FIELD(batten_mesh_options, tolerance, 8, 8);
FIELD(batten_mesh_options, angle, 16, 8);
FIELD(batten_mesh_options, grid, 24, 16);
FIELD(batten_mesh_options, max_edge, 40, 8);
FIELD(batten_mesh_options, only, 48, 8);

FIELD(batten_mesh_info, size, 0, 8);
FIELD(batten_mesh_info, vertices, 8, 8);
FIELD(batten_mesh_info, triangles, 16, 8);
FIELD(batten_mesh_info, boundary_edges, 24, 8);
FIELD(batten_mesh_info, failed_faces, 32, 8);
FIELD(batten_mesh_info, tolerance, 40, 8);
FIELD(batten_mesh_info, gap, 48, 8);
FIELD(batten_mesh_info, area, 56, 8);
FIELD(batten_mesh_info, volume, 64, 8);
FIELD(batten_mesh_info, backend, 72, 4);
FIELD(batten_mesh_info, device, 80, 8);
FIELD(batten_mesh_info, start_seconds, 88, 8);
FIELD(batten_mesh_info, plan_seconds, 96, 8);
FIELD(batten_mesh_info, evaluate_seconds, 104, 8);
FIELD(batten_mesh_info, write_seconds, 112, 8);
FIELD(batten_mesh_info, unproven_faces, 120, 8);
FIELD(batten_mesh_info, nonmanifold_edges, 128, 8);
FIELD(batten_mesh_info, proven_distance, 136, 8);
FIELD(batten_mesh_info, part_vertices, 144, 8);
FIELD(batten_mesh_info, part_triangles, 152, 8);
FIELD(batten_mesh_info, placements, 160, 8);
FIELD(batten_mesh_info, uploaded_bytes, 168, 8);

FIELD(batten_vertex, position, 0, 12);
FIELD(batten_vertex, normal, 12, 12);
FIXED(batten_vertex, 24);

FIELD(batten_source, u, 0, 4);
FIELD(batten_source, v, 4, 4);
FIELD(batten_source, face, 8, 4);
FIXED(batten_source, 12);

FIELD(batten_chunk, size, 0, 8);
FIELD(batten_chunk, vertices, 8, 8);
FIELD(batten_chunk, sources, 16, 8);
FIELD(batten_chunk, first_vertex, 24, 8);
FIELD(batten_chunk, vertex_count, 32, 8);
FIELD(batten_chunk, indices, 40, 8);
FIELD(batten_chunk, triangle_count, 48, 8);

FIELD(batten_write_options, size, 0, 8);
FIELD(batten_write_options, format, 8, 8);
FIELD(batten_write_options, ascii, 16, 1);
FIELD(batten_write_options, unused, 17, 7);
FIELD(batten_write_options, regions, 24, 4);
FIELD(batten_write_options, up, 28, 4);
FIELD(batten_write_options, edges, 32, 1);
FIELD(batten_write_options, split, 33, 1);
FIELD(batten_write_options, reserved, 34, 6);
FIELD(batten_part_info, size, 0, 8);
FIELD(batten_part_info, vertices, 8, 8);
FIELD(batten_part_info, triangles, 16, 8);
FIELD(batten_part_info, lines, 24, 8);
FIELD(batten_part_info, boundary_edges, 32, 8);
FIELD(batten_part_info, area, 40, 8);
FIELD(batten_part_info, volume, 48, 8);
FIELD(batten_part_info, center, 56, 24);
FIELD(batten_part_info, inertia, 80, 72);
FIELD(batten_part_arrays, size, 0, 8);
FIELD(batten_part_arrays, vertices, 8, 8);
FIELD(batten_part_arrays, indices, 16, 8);
FIELD(batten_part_arrays, surfaces, 24, 8);
FIELD(batten_part_arrays, lines, 32, 8);

FIELD(batten_loft_options, size, 0, 8);
FIELD(batten_loft_options, name, 8, 8);
FIELD(batten_loft_options, generatrix, 16, 8);
FIELD(batten_loft_options, sections, 24, 4);
FIELD(batten_loft_options, corner, 32, 8);
FIELD(batten_loft_options, no_align, 40, 1);
FIELD(batten_loft_options, no_caps, 41, 1);
FIELD(batten_loft_options, mirror, 42, 1);
FIELD(batten_loft_options, rails, 48, 8);
FIELD(batten_loft_options, rail_count, 56, 8);
FIELD(batten_loft_options, wall, 64, 8);
FIELD(batten_loft_options, open, 72, 4);
FIELD(batten_loft_options, square, 76, 4);

FIELD(batten_sweep_options, size, 0, 8);
FIELD(batten_sweep_options, name, 8, 8);
FIELD(batten_sweep_options, path, 16, 8);
FIELD(batten_sweep_options, corner, 24, 8);
FIELD(batten_sweep_options, twist, 32, 8);
FIELD(batten_sweep_options, end_scale, 40, 8);
FIELD(batten_sweep_options, wall, 48, 8);
FIELD(batten_sweep_options, open, 56, 4);
FIELD(batten_sweep_options, profile, 60, 4);
FIELD(batten_sweep_options, no_caps, 64, 1);

FIELD(batten_table_options, size, 0, 8);
FIELD(batten_table_options, layout, 8, 4);
FIELD(batten_table_options, columns, 16, 8);
FIELD(batten_table_options, scale, 24, 24);
FIELD(batten_table_options, chord, 48, 8);
FIELD(batten_table_options, span, 56, 8);
FIELD(batten_table_options, trailing_edge, 64, 8);
FIELD(batten_table_options, blades, 72, 4);
FIELD(batten_table_options, cant, 76, 1);
FIELD(batten_table_options, true_twist, 77, 1);
FIELD(batten_table_options, rails, 80, 8);
FIELD(batten_table_options, base, 88, 8);

FIELD(batten_finding, size, 0, 8);
FIELD(batten_finding, along, 8, 4);
FIELD(batten_finding, from, 16, 8);
FIELD(batten_finding, to, 24, 8);
FIELD(batten_finding, first_row, 32, 8);
FIELD(batten_finding, last_row, 40, 8);
FIELD(batten_finding, allowed, 48, 8);
FIELD(batten_finding, count, 56, 8);
FIELD(batten_finding, inflections, 64, 8);

FIELD(batten_repair, size, 0, 8);
FIELD(batten_repair, fixed, 8, 1);
FIELD(batten_repair, rows, 16, 16);
FIELD(batten_repair, distance, 32, 8);

FIELD(batten_view, size, 0, 8);
FIELD(batten_view, target, 8, 24);
FIELD(batten_view, azimuth, 32, 8);
FIELD(batten_view, elevation, 40, 8);
FIELD(batten_view, height, 48, 8);
FIELD(batten_view, distance, 56, 8);
FIELD(batten_view, parallel, 64, 1);
FIELD(batten_view, shading, 68, 4);
FIELD(batten_view, overlays, 72, 4);
FIELD(batten_view, pixel_error, 80, 8);
FIELD(batten_view, only, 88, 8);
FIELD(batten_view, hidden, 96, 8);
FIELD(batten_view, hidden_count, 104, 8);
FIELD(batten_view, explode, 112, 8);
FIELD(batten_view, section, 120, 32);
FIELD(batten_view, background, 152, 8);
FIELD(batten_view, selected_instance, 160, 8);
FIELD(batten_view, selected_face, 168, 8);
FIELD(batten_view, draft, 176, 1);

FIELD(batten_renderer_options, size, 0, 8);
FIELD(batten_renderer_options, vertex_budget, 8, 8);
FIELD(batten_renderer_options, shader, 16, 8);
FIELD(batten_renderer_options, user, 24, 8);
FIELD(batten_renderer_options, tolerance, 32, 8);

FIELD(batten_frame_info, size, 0, 8);
FIELD(batten_frame_info, patches, 8, 8);
FIELD(batten_frame_info, visible_patches, 16, 8);
FIELD(batten_frame_info, vertices, 24, 8);
FIELD(batten_frame_info, triangles, 32, 8);
FIELD(batten_frame_info, uploaded_bytes, 40, 8);
FIELD(batten_frame_info, pixel_error, 48, 8);
FIELD(batten_frame_info, rate_seconds, 56, 8);
FIELD(batten_frame_info, evaluate_seconds, 64, 8);
FIELD(batten_frame_info, draw_seconds, 72, 8);
FIELD(batten_frame_info, device, 80, 8);
FIELD(batten_frame_info, instances, 88, 8);
FIELD(batten_frame_info, visible_instances, 96, 8);
FIELD(batten_frame_info, submissions, 104, 8);
FIELD(batten_frame_info, plan_seconds, 112, 8);

FIELD(batten_vulkan, size, 0, 8);
FIELD(batten_vulkan, get_instance_proc_addr, 8, 8);
FIELD(batten_vulkan, instance, 16, 8);
FIELD(batten_vulkan, physical_device, 24, 8);
FIELD(batten_vulkan, device, 32, 8);
FIELD(batten_vulkan, queue, 40, 8);
FIELD(batten_vulkan, queue_family, 48, 4);

FIELD(batten_buffers, size, 0, 8);
FIELD(batten_buffers, vertices, 8, 8);
FIELD(batten_buffers, indices, 16, 8);
FIELD(batten_buffers, sources, 24, 8);
FIELD(batten_buffers, vertex_offset, 32, 8);
FIELD(batten_buffers, index_offset, 40, 8);
FIELD(batten_buffers, source_offset, 48, 8);
FIELD(batten_buffers, placements, 56, 8);
FIELD(batten_buffers, placement_offset, 64, 8);
FIELD(batten_part_range, size, 0, 8);
FIELD(batten_part_range, first_vertex, 8, 8);
FIELD(batten_part_range, vertices, 16, 8);
FIELD(batten_part_range, first_triangle, 24, 8);
FIELD(batten_part_range, triangles, 32, 8);
FIELD(batten_part_range, first_placement, 40, 8);
FIELD(batten_part_range, placements, 48, 8);
FIELD(batten_tessellator_options, size, 0, 8);
FIELD(batten_tessellator_options, vertex_budget, 8, 8);
FIELD(batten_tessellator_options, frames_in_flight, 16, 8);
FIELD(batten_camera, size, 0, 8);
FIELD(batten_camera, matrix, 8, 128);
FIELD(batten_camera, origin, 136, 24);
FIELD(batten_camera, width, 160, 8);
FIELD(batten_camera, height, 168, 8);
FIELD(batten_camera, pixel_error, 176, 8);
FIELD(batten_camera, reversed_depth, 184, 1);
FIELD(batten_frame_vertex, position, 0, 12);
FIELD(batten_frame_vertex, normal, 12, 4);
FIELD(batten_frame_vertex, uv, 16, 8);
FIELD(batten_frame_vertex, patch, 24, 4);
FIELD(batten_frame, size, 0, 8);
FIELD(batten_frame, vertices, 8, 8);
FIELD(batten_frame, indices, 16, 8);
FIELD(batten_frame, draw, 24, 8);
FIELD(batten_frame, set, 32, 8);
FIELD(batten_frame, center, 40, 24);
FIELD(batten_frame, to_clip, 64, 64);
FIELD(batten_frame, uploaded_bytes, 128, 8);
FIELD(batten_frame, closed, 136, 1);
FIELD(batten_frame, trimmed, 137, 1);
FIELD(batten_pick, size, 0, 8);
FIELD(batten_pick, kind, 8, 4);
FIELD(batten_pick, face, 16, 8);
FIELD(batten_pick, part, 24, 8);
FIELD(batten_pick, instance, 32, 8);
FIELD(batten_pick, point, 40, 24);
FIELD(batten_pick, normal, 64, 24);
FIELD(batten_pick, shown, 88, 24);
FIELD(batten_pick, area, 112, 8);
FIELD(batten_pick, radius, 120, 8);
FIELD(batten_pick, tube_radius, 128, 8);
FIELD(batten_flaw, kind, 0, 4);
FIELD(batten_flaw, face, 8, 8);
FIELD(batten_flaw, part, 16, 8);
FIELD(batten_flaw, instance, 24, 8);
FIELD(batten_flaw, center, 32, 24);
FIELD(batten_flaw, radius, 56, 8);

VALUE(BATTEN_OK, 0);
VALUE(BATTEN_ERROR_INPUT, 1);
VALUE(BATTEN_ERROR_FILE, 2);
VALUE(BATTEN_ERROR_MEMORY, 3);
VALUE(BATTEN_ERROR_LIMIT, 4);
VALUE(BATTEN_ERROR_DEVICE, 5);
VALUE(BATTEN_ERROR_CANCELLED, 6);
VALUE(BATTEN_NOTE, 0);
VALUE(BATTEN_WARNING, 1);
VALUE(BATTEN_METHOD_DEFAULT, 0);
VALUE(BATTEN_LINEAR, 1);
VALUE(BATTEN_BEZIER, 2);
VALUE(BATTEN_OVERHAUSER, 3);
VALUE(BATTEN_CUBIC, 4);
VALUE(BATTEN_BSPLINE, 5);
VALUE(BATTEN_HERMITE, 6);
VALUE(BATTEN_LAGRANGE, 7);
VALUE(BATTEN_MONOTONE, 8);
VALUE(BATTEN_SPACING_DEFAULT, 0);
VALUE(BATTEN_UNIFORM, 1);
VALUE(BATTEN_CHORD, 2);
VALUE(BATTEN_CENTRIPETAL, 3);
VALUE(BATTEN_PROJECTED, 4);
VALUE(BATTEN_CURVE_NURBS, 0);
VALUE(BATTEN_CURVE_THROUGH, 1);
VALUE(BATTEN_CURVE_FIT, 2);
VALUE(BATTEN_CURVE_ELLIPSE, 3);
VALUE(BATTEN_CURVE_WAVE, 4);
VALUE(BATTEN_CURVE_POINT, 5);
VALUE(BATTEN_SURFACE_NURBS, 0);
VALUE(BATTEN_SURFACE_GRID, 1);
VALUE(BATTEN_SURFACE_LOFT, 2);
VALUE(BATTEN_SURFACE_REVOLUTION, 3);
VALUE(BATTEN_CURVES, 0);
VALUE(BATTEN_SURFACES, 1);
VALUE(BATTEN_SOLIDS, 2);
VALUE(BATTEN_PARTS, 3);
VALUE(BATTEN_AUTO, 0);
VALUE(BATTEN_CPU, 1);
VALUE(BATTEN_VULKAN, 2);
VALUE(BATTEN_SECTIONS_AUTO, 0);
VALUE(BATTEN_SECTIONS_OPEN, 1);
VALUE(BATTEN_SECTIONS_CLOSED, 2);
VALUE(BATTEN_NO_END, 0);
VALUE(BATTEN_FIRST_END, 1);
VALUE(BATTEN_LAST_END, 2);
VALUE(BATTEN_BOTH_ENDS, 3);
VALUE(BATTEN_LAYOUT_AUTO, 0);
VALUE(BATTEN_LAYOUT_POINTS, 1);
VALUE(BATTEN_LAYOUT_AIRFOIL, 2);
VALUE(BATTEN_LAYOUT_STATIONS, 3);
VALUE(BATTEN_LAYOUT_OFFSETS, 4);
VALUE(BATTEN_LAYOUT_HEIGHTS, 5);
VALUE(BATTEN_NODES, 4);
VALUE(BATTEN_READER_AUTO, 0);
VALUE(BATTEN_READER_OWN, 1);
VALUE(BATTEN_READER_OCCT, 2);
VALUE(BATTEN_REGIONS_NONE, 0);
VALUE(BATTEN_REGIONS_FACE, 1);
VALUE(BATTEN_REGIONS_PART, 2);
VALUE(BATTEN_REGIONS_COLOR, 3);
VALUE(BATTEN_UP_Z, 0);
VALUE(BATTEN_UP_Y, 1);
VALUE(BATTEN_PROVEN, 0);
VALUE(BATTEN_CLEAN, 1);
VALUE(BATTEN_OSCILLATES, 2);
VALUE(BATTEN_LIT, 0);
VALUE(BATTEN_ZEBRA, 1);
VALUE(BATTEN_GAUSSIAN, 2);
VALUE(BATTEN_MEAN, 3);
VALUE(BATTEN_NORMALS, 4);
VALUE(BATTEN_SHOW_TRIANGLES, 1);
VALUE(BATTEN_SHOW_ISO_LINES, 2);
VALUE(BATTEN_SHOW_NET, 4);
VALUE(BATTEN_SHOW_COMBS, 8);
VALUE(BATTEN_SHOW_OPEN_EDGES, 16);
VALUE(BATTEN_SHOW_OSCILLATION, 32);
VALUE(BATTEN_SHOW_EDGES, 64);
VALUE(BATTEN_SHOW_AXES, 128);
VALUE(BATTEN_SHOW_UNPROVEN, 256);
VALUE(BATTEN_FLAW_UNPROVEN, 0);
VALUE(BATTEN_FLAW_OPEN, 1);
VALUE(BATTEN_FACE_NONE, 0);
VALUE(BATTEN_FACE_PLANE, 1);
VALUE(BATTEN_FACE_CYLINDER, 2);
VALUE(BATTEN_FACE_CONE, 3);
VALUE(BATTEN_FACE_SPHERE, 4);
VALUE(BATTEN_FACE_TORUS, 5);
VALUE(BATTEN_FACE_FREE_FORM, 6);
VALUE(BATTEN_FACE_CUT, 7);

FIELD(batten_surface, body, 312, 8);
FIELD(batten_surface, line, 320, 8);
FIELD(batten_surface, entity, 328, 8);
FIELD(batten_surface, triangles, 336, 8);
FIELD(batten_surface, triangle_count, 344, 8);
FIELD(batten_surface, normals, 352, 8);
FIELD(batten_surface, error, 360, 8);
FIELD(batten_node, product, 40, 8);
FIELD(batten_body, size, 0, 8);
FIELD(batten_body, type, 8, 4);
FIELD(batten_body, name, 16, 8);
FIELD(batten_body, part, 24, 8);
FIELD(batten_body, material, 32, 8);
FIELD(batten_body, density, 40, 8);
FIELD(batten_body, curves, 48, 8);
FIELD(batten_body, curve_count, 56, 8);
FIELD(batten_body, color, 64, 8);
FIELD(batten_body, file, 72, 8);
FIELD(batten_body, line, 80, 8);
FIELD(batten_body, entity, 88, 8);
FIELD(batten_body, is_said_closed, 96, 1);
FIELD(batten_diagnostic, size, 0, 8);
FIELD(batten_diagnostic, kind, 8, 8);
FIELD(batten_diagnostic, is_fault, 16, 1);
FIELD(batten_diagnostic, part, 24, 8);
FIELD(batten_diagnostic, body, 32, 8);
FIELD(batten_diagnostic, surface, 40, 8);
FIELD(batten_diagnostic, file, 48, 8);
FIELD(batten_diagnostic, line, 56, 8);
FIELD(batten_diagnostic, entity, 64, 8);
FIELD(batten_diagnostic, distance, 72, 8);
FIELD(batten_diagnostic, cause, 80, 8);
FIELD(batten_diagnostic, message, 88, 8);
FIELD(batten_model_options, unused_too, 44, 4);
FIELD(batten_model_options, supply, 48, 8);
FIELD(batten_model_options, supply_user, 56, 8);
FIELD(batten_body_info, size, 0, 8);
FIELD(batten_body_info, name, 8, 8);
FIELD(batten_body_info, type, 16, 4);
FIELD(batten_body_info, part, 24, 8);
FIELD(batten_body_info, material, 32, 8);
FIELD(batten_body_info, density, 40, 8);
FIELD(batten_body_info, shells, 48, 8);
FIELD(batten_body_info, voids, 56, 8);
FIELD(batten_body_info, first_face, 64, 8);
FIELD(batten_body_info, face_count, 72, 8);
FIELD(batten_body_info, first_edge, 80, 8);
FIELD(batten_body_info, edge_count, 88, 8);
FIELD(batten_loop, edges, 0, 8);
FIELD(batten_loop, reversed, 8, 8);
FIELD(batten_loop, count, 16, 8);
FIELD(batten_face_info, size, 0, 8);
FIELD(batten_face_info, name, 8, 8);
FIELD(batten_face_info, kind, 16, 4);
FIELD(batten_face_info, body, 24, 8);
FIELD(batten_face_info, shell, 32, 8);
FIELD(batten_face_info, surface, 40, 8);
FIELD(batten_face_info, is_cap, 48, 1);
FIELD(batten_face_info, lines_void, 49, 1);
FIELD(batten_face_info, is_concave, 50, 1);
FIELD(batten_face_info, origin, 56, 24);
FIELD(batten_face_info, axis, 80, 24);
FIELD(batten_face_info, radius, 104, 8);
FIELD(batten_face_info, tube_radius, 112, 8);
FIELD(batten_face_info, half_angle, 120, 8);
FIELD(batten_face_info, loops, 128, 8);
FIELD(batten_face_info, loop_count, 136, 8);
FIELD(batten_face_info, neighbours, 144, 8);
FIELD(batten_face_info, neighbour_count, 152, 8);
FIELD(batten_edge_info, size, 0, 8);
FIELD(batten_edge_info, body, 8, 8);
FIELD(batten_edge_info, vertices, 16, 16);
FIELD(batten_edge_info, faces, 32, 8);
FIELD(batten_edge_info, face_count, 40, 8);
FIELD(batten_edge_curve, size, 0, 8);
FIELD(batten_edge_curve, kind, 8, 4);
FIELD(batten_edge_curve, length, 16, 8);
FIELD(batten_edge_curve, origin, 24, 24);
FIELD(batten_edge_curve, axis, 48, 24);
FIELD(batten_edge_curve, radius, 72, 8);
FIELD(batten_measures, size, 0, 8);
FIELD(batten_measures, is_closed, 8, 1);
FIELD(batten_measures, area, 16, 8);
FIELD(batten_measures, volume, 24, 8);
FIELD(batten_measures, mass, 32, 8);
FIELD(batten_measures, center, 40, 24);
FIELD(batten_measures, inertia, 64, 72);
FIELD(batten_measures, mass_center, 136, 24);
FIELD(batten_measures, mass_inertia, 160, 72);
FIELD(batten_mesh_options, include, 56, 8);
FIELD(batten_mesh_options, exclude, 64, 8);
FIELD(batten_mesh_options, include_count, 72, 8);
FIELD(batten_mesh_options, exclude_count, 80, 8);
FIELD(batten_mesh_options, origin, 88, 8);
FIELD(batten_mesh_options, keep_precision, 96, 1);
FIELD(batten_mesh_info, miswound_edges, 176, 8);
FIELD(batten_mesh_info, bodies, 184, 8);
FIELD(batten_mesh_info, faults, 192, 8);
FIELD(batten_mesh_info, origin, 200, 24);
FIELD(batten_part_info, origin, 152, 24);
FIELD(batten_write_options, split_by, 40, 4);
FIELD(batten_write_options, split_level, 44, 4);
FIELD(batten_view, include, 184, 8);
FIELD(batten_view, exclude, 192, 8);
FIELD(batten_view, include_count, 200, 8);
FIELD(batten_view, exclude_count, 208, 8);
FIXED(batten_loop, 24);
VALUE(BATTEN_SURFACE_MESH, 4);
VALUE(BATTEN_BODY_SHEET, 0);
VALUE(BATTEN_BODY_SOLID, 1);
VALUE(BATTEN_BODY_WIRE, 2);
VALUE(BATTEN_BODIES, 5);
VALUE(BATTEN_FACE_MESH, 8);
VALUE(BATTEN_EDGE_LINE, 0);
VALUE(BATTEN_EDGE_CIRCLE, 1);
VALUE(BATTEN_EDGE_FREE_FORM, 2);
VALUE(BATTEN_OF_MODEL, 0);
VALUE(BATTEN_OF_PART, 1);
VALUE(BATTEN_OF_BODY, 2);
VALUE(BATTEN_OF_FACE, 3);
VALUE(BATTEN_REGIONS_BODY, 4);
VALUE(BATTEN_SPLIT_PART, 0);
VALUE(BATTEN_SPLIT_BODY, 1);
VALUE(BATTEN_SPLIT_LEVEL, 2);
/* NOLINTEND(readability-redundant-declaration, bugprone-sizeof-expression) */
