// SPDX-License-Identifier: GPL-3.0-or-later
// FPL for RSR1 nodes (the paper's section IV-D-2).
#include "stage2.h"

namespace fastpolar {
namespace {

/// Different bases reach the same word, and a list full of copies loses frames.
void offer_once(Candidate word, BestWords& best)
{
    std::sort(word.splits.begin(), word.splits.begin() + word.split_count);
    for (int i = 0; i < best.size(); ++i) {
        const Candidate& other = best[i];
        if (other.metric == word.metric && other.survivor == word.survivor &&
            other.split_count == word.split_count && other.splits == word.splits) {
            return;
        }
    }
    best.offer(word);
}

/// Tries on `base` the flip coordinates that mend its syndrome and have `position` as their
/// stronger half (eq. 33 and 34).
void try_pairs(const Survivors& survivors,
               const Candidate& base,
               int position,
               int& pairs_left,
               BestWords& best)
{
    const int path = base.survivor;
    const int own_split = base.split_count > 0 ? base.splits[0] : -1;
    if (position == own_split) {
        return; // Undoing the base's split gives a word that the survivor reaches alone.
    }
    const int weakest = survivors.weakest(path, position);
    const bool same_subcode = own_split >= 0 && survivors.subcode(own_split ^ position) == 0;
    const std::pair<int, int> stronger{ survivors.flip_cost(path, position), position };
    const auto& offsets = survivors.program.flip_offsets[survivors.step.flip_coordinates];
    for (const int offset : offsets[base.syndrome]) {
        const int partner = position ^ offset;
        const int cost = survivors.flip_cost(path, partner);
        if (partner != weakest && (partner == own_split || std::pair(cost, partner) > stronger)) {
            continue;
        }
        if (pairs_left == 0) {
            return;
        }
        --pairs_left;
        const int metric =
            base.metric + stronger.first + (partner == weakest && same_subcode ? -cost : cost);
        if (metric < best.threshold()) {
            Candidate word = base;
            word.metric = capped(metric);
            word.syndrome = 0;
            word.split(position);
            if (partner != weakest) {
                word.split(partner);
            }
            offer_once(word, best);
        }
    }
}

/// The survivor after its split of the given rank alone (eq. 32).
Candidate split_once(const Survivors& survivors, int path, int rank)
{
    Candidate base = unsplit(survivors, path);
    const int position = survivors.position(path, rank);
    base.metric = capped(base.metric + survivors.delta(path, rank));
    base.syndrome ^= survivors.syndrome_change(path, position);
    base.refund =
        capped(std::max(0, 2 * survivors.flip_cost(path, survivors.weakest(path, position))));
    base.split(position);
    return base;
}

} // namespace

/// The bases are each survivor, and that word after each one of its first upsilon splits. Each
/// takes one pair from its flip-coordinate set. Pairs are tried from the weakest position up, so
/// that the many which cannot reach the list are never visited.
void Stage2::flip_pairs(const Survivors& survivors)
{
    const int upsilon = std::min(survivors.program.upsilon, survivors.splittable());
    int bases = 0;
    for (int path = 0; path < survivors.count(); ++path) {
        d_bases[bases++] = unsplit(survivors, path);
    }
    for (int rank = 0; rank < upsilon; ++rank) {
        survivors.ranking.reach(rank);
        for (int path = 0; path < survivors.count(); ++path) {
            if (survivors.metric(path) + survivors.delta(path, rank) < d_best.threshold()) {
                const Candidate& base = d_bases[bases++] = split_once(survivors, path, rank);
                if (base.syndrome == 0) {
                    d_best.offer(base);
                }
            }
        }
    }
    std::fill_n(d_pairs_left.begin(), bases, survivors.program.max_fcs_size);

    for (int rank = 0; rank < survivors.splittable() && bases > 0; ++rank) {
        survivors.ranking.reach(rank);
        int kept = 0;
        for (int i = 0; i < bases; ++i) {
            const Candidate& base = d_bases[i];
            const int least = base.metric + survivors.delta(base.survivor, rank) - base.refund;
            if (least < d_best.threshold() && base.metric < d_best.threshold() &&
                d_pairs_left[i] > 0) {
                const int position = survivors.position(base.survivor, rank);
                try_pairs(survivors, base, position, d_pairs_left[i], d_best);
                d_pairs_left[kept] = d_pairs_left[i];
                d_bases[kept++] = base;
            }
        }
        bases = kept;
    }
}

} // namespace fastpolar
