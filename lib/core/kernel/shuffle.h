// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Moving values between the paths of a frame.

#include "primitives.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// The lanes in a 128-bit block, within which every target shuffles bytes in one instruction.
inline constexpr int kBlockLanes = 8;
/// Longer lists are shuffled and sorted through memory.
inline constexpr int kLongestVectorList = 32;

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
class Shuffle
{
public:
    HWY_INLINE explicit Shuffle(const Row<S>& order)
    {
        if constexpr (S::kPaths <= kBlockLanes || kLooksUpWholeRow) {
            using FrameStart =
                LaneRule<std::max(kBlockLanes - S::kPaths, 0), 0, kByteScale, kByteOffset>;
            d_indices[0] = (order | shift_left<8>(order));
            d_indices[0] = d_indices[0] + d_indices[0] + constant_row<S, FrameStart>();
        } else if constexpr (S::kPaths > kLongestVectorList) {
            d_indices[0] = order;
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
        } else if constexpr (S::kPaths > kLongestVectorList) {
            Row<S> result;
            shuffle_in_memory(row, result);
            return result;
        } else if constexpr (S::kPaths > kBlockLanes && kHasLanePermute<S::kWidth>) {
            FASTPOLAR_EACH_PART(Row, permute_lanes(row.part[k], d_indices[0].part[k]));
        } else if constexpr (kLooksUpWholeRow) {
            FASTPOLAR_EACH_PART(Row, lookup_bytes(row, d_indices[0].part[k]));
        } else {
            return gather_rounds<kRounds - 1>(row);
        }
    }

private:
    static constexpr bool kLooksUpWholeRow =
        kHasWideLookup && (S::kPaths > kBlockLanes) && (S::kPaths <= kLongestVectorList);

    /// Without a permute across blocks, round r picks what lies r blocks away.
    static constexpr int kRounds = S::kPaths <= kBlockLanes || S::kPaths > kLongestVectorList ||
                                           kHasLanePermute<S::kWidth> || kLooksUpWholeRow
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

    HWY_NOINLINE void shuffle_in_memory(const Row<S>& row, Row<S>& result) const
    {
        const auto* const from = reinterpret_cast<const std::uint16_t*>(&row);
        const auto* const order = reinterpret_cast<const std::uint16_t*>(d_indices);
        std::transform(
            order, order + S::kPaths, lanes_of(&result), [from](int path) { return from[path]; });
    }

    Row<S> d_indices[kRounds];
};

/// Gives all paths of a frame the value of its path number `path`.
template <class S>
HWY_INLINE Row<S> spread(const Row<S>& row, int path)
{
    if constexpr (S::kFrames == 1 && S::kParts > 1) {
        return all<S>(reinterpret_cast<const std::uint16_t*>(&row)[path]);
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

/// Gives all paths of a frame the least of their values.
template <class S, int Distance = S::kPaths / 2>
HWY_INLINE Row<S> frame_minimum(const Row<S>& row)
{
    if constexpr (Distance == 0) {
        return row;
    } else {
        return frame_minimum<S, Distance / 2>(min(row, exchange<Distance>(row)));
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
