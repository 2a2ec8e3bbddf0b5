/* From a file to a file: example_mesh_file INPUT OUTPUT.stl */
#include <batten/batten.h>
#include <stdio.h>

int main(int argc, char **argv) {
    batten_error error = {.message = "give an input and an output"};
    batten_model *model = argc == 3 ? batten_model_read(argv[1], NULL, &error) : NULL;
    batten_engine *engine = model ? batten_engine_create(NULL, &error) : NULL;
    batten_mesh *mesh =
        engine ? batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = 0.01), &error) : NULL;
    bool written = mesh && batten_mesh_write(mesh, argv[2], NULL, &error);
    if (!written)
        fprintf(stderr, "%s\n", error.message);
    batten_mesh_destroy(mesh);
    batten_engine_destroy(engine);
    batten_model_destroy(model);
    return !written;
}
