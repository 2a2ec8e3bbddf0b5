#include "engine/loft/traced.h"

void pair_with_corners(task *t, number_list tracks, number_list corners, double shift, pair_list *pairs) {
    const double reach = 0.1;
    for (size_t k = 0; k < tracks.count; k++) {
        double taken = INFINITY;
        for (size_t j = 0; j < corners.count; j++) {
            double miss = remainder(corners.at[j] - shift - tracks.at[k], 1);
            bool is_nearest = fabs(miss) < least(reach, fabs(taken));
            for (size_t other = 0; other < tracks.count && is_nearest; other++)
                is_nearest = other == k || fabs(miss) < fabs(remainder(corners.at[j] - shift - tracks.at[other], 1));
            taken = is_nearest ? miss : taken;
        }
        if (isfinite(taken))
            PUSH_TMP(t, *pairs, {tracks.at[k], tracks.at[k] + shift + taken});
    }
}

bool resume_track(section *all, size_t last, double place) {
    const double reach = 0.01;
    const double *own = all[last].tracks.at;
    size_t runs = all[last].tracks.count - 1;
    place -= floor(place - own[0]);
    size_t k = (size_t)interval_of(own, (int)runs, place);
    k += 2 * place > own[k] + own[k + 1];
    double move = place - own[k], whole_way = 0, way = 0;
    if (is_corner_at(&all[last], own[k]) || fabs(move) > reach)
        return false;

    k %= runs;
    size_t left = last;
    for (; left && !is_corner_at(&all[left], all[left].tracks.at[k]); left--)
        whole_way += norm(all[left].middle - all[left - 1].middle);
    for (size_t i = left + 1; i <= last; i++) {
        double *tracks = all[i].tracks.at, before = k ? tracks[k - 1] : tracks[runs - 1] - 1;
        way += norm(all[i].middle - all[i - 1].middle);
        double wanted = tracks[k] + move * way / whole_way;
        tracks[k] =
            i < last ? clamp(wanted, (before + tracks[k]) / 2, (tracks[k] + tracks[k + 1]) / 2) : tracks[k] + move;
        tracks[runs] = tracks[0] + 1;
    }
    return true;
}

/* For each section, the way along the loft to the nearest one on which a track has a corner. */
static double *ways_to_corner(task *t, const section *all, size_t count, size_t track) {
    double *ways = TMP_RAW(t, double, count);
    for (size_t i = 0; i < count; i++) {
        double onward = i ? ways[i - 1] + norm(all[i].middle - all[i - 1].middle) : INFINITY;
        ways[i] = is_corner_at(&all[i], all[i].tracks.at[track]) ? 0 : onward;
    }
    for (size_t i = count - 1; i--;)
        ways[i] = least(ways[i], ways[i + 1] + norm(all[i + 1].middle - all[i].middle));
    return ways;
}

void spread_tracks(task *t, section *all, size_t count) {
    const double wide_enough = 0.01, drift = 0.1;
    size_t runs = all->tracks.count - 1;
    for (size_t k = 0; k < runs && runs > 1; k++) {
        const double *ways = ways_to_corner(t, all, count, k);
        for (size_t i = 0; i < count; i++) {
            double *tracks = all[i].tracks.at, before = k ? tracks[k - 1] : tracks[runs - 1] - 1;
            double room = least(least(wide_enough, drift * ways[i] / all[i].length), (tracks[k + 1] - before) / 3);
            tracks[k] = clamp(tracks[k], before + room, tracks[k + 1] - room);
            tracks[runs] = tracks[0] + 1;
        }
    }
}
