// OpenSubdiv's EvalPatches, on uniform B-spline patches of the same shape. The samples' patches are found beforehand.
#include "apps/bench/bench.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opensubdiv/osd/cpuEvaluator.h>
#include <vector>

namespace {

using namespace OpenSubdiv;

struct State {
    int width; // 3, or 4 with weights
    std::vector<float> points;
    std::vector<int> indices;
    std::vector<Osd::PatchParam> parameters;
    std::vector<Osd::PatchCoord> samples;
};

// The shares of a span's four points in its blossom at the uniform knots round point k.
std::array<double, 4> unclamped(const double *knots, int span, int k) {
    std::array<double, 4> shares = {1, 0, 0, 0};
    for (int d = 1; d <= 3; d++)
        for (int i = d - 1; i >= 0; i--) {
            const double at = knots[span] + (k + d - 3) * (knots[span + 1] - knots[span]),
                         low = knots[span - d + 1 + i];
            const double raised = (at - low) / (knots[span + 1 + i] - low) * shares[i];
            shares[i + 1] += raised;
            shares[i] -= raised;
        }
    return shares;
}

void add_patch(State &s, const nets &n, size_t surface, int row, int column) {
    for (int k = 0; k < 16; k++) {
        const auto along_u = unclamped(n.knots, row + 3, k % 4), along_v = unclamped(n.knots, column + 3, k / 4);
        for (int c = 0; c < s.width; c++) {
            double sum = 0;
            for (int m = 0; m < 16; m++) {
                const size_t at = (surface * n.side + row + m / 4) * n.side + column + m % 4;
                sum += along_u[m / 4] * along_v[m % 4] * (n.weights ? n.weights[at] : 1) *
                       (c < 3 ? n.points[3 * at + c] : 1);
            }
            s.points.push_back(static_cast<float>(sum));
        }
        s.indices.push_back(static_cast<int>(s.indices.size()));
    }
    Osd::PatchParam own = {};
    own.Set(0, 0, 0, 0, false, 0, 0, true);
    s.parameters.push_back(own);
}

void *start(const nets *n, int grid) {
    if (n->degree != 3 || n->revolved)
        return nullptr;
    auto *s = new State{n->weights ? 4 : 3, {}, {}, {}, {}};
    const int spans = n->side - 3;
    for (size_t k = 0; k < n->count; k++) {
        for (int p = 0; p < spans * spans; p++)
            add_patch(*s, *n, k, p / spans, p % spans);
        for (int i = 0; i < grid; i++)
            for (int j = 0; j < grid; j++) {
                const double u = spans * (i / (grid - 1.0)), v = spans * (j / (grid - 1.0));
                const int row = std::min(static_cast<int>(u), spans - 1),
                          column = std::min(static_cast<int>(v), spans - 1),
                          patch = (static_cast<int>(k) * spans + row) * spans + column;
                s->samples.emplace_back(Far::PatchTable::PatchHandle{0, patch, 16 * patch}, static_cast<float>(u - row),
                                        static_cast<float>(v - column));
            }
    }
    return s;
}

void run(void *state, batten_vertex *out) {
    constexpr size_t at_once = 512;
    const State &s = *static_cast<State *>(state);
    const Osd::PatchArray array(Far::PatchDescriptor(Far::PatchDescriptor::REGULAR),
                                static_cast<int>(s.parameters.size()), 0, 0);
    const Osd::BufferDescriptor layout(0, s.width, s.width);
#pragma omp parallel for schedule(static)
    for (size_t first = 0; first < s.samples.size(); first += at_once) {
        float values[3][4 * at_once];
        const int count = static_cast<int>(std::min(at_once, s.samples.size() - first));
        Osd::CpuEvaluator::EvalPatches(s.points.data(), layout, values[0], layout, values[1], layout, values[2], layout,
                                       count, &s.samples[first], &array, s.indices.data(), s.parameters.data());
        for (int i = 0; i < count; i++) {
            float *p = values[0] + s.width * i, *a = values[1] + s.width * i, *b = values[2] + s.width * i;
            for (int c = 0; c < 3 && s.width == 4; c++) {
                p[c] /= p[3];
                a[c] -= p[c] * a[3];
                b[c] -= p[c] * b[3];
            }
            const float n[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]},
                        scale = 1 / std::sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
            out[first + i] = {{p[0], p[1], p[2]}, {n[0] * scale, n[1] * scale, n[2] * scale}};
        }
    }
}

} // namespace

const grid_peer opensubdiv_peer = {"opensubdiv", nullptr, start, run,
                                   [](void *state) { delete static_cast<State *>(state); }};
