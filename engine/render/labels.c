#include "engine/render/labels.h"

static void add_pixel(task *t, label_list *to, int x, int y, uint32_t color, double coverage) {
    uint32_t opacity = (uint32_t)(255 * clamp(coverage, 0, 1));
    if (opacity)
        PUSH_TMP(t, *to, {(int16_t)x, (int16_t)y, 1, 1, color | opacity << 24});
}

void label_rectangle(task *t, label_list *to, int x, int y, int width, int height, uint32_t color) {
    PUSH_TMP(t, *to, {(int16_t)x, (int16_t)y, (int16_t)width, (int16_t)height, color | 0xff000000});
}

void label_line(task *t, label_list *to, vec from, vec until, double width, uint32_t color) {
    vec way = until - from;
    for (int y = (int)(least(from[1], until[1]) - width); y <= most(from[1], until[1]) + width; y++)
        for (int x = (int)(least(from[0], until[0]) - width); x <= most(from[0], until[0]) + width; x++) {
            vec p = (vec){x + 0.5, y + 0.5, 0, 0} - from;
            double distance = norm(p - way * clamp(dot(p, way) / dot(way, way), 0, 1));
            add_pixel(t, to, x, y, color, width / 2 + 0.5 - distance);
        }
}

#pragma GCC diagnostic ignored "-Wunused-function"

#ifdef BATTEN_HAS_FONT

#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#define STBTT_malloc(bytes, t) TMP_RAW((task *)(t), char, bytes)
#define STBTT_free(memory, t) release(t, memory)
#include <stb_truetype.h>

static const unsigned char font_file[] =
#include "font.inc"
    ;

static double advance_of(const stbtt_fontinfo *font, unsigned char letter) {
    int advance;
    stbtt_GetCodepointHMetrics(font, letter, &advance, NULL);
    return advance;
}

void label_text(task *t, label_list *to, vec middle, double size, uint32_t color, const char *text) {
    const double half_capital = 0.36; /* of the size */
    stbtt_fontinfo font = {.userdata = t};
    if (!stbtt_InitFont(&font, font_file, 0))
        reject(t, "the typeface that batten was built with cannot be read");

    float scale = stbtt_ScaleForMappingEmToPixels(&font, (float)size);
    double x = middle[0];
    for (const char *letter = text; *letter; letter++)
        x -= scale * advance_of(&font, *letter) / 2;

    int baseline = (int)round(middle[1] + half_capital * size);
    for (; *text; x += scale * advance_of(&font, *text++)) {
        int width, height, left, top;
        unsigned char *pixels = stbtt_GetCodepointBitmapSubpixel(&font, scale, scale, (float)(x - floor(x)), 0,
                                                                 (unsigned char)*text, &width, &height, &left, &top);
        for (int k = 0; pixels && k < width * height; k++)
            add_pixel(t, to, (int)floor(x) + left + k % width, baseline + top + k / width, color, pixels[k] / 255.0);
        release(t, pixels);
    }
}

#else /* a build that found no typeface makes do with letters of bars */

#include <stb_easy_font.h>

void label_text(task *t, label_list *to, vec middle, double size, uint32_t color, const char *text) {
    enum { MOST_BARS = 600, LETTER_SIZE = 10 };
    char plain[64] = "";
    for (size_t i = 0; text[i] && i + 1 < sizeof plain; i++)
        plain[i] = text[i] == '\xb2' ? '2' : text[i];

    float(*bars)[4][4] = allocate(t, &t->scratch, MOST_BARS, sizeof *bars, false);
    int scale = MAX((int)size / LETTER_SIZE, 1);
    int x = (int)middle[0] - scale * stb_easy_font_width(plain) / 2, y = (int)middle[1] - 4 * scale;
    for (int k = stb_easy_font_print(0, 0, plain, NULL, bars, MOST_BARS * sizeof *bars); k--;)
        label_rectangle(t, to, x + scale * (int)bars[k][0][0], y + scale * (int)bars[k][0][1],
                        scale * (int)(bars[k][2][0] - bars[k][0][0]), scale * (int)(bars[k][2][1] - bars[k][0][1]),
                        color);
}

#endif
