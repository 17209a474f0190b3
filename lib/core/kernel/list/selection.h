// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Choosing each frame's best L paths out of 2L.

#include "long_selection.h"

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Each path offers two metrics of at most `kLost`. If `stay` is sorted and no `fork` beats its
/// worst, the frame's list is unchanged. An extra step that one frame needs therefore has no effect
/// on the other frames in the row.
template <class S>
HWY_INLINE Selection<S> select_best(const Row<S>& stay, bool is_sorted, const Row<S>& fork)
{
    if constexpr (S::kPaths > kLongestShortList) {
        Selection<S> selection;
        select_from_long_list(stay, is_sorted, fork, selection);
        return selection;
    } else {
        using ForkTags = LaneRule<S::kPaths - 1, kForkTag>;
        Row<S> keys = shift_left<kTagBits>(stay) | path_numbers<S>();
        if (!is_sorted) {
            keys = sort_keys<S::kPaths, false>(keys);
        }
        const Row<S> forks = shift_left<kTagBits>(fork) | constant_row<S, ForkTags>();
        keys = sort_bitonic<S::kPaths / 2, false>(min(keys, sort_keys<S::kPaths, true>(forks)));
        return { shift_right<kTagBits>(keys),
                 keys & constant<S, kForkTag - 1>(),
                 has_bit(keys, constant<S, kForkTag>()) };
    }
}

/// Whether, in any frame, a fork beats the worst of the sorted metrics.
template <class S>
HWY_INLINE bool any_beats(const Row<S>& fork, const Row<S>& sorted)
{
    return any(llr_less(fork, spread<S::kPaths - 1>(sorted)));
}

/// The best candidates so far, each known by its parent and a label.
template <class S>
struct BestCandidates {
    Row<S> metric;
    Row<S> parent;
    Row<S> label;

    /// Starts from one candidate for each parent, labelled 0.
    HWY_NOINLINE explicit BestCandidates(const Row<S>& metrics) : label(all<S>(0))
    {
        const Selection<S> best = select_best(metrics, false, constant<S, kLost>());
        metric = best.metric;
        parent = best.from;
    }

    /// Enters one more candidate for each parent.
    HWY_INLINE void offer(const Row<S>& candidates, int their_label)
    {
        if (any_beats(candidates, metric)) {
            enter(candidates, their_label);
        }
    }

    /// The same, without first looking whether any of them gets in.
    HWY_NOINLINE void enter(const Row<S>& candidates, int their_label)
    {
        const Selection<S> best = select_best(metric, true, candidates);
        const Shuffle<S> from(best.from);
        metric = best.metric;
        parent = choose(best.forked, best.from, from(parent));
        label = choose(best.forked, all<S>(their_label), from(label));
    }
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
