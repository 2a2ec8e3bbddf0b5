/* NACA's four- and five-digit sections, from their formulas. */
#include "formats/tables/airfoil.h"

#include <ctype.h>
#include <strings.h>

/* The height and slope of the mean line. */
static vec mean_line(const char *digits, double x) {
    if (digits[4]) {
        static const double joints[] = {0.0580, 0.1260, 0.2025, 0.2900, 0.3910};
        static const double gains[] = {361.4, 51.64, 15.957, 6.643, 3.230};
        double r = joints[digits[1] - '1'], k = gains[digits[1] - '1'] / 6 * (digits[0] - '0') / 2;
        if (x >= r)
            return (vec){1 - x, -1, 0, 0} * (k * r * r * r);
        return (vec){x * x * x - 3 * r * x * x + r * r * (3 - r) * x, 3 * x * x - 6 * r * x + r * r * (3 - r), 0, 0} *
               k;
    }

    double camber = (digits[0] - '0') / 100.0, crest = (digits[1] - '0') / 10.0;
    if (crest == 0)
        return (vec){0};
    double run = x < crest ? crest : 1 - crest;
    return (vec){run * run - (x - crest) * (x - crest), 2 * (crest - x), 0, 0} * (camber / (run * run));
}

/* The 6-series, as 64012 or 64-012, has names that would pass for five digits, and shapes that no formula gives. */
static bool has_formula(const char *name, const char *digits) {
    size_t length = strlen(digits);
    if (strspn(digits, "0123456789") != length)
        return false;
    if (length == 4)
        return strstr(name, digits) != NULL;
    return length == 5 && digits[0] < '6' && digits[1] >= '1' && digits[1] <= '5' && digits[2] == '0';
}

bool naca_airfoil(task *t, const char *name, airfoil *foil) {
    enum { SIDE = 60 };
    char plain[24] = "";
    plain_name(name, plain, sizeof plain);
    const char *digits = plain + 4, *dot = strrchr(name, '.');
    bool is_file = strchr(name, '/') || (dot && isalpha((unsigned char)dot[1]));
    if (is_file || strncmp(plain, "naca", 4) != 0 || !isdigit((unsigned char)*digits))
        return false;
    if (!has_formula(name, digits))
        reject(t,
               "\"%.40s\" is not one of NACA's four-digit or plain five-digit sections, which batten can compute; for "
               "the 6-series and others, give a file of coordinates",
               name);

    const char *last_two = digits + strlen(digits) - 2;
    double thickness = (10 * (last_two[0] - '0') + last_two[1] - '0') / 100.0, points[3 * (2 * SIDE + 1)];
    for (int i = 0; i <= 2 * SIDE; i++) {
        double x = (1 + cos(M_PI * i / SIDE)) / 2;
        double half = 5 * thickness * (0.2969 * sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1015 * x))));
        vec mean = mean_line(digits, x), across = unit((vec){-mean[1], 0, 1, 0});
        store3(points + 3 * i, (vec){x, 0, mean[0], 0} + across * (i < SIDE ? half : -half));
    }
    *foil = (airfoil){.outline = airfoil_outline(t, points, COUNT(points) / 3)};
    return true;
}
