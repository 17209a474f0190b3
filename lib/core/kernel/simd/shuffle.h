// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Moving values between the paths of a frame.

#include "long_shuffle.h"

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

/// Gives each path the value of the path that `order` names for it, in the same frame.
template <class S>
class ShortShuffle
{
public:
    HWY_INLINE explicit ShortShuffle(const Row<S>& order)
    {
        if constexpr (S::kPaths <= kBlockLanes || kLooksUpWholeRow) {
            using FrameStart =
                LaneRule<std::max(kBlockLanes - S::kPaths, 0), 0, kByteScale, kByteOffset>;
            d_indices[0] = shift_left<9>(order) + (order + order + constant_row<S, FrameStart>());
        } else if constexpr (kHasLanePermute<S::kWidth>) {
            d_indices[0] = order | constant_row<S, LaneRule<S::kWidth - S::kPaths>>();
        } else {
            const Row<S> bytes =
                (order & constant<S, kBlockLanes - 1>()) * constant<S, kByteScale>() +
                constant<S, kByteOffset>();
            const Row<S> blocks_away = shift_right<3>(order ^ path_numbers<S>());
            for (int round = 0; round < kRounds; ++round) {
                d_indices[round] = choose(blocks_away == all<S>(round), bytes, all<S>(0x8080));
            }
        }
    }

    HWY_INLINE Row<S> operator()(const Row<S>& row) const
    {
        if constexpr (S::kPaths == 1) {
            return row;
        } else if constexpr (S::kPaths > kBlockLanes && kHasLanePermute<S::kWidth>) {
            FASTPOLAR_EACH_PART(Row, permute_lanes(row.part[k], d_indices[0].part[k]));
        } else if constexpr (kLooksUpWholeRow) {
            FASTPOLAR_EACH_PART(Row, lookup_bytes(row, d_indices[0].part[k]));
        } else {
            return gather_rounds<kRounds - 1>(row);
        }
    }

private:
    static constexpr bool kLooksUpWholeRow = kHasWideLookup && (S::kPaths > kBlockLanes);

    /// Without a permute across blocks, round r picks what lies r blocks away.
    static constexpr int kRounds =
        S::kPaths <= kBlockLanes || kHasLanePermute<S::kWidth> || kLooksUpWholeRow
            ? 1
            : S::kPaths / kBlockLanes;

    template <int Round>
    HWY_INLINE Row<S> gather_rounds(const Row<S>& row) const
    {
        const Row<S> picked = shuffle_blocks(exchange<Round * kBlockLanes>(row), d_indices[Round]);
        if constexpr (Round == 0) {
            return picked;
        } else {
            return picked | gather_rounds<Round - 1>(row);
        }
    }

    Row<S> d_indices[kRounds];
};

template <class S>
using Shuffle =
    std::conditional_t<(S::kPaths > kLongestShortList), LongShuffle<S>, ShortShuffle<S>>;

/// Gives all paths of a frame the value of its path number `path`.
template <class S>
HWY_INLINE Row<S> spread(const Row<S>& row, int path)
{
    if constexpr (S::kFrames == 1 && S::kParts > 1) {
        return all<S>(lanes_of(&row)[path]);
    } else {
        return Shuffle<S>(all<S>(path))(row);
    }
}

/// The same for a path that is known when compiling.
template <int Path, class S>
HWY_INLINE Row<S> spread(const Row<S>& row)
{
    if constexpr (S::kPaths > 1 && S::kPaths <= kBlockLanes) {
        using Bytes = LaneRule<kBlockLanes - S::kPaths, Path, kByteScale, kByteOffset>;
        return shuffle_blocks(row, constant_row<S, Bytes>());
    } else {
        return spread(row, Path);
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
