// SPDX-License-Identifier: GPL-3.0-or-later
#include "flip_pairs.h"

#include <limits>

namespace fastpolar {

void enter_pairs(
    const Survivors& survivors, int lane, int base_rank, int rank, int& pairs_left, BestWords& best)
{
    const Base base = survivors.base(lane, base_rank);
    // Undoing the base's split gives a word that the survivor reaches alone.
    if (base.metric >= best.threshold() || rank == base_rank) {
        return;
    }
    const int position = survivors.position(lane, rank);
    const int weakest = survivors.weakest(lane, position);
    const bool same_subcode = base_rank >= 0 && survivors.subcode(base.split ^ position) == 0;
    const std::pair<int, int> stronger{ survivors.flip_cost(lane, position), position };
    const auto& offsets = survivors.program.flip_offsets[survivors.step.flip_coordinates];
    for (const int offset : offsets[base.syndrome]) {
        const int partner = position ^ offset;
        const int cost = survivors.flip_cost(lane, partner);
        const bool is_weakest = partner == weakest;
        if (!is_weakest && (partner == base.split || std::pair(cost, partner) > stronger)) {
            continue;
        }
        if (pairs_left == 0) {
            return;
        }
        --pairs_left;
        const int metric =
            base.metric + stronger.first + (is_weakest && same_subcode ? -cost : cost);
        if (metric < best.threshold()) {
            const Candidate word(
                metric, lane, base.split, position, is_weakest ? kNoSplit : partner);
            if (!best.holds(word)) {
                best.offer(word);
            }
        }
    }
}

/// Two positions whose indices differ by the syndrome share a subcode, and flipping both clears
/// it: each survivor takes its cheapest pair.
void repair(const Survivors& survivors, int first, BestWords& best)
{
    best.reset(survivors.program.list_size, kLost + 1);
    for (int lane = first; lane < first + survivors.program.list_size; ++lane) {
        const Base base = survivors.base(lane, -1);
        const int offset = base.syndrome;
        if (offset == 0) {
            best.offer(Candidate(base.metric, lane));
        } else {
            std::pair<int, int> cheapest{ std::numeric_limits<int>::max(), 0 };
            for (int i = 0; i < survivors.step.length; ++i) {
                const int cost =
                    survivors.flip_cost(lane, i) + survivors.flip_cost(lane, i ^ offset);
                cheapest = std::min(cheapest, { cost, i });
            }
            best.offer(Candidate(
                base.metric + cheapest.first, lane, cheapest.second, cheapest.second ^ offset));
        }
    }
}

} // namespace fastpolar
