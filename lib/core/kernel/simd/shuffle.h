// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Moving values between the paths of a frame.

#include "constants.h"
#include "exchange.h"
#include "long_shuffle.h"
#include "primitives.h"
#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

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

template <class S>
HWY_INLINE void shuffle_rows(Row<S>* rows, int count, const Shuffle<S>& shuffle)
{
    for (int row = 0; row < count; ++row) {
        rows[row] = shuffle(rows[row]);
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
