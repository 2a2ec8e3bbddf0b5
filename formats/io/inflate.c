/* stb's decoder, which compiles into the library. */
#include "formats/io/inflate.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_FAILURE_STRINGS
#define STBI_ASSERT(condition) ((void)0)
#pragma GCC diagnostic ignored "-Wunused-function"
#ifdef __clang_analyzer__
#undef STB_IMAGE_IMPLEMENTATION
#undef STB_IMAGE_STATIC
#endif
#include <stb_image.h>

/* It reads a little ahead of the stream's end, and takes running out of bytes there as a fault. */
enum { READ_AHEAD = 8 };

bool inflate_into(char *bytes, size_t size, const char *packed, size_t packed_size) {
    return stbi_zlib_decode_noheader_buffer(bytes, (int)size, packed, (int)packed_size + READ_AHEAD) == (int)size;
}
