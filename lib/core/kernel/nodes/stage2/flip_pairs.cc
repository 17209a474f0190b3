// SPDX-License-Identifier: GPL-3.0-or-later
// The words of FPL for RSR1 nodes that leave the lanes.
#include "memory.h"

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

} // namespace fastpolar
