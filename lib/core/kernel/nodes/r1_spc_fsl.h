// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// R1 and SPC nodes by sequential splitting (FSL): step t forks every path on its t-th weakest bit.
// L - 1 steps are enough, and fewer nearly always are.

#include "r1_spc.h"

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Keeps the paths' words in step with the selections. A word of one row is simply carried along;
/// a longer one is put together at the end, by tracing the steps back.
template <class S>
class FlipTraceback
{
public:
    HWY_INLINE FlipTraceback(Row<S>* word, int length, Row<S>* scratch)
        : d_bits(word[0]), d_word(word), d_length(length), d_first(scratch), d_end(scratch)
    {
    }

    /// `position` is indexed by the paths as they are after the selection.
    HWY_INLINE void record(const Selection<S>& best, const Shuffle<S>& from, const Row<S>& position)
    {
        if (d_length <= kLaneBits) {
            d_bits = from(d_bits) ^ only_where(best.forked, one_hot(position));
        } else {
            *d_end++ = best.from;
            *d_end++ = position_if(best.forked, position);
        }
    }

    HWY_INLINE void finish(const Shuffle<S>& origin)
    {
        if (d_length <= kLaneBits) {
            d_word[0] = d_bits;
        } else if (d_end != d_first) {
            shuffle_rows(d_word, word_rows(d_length), origin);
            Row<S> path = path_numbers<S>();
            for (; d_end != d_first; d_end -= 2) {
                const Shuffle<S> back(path);
                flip(d_word, d_length, back(d_end[-1]));
                path = back(d_end[-2]);
            }
        }
    }

private:
    Row<S> d_bits;
    Row<S>* d_word;
    int d_length;
    Row<S>* d_first;
    Row<S>* d_end;
};

/// `word` holds the hard decisions.
template <bool IsSpc, class S, class Ranks>
HWY_INLINE void split_sequentially(PathList<S>& list, Ranks& ranks, int length, Row<S>* word)
{
    SpcStart<S> spc{ all<S>(0), list.metric, all<S>(0) };
    if constexpr (IsSpc) {
        spc = start_spc(list.metric, ranks.next(), is_odd(word, length));
    }
    Row<S> metric = spc.metric;
    Row<S> origin = path_numbers<S>();
    Shuffle<S> by_origin(origin);
    FlipTraceback<S> traceback(word, length, list.scratch());

    bool sorted = !IsSpc && list.sorted;
    const int steps = std::min({ S::kPaths - 1, length - IsSpc, list.program.max_splits });
    for (int step = 0; step < steps; ++step) {
        const Weak<S> weak = ranks.next();
        const Row<S> cost = S::kParts > 1 && step == 0 ? weak.magnitude : by_origin(weak.magnitude);
        const Row<S> fork = add_cost(metric, IsSpc ? with_toggle(cost, spc.toggle_cost) : cost);
        if (sorted && !any_beats(fork, metric)) {
            break;
        }
        const Selection<S> best = select_best(metric, sorted, fork);
        sorted = true;
        const Shuffle<S> from(best.from);
        metric = best.metric;
        origin = from(origin);
        by_origin = Shuffle<S>(origin);
        traceback.record(best, from, by_origin(weak.position));
        if constexpr (IsSpc) {
            const Row<S> toggle_cost = from(spc.toggle_cost);
            spc.toggle_cost = choose(best.forked, all<S>(0) - toggle_cost, toggle_cost);
        }
    }

    traceback.finish(by_origin);
    list.order = origin;
    if constexpr (IsSpc) {
        fix_parity(word, length, by_origin(spc.weakest_position));
        list.set_sorted(metric);
    } else {
        list.metric = metric;
        list.sorted = true;
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
