// SPDX-License-Identifier: GPL-3.0-or-later
// FSL for SR1 and RSR1 nodes (the paper's sections IV-C-1 and IV-D-1).
#include "stage2.h"

namespace fastpolar {
namespace {

/// One survivor's split at the current step.
struct Split {
    int position;
    int delta;
    int syndrome_change;
    int refund; ///< Saved when an earlier split has already flipped the subcode's weakest bit.
};

bool has_flipped_weakest(const Survivors& survivors, const Candidate& word, int position)
{
    bool flipped = false;
    for (int i = 0; i < word.split_count; ++i) {
        flipped ^= survivors.subcode(word.splits[i] ^ position) == 0;
    }
    return flipped;
}

} // namespace

/// Step t splits each live path at its survivor's t-th smallest delta. Invalid paths live on,
/// since a later split may mend them. A path dies once no descendant can beat the L-th best valid
/// word; unlike the paper's eq. 31, that rule loses nothing.
int Stage2::split_sequentially(const Survivors& survivors)
{
    int steps = std::min(survivors.splittable(), survivors.program.max_splits);
    if (survivors.step.block_mask == 0) {
        steps = std::min(steps, survivors.count() - 1);
    }
    std::size_t live = 0;
    for (int path = 0; path < survivors.count(); ++path) {
        d_live[live++] = unsplit(survivors, path);
    }
    std::array<Split, kMaxListSize> splits;
    for (int step = 0; step < steps; ++step) {
        survivors.ranking.reach(step);
        for (int path = 0; path < survivors.count(); ++path) {
            const int position = survivors.position(path, step);
            splits[path] = { position,
                             survivors.delta(path, step),
                             survivors.syndrome_change(path, position),
                             2 * survivors.flip_cost(path, survivors.weakest(path, position)) };
        }
        std::size_t kept = 0;
        std::size_t born = 0;
        for (std::size_t i = 0; i < live; ++i) {
            const Candidate parent = d_live[i];
            const Split& split = splits[parent.survivor];
            if (parent.metric + split.delta - parent.refund >= d_best.threshold() ||
                !parent.can_split()) {
                continue;
            }
            d_live[kept++] = parent;
            const bool refunded = has_flipped_weakest(survivors, parent, split.position);
            Candidate& child = d_born[born];
            child = parent;
            child.metric = capped(parent.metric + split.delta - (refunded ? split.refund : 0));
            child.syndrome ^= split.syndrome_change;
            child.refund = capped(std::max<int>(parent.refund, split.refund));
            child.split(split.position);
            if (child.syndrome == 0) {
                d_best.offer(child);
            }
            born += child.metric + split.delta - child.refund < d_best.threshold();
        }
        if (kept == 0) {
            return step;
        }
        born = std::min(born, d_live.size() - kept);
        std::copy_n(d_born.data(), born, d_live.data() + kept);
        live = kept + born;
    }
    return steps;
}

} // namespace fastpolar
