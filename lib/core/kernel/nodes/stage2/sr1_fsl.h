// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// FSL for SR1 nodes (the paper's section IV-C-1). Every word is valid, so L paths are enough, and
// they fork in the lanes as in an SPC node, with one weakest bit for each subcode.

#include "context.h"

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Whether a lane has a bit for each subcode, and a key has room for each path.
template <class S>
constexpr bool fits_the_lanes(const Step& step)
{
    return S::kPaths <= kLongestShortList && step.block_mask == 0 &&
           step.source_length <= kLaneBits;
}

/// Like `select_best`, but the survivors come oldest first, so that the older word wins a tie.
template <class S>
HWY_INLINE Selection<S> select_by_age(const Row<S>& stay, const Row<S>& fork)
{
    constexpr int kMetricBits = kLaneBits - kTagBits;
    const Row<S> stays = shift_left<kTagBits>(stay) | path_numbers<S>();
    const Row<S> forks =
        shift_left<kTagBits>(fork) | constant_row<S, LaneRule<S::kPaths - 1, kForkTag>>();
    const Row<S> best = min(sort_keys<S::kPaths, false>(stays), sort_keys<S::kPaths, true>(forks));
    const Row<S> keys =
        sort_keys<S::kPaths, false>(shift_left<kMetricBits>(best) | shift_right<kTagBits>(best));
    return { keys & constant<S, (1 << kMetricBits) - 1>(),
             shift_right<kMetricBits>(keys) & constant<S, kForkTag - 1>(),
             has_bit(keys, constant<S, kForkTag << kMetricBits>()) };
}

template <class S>
HWY_NOINLINE void split_in_the_lanes(Stage2Context<S>& stage)
{
    const int length = stage.survivors.step.length;
    const int most =
        std::min({ S::kPaths - 1, stage.survivors.splittable(), stage.list.program.max_splits });
    Row<S> metric = stage.list.metric;
    Row<S> origin = path_numbers<S>();
    Row<S> toggled = all<S>(0);
    Row<S>* const traceback = stage.pool;
    int steps = 0;
    for (; steps < most; ++steps) {
        const RankedSplit<S>& split = stage.splits.reach(steps);
        // No word with this split, or a later one, beats its survivor with this split alone.
        if (!any(llr_less(stage.list.metric + split.delta, frame_maximum(metric)))) {
            break;
        }
        const Shuffle<S> by_origin(origin);
        const Row<S> bit = by_origin(one_hot(split.subcode));
        const Row<S> refund = only_where(has_bit(toggled, bit), by_origin(split.refund()));
        const Selection<S> best =
            select_by_age(metric, add_cost(metric, by_origin(split.delta) - refund));
        const Shuffle<S> from(best.from);
        metric = best.metric;
        origin = from(origin);
        toggled = from(toggled) ^ only_where(best.forked, from(bit));
        traceback[steps] = best.from | only_where(best.forked, constant<S, kForkTag>());
    }

    const BestCandidates<S> sorted(metric);
    const Row<S> survivor = Shuffle<S>(sorted.parent)(origin);
    const Shuffle<S> by_survivor(survivor);
    Row<S> path = sorted.parent;
    while (steps-- > 0) {
        const Row<S> earlier = Shuffle<S>(path)(traceback[steps]);
        const Flags<S> forked = has_bit(earlier, constant<S, kForkTag>());
        flip(stage.results + 2,
             length,
             position_if(forked, by_survivor(stage.splits[steps].position)));
        flip(stage.results + 2,
             length,
             position_if(forked, by_survivor(stage.splits[steps].weakest)));
        path = earlier & constant<S, kForkTag - 1>();
    }
    stage.results[0] = sorted.metric;
    stage.results[1] = position_if(llr_less(sorted.metric, constant<S, kLost>()), survivor);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
