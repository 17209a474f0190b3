// SPDX-License-Identifier: GPL-3.0-or-later
#include "stage2.h"

#include <limits>

namespace fastpolar {

Stage2::Stage2(const std::vector<Program>& programs)
{
    std::size_t paths = 0;
    std::size_t bases = 0;
    for (const Program& program : programs) {
        if (program.longest_sr1_spc > 0) {
            paths =
                std::max<std::size_t>({ paths, 8, static_cast<std::size_t>(program.list_size) });
            bases = std::max(bases, paths * (program.upsilon + 1));
        }
    }
    // Beyond this many live paths, new ones are still offered but are not split again.
    d_live.resize(128 * paths);
    d_born.resize(d_live.size());
    d_bases.resize(bases);
    d_pairs_left.resize(bases);
}

int Stage2::decode(const Survivors& survivors)
{
    d_best.reset(survivors.count());
    for (int path = 0; path < survivors.count(); ++path) {
        if (survivors.syndrome(path) == 0) {
            d_best.offer(unsplit(survivors, path));
        }
    }
    int tau = 0;
    if (!survivors.step.one_shot) {
        tau = split_sequentially(survivors);
    } else if (survivors.step.block_mask == 0) {
        combine_subcodes(survivors);
    } else {
        flip_pairs(survivors);
    }
    if (d_best.size() == 0) {
        repair(survivors);
    }
    return tau;
}

/// The last resort, when limits left no valid word. Two positions whose indices differ by the
/// syndrome share a subcode, and flipping both clears it: each survivor takes its cheapest pair.
void Stage2::repair(const Survivors& survivors)
{
    d_best.reset(survivors.count(), kLost + 1);
    for (int path = 0; path < survivors.count(); ++path) {
        Candidate word = unsplit(survivors, path);
        const int offset = word.syndrome;
        if (offset != 0) {
            std::pair<int, int> cheapest{ std::numeric_limits<int>::max(), 0 };
            for (int i = 0; i < survivors.step.length; ++i) {
                const int cost =
                    survivors.flip_cost(path, i) + survivors.flip_cost(path, i ^ offset);
                cheapest = std::min(cheapest, { cost, i });
            }
            word.metric = capped(word.metric + cheapest.first);
            word.split(cheapest.second);
            word.split(cheapest.second ^ offset);
        }
        d_best.offer(word);
    }
}

} // namespace fastpolar
