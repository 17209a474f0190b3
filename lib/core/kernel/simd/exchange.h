// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Permutations of lanes that are known when compiling, and the reductions built on them.

#include "constants.h"
#include "primitives.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

// Lane i of a block is bytes i * kByteScale + kByteOffset.
inline constexpr int kByteScale = 0x0202;
inline constexpr int kByteOffset = 0x0100;

template <class S>
HWY_INLINE Row<S> shuffle_blocks(const Row<S>& row, const Row<S>& bytes)
{
    FASTPOLAR_EACH_PART(Row, hn::TableLookupBytesOr0(row.part[k], bytes.part[k]));
}

/// Lane i takes the value of lane i ^ Distance.
template <int Distance, class S>
HWY_INLINE Row<S> exchange(const Row<S>& row)
{
    if constexpr (Distance == 0) {
        return row;
    } else if constexpr (Distance >= S::kWidth) {
        const Row<S> within = exchange<Distance % S::kWidth>(row);
        FASTPOLAR_EACH_PART(Row, within.part[k ^ (Distance / S::kWidth)]);
    } else if constexpr (Distance < kBlockLanes) {
        using Bytes = LaneRule<kBlockLanes - 1, Distance, kByteScale, kByteOffset>;
        return shuffle_blocks(row, constant_row<S, Bytes>());
    } else if constexpr (kHasLanePermute<S::kWidth>) {
        const Row<S> indices = constant_row<S, LaneRule<S::kWidth - 1, Distance>>();
        FASTPOLAR_EACH_PART(Row, permute_lanes(row.part[k], indices.part[k]));
    } else {
        const Row<S> within = exchange<Distance % kBlockLanes>(row);
        FASTPOLAR_EACH_PART(Row, hn::SwapAdjacentBlocks(within.part[k]));
    }
}

struct Least {
    template <class S>
    static HWY_INLINE Row<S> of(const Row<S>& a, const Row<S>& b)
    {
        return min(a, b);
    }
};

struct Greatest {
    template <class S>
    static HWY_INLINE Row<S> of(const Row<S>& a, const Row<S>& b)
    {
        return max(a, b);
    }
};

struct Parity {
    template <class S>
    static HWY_INLINE Row<S> of(const Row<S>& a, const Row<S>& b)
    {
        return a ^ b;
    }
};

struct SaturatedSum {
    template <class S>
    static HWY_INLINE Row<S> of(const Row<S>& a, const Row<S>& b)
    {
        return saturated_sum(a, b);
    }
};

/// Gives each run of 2 * Distance lanes the result of `Operation` over it.
template <class Operation, int Distance, class S>
HWY_INLINE Row<S> fold(const Row<S>& row)
{
    if constexpr (Distance == 0) {
        return row;
    } else {
        return fold<Operation, Distance / 2>(Operation::of(row, exchange<Distance>(row)));
    }
}

/// Gives all paths of a frame the least of their values.
template <class S>
HWY_INLINE Row<S> frame_minimum(const Row<S>& row)
{
    return fold<Least, S::kPaths / 2>(row);
}

template <class S>
HWY_INLINE Row<S> frame_maximum(const Row<S>& row)
{
    return fold<Greatest, S::kPaths / 2>(row);
}

template <class S>
HWY_INLINE Row<S> frame_sum(const Row<S>& row)
{
    return fold<SaturatedSum, S::kPaths / 2>(row);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
