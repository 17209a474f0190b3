// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The layout for lists: where the walk over arrays ends, the LLRs are transposed into rows.

#include "weakest_in_arrays.h"

#include "core/kernel/list/child_llrs.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/nodes/r1_spc_fsl.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/transpose.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Implements `WalkPaths` on the first `Arrays` lanes of a `PathList`. Any other lanes repeat their
/// LLRs.
template <class S, int Arrays>
class ListedPaths
{
public:
    static constexpr int kArrays = Arrays;
    static constexpr int kPaths = S::kPaths;
    static constexpr int kLanes = S::kLanes;
    using Order = Row<S>;

    explicit ListedPaths(PathList<S>& list) : d_list(list) {}

    HWY_INLINE Row<S> order() const { return d_list.order; }

    static HWY_INLINE int parent(const Row<S>& order, int lane)
    {
        return kPaths == 1 ? lane : lane - lane % kPaths + lanes_of(&order)[lane];
    }

    HWY_INLINE void join(const Row<S>& left_order, int half, std::uint16_t* word)
    {
        combine(d_list, left_order, half, as_rows<S>(word));
    }

    HWY_NOINLINE void
    decode(const Step& step, const std::int16_t* const* arrays, std::uint16_t* word)
    {
        if constexpr (kPaths > 1 && S::kParts == 1) {
            if (is_high_rate(step) && is_basic(step) && !step.one_shot &&
                step.length >= kShortestRanked) {
                WeakestInArrays<S> ranks(
                    arrays, step.length, as_rows<S>(word), d_list.llr(step.length));
                if (step.kind == NodeKind::Spc) {
                    split_sequentially<true>(d_list, ranks, step.length, as_rows<S>(word));
                } else {
                    split_sequentially<false>(d_list, ranks, step.length, as_rows<S>(word));
                }
                return;
            }
        }
        transpose<1, kArrays>(arrays, step.length, d_list.llr(step.length));
        if (step.left_is_ready) {
            left_llrs(d_list.llr(step.length), step.length / 2, d_list.llr(step.length / 2));
        }
        decode_node(d_list, step, as_rows<S>(word));
    }

protected:
    /// From this length on, the weakest bits of a single frame's R1 and SPC nodes are found faster
    /// in the arrays than in rows.
    static constexpr int kShortestRanked = std::max(kTileLength, 8 * kPaths);

    PathList<S>& d_list;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
