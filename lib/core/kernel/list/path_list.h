// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The state that the nodes hand to one another.

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Nothing is copied when paths fork. Each node leaves in `order` the entering path that each
/// leaving path descends from, and its ancestors apply that as they read their own data.
template <class S>
struct PathList {
    Row<S> metric; ///< Above the best path's; at most `kLost`.
    Row<S> order;
    Row<S> best_low; ///< The best path's own metric, in 32 bits.
    Row<S> best_high;
    Row<S> overflowed;  ///< `kAllOnes` once even the best path's metric has hit its ceiling.
    Row<S> parity_sums; ///< One running XOR for each of the layout's parity bits.
    bool sorted;        ///< Depends on the program alone, never on the data.
    const Program& program;
    const Rows& rows;
    Stage2Memory& stage2;
    Prefetcher prefetcher;

    /// The LLRs of the node of this length that is being decoded.
    HWY_INLINE Row<S>* llr(int length) const { return as_rows<S>(rows.llr) + length; }
    HWY_INLINE Row<S>* scratch() const { return as_rows<S>(rows.scratch); }

    /// Makes `wide` metrics relative again, given the least of each frame.
    HWY_INLINE Row<S> rebase(const Row<S>& wide, const Row<S>& least)
    {
        best_low = best_low + least;
        best_high = best_high + only_where(best_low < least, constant<S, 1>());
        overflowed = max(overflowed, least);
        return min(wide - least, constant<S, kLost>());
    }

    /// Stores sorted metrics whose best may be above zero.
    HWY_INLINE void set_sorted(const Row<S>& metrics)
    {
        const Row<S> wide = widen(metrics);
        metric = rebase(wide, spread<0>(wide));
        sorted = true;
    }

    /// Stores `wide` metrics in any order. No path forks.
    HWY_INLINE void set_wide(const Row<S>& wide)
    {
        metric = rebase(wide, frame_minimum(wide));
        sorted = S::kPaths == 1;
    }

    /// Metrics on the full 16-bit scale, ready for large penalties. Lost paths stay lost.
    static HWY_INLINE Row<S> widen(const Row<S>& metrics)
    {
        return choose(metrics == constant<S, kLost>(), constant<S, kAllOnes>(), metrics);
    }
};

/// Adds a cost to a metric, capped at `kLost`. Both terms must be far below 2^15.
template <class S>
HWY_INLINE Row<S> add_cost(const Row<S>& metric, const Row<S>& cost)
{
    return min(metric + cost, constant<S, kLost>());
}

/// Decodes any subtree from `list.llr(step.length)` into `word`, and sets `list.order`.
template <class S>
void decode_node(PathList<S>& list, const Step& step, Row<S>* word);

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
