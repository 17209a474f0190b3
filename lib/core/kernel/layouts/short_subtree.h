// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Plain SC on a subtree of up to 32 positions, in registers. Each step waits for the one before,
// so all of them stay within 128-bit blocks, where a shuffle takes one cycle.

#include "tiles.h"

#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/min_sum.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// A node's LLRs, or its word as lanes of all ones or zeros. One shorter than a block is repeated
/// to fill it.
template <int Length>
using ShortNode = Shape<std::max(Length, kBlockLanes), kBlockLanes>;
using Block = ShortNode<kBlockLanes>;

/// The metric of a list of one.
class ScMetric
{
public:
    HWY_INLINE ScMetric() : d_sum(hn::Zero(Tag())), d_largest(all<Block>(0)) {}

    /// Adds a penalty, which must be the same in every lane.
    HWY_INLINE void add(const Row<Block>& wide)
    {
        const Tag tag;
        d_sum = hn::Add(d_sum, hn::ShiftRight<kLaneBits>(hn::BitCast(tag, wide.part[0])));
        d_largest = max(d_largest, wide);
    }

    HWY_INLINE unsigned sum() const { return hn::GetLane(d_sum); }
    HWY_INLINE bool is_lost() const { return first_lane(d_largest) == kAllOnes; }

    /// In the form of `Rows::metric`.
    HWY_INLINE void write(std::uint16_t* metric) const
    {
        metric[0] = is_lost() ? kLost : 0;
        store_bits<1>(sum(), metric + 1);
    }

private:
    using Tag = hn::FixedTag<std::uint32_t, kBlockLanes / 2>;
    hn::Vec<Tag> d_sum;
    Row<Block> d_largest;
};

template <bool Upper, int Length>
HWY_INLINE Row<ShortNode<Length / 2>> half_of(const Row<ShortNode<Length>>& row)
{
    using S = ShortNode<Length / 2>;
    if constexpr (Length > kBlockLanes) {
        FASTPOLAR_EACH_PART(Row, row.part[Upper * S::kParts + k]);
    } else {
        using Bytes = LaneRule<Length / 2 - 1, Upper * Length / 2, kByteScale, kByteOffset>;
        return shuffle_blocks(row, constant_row<S, Bytes>());
    }
}

/// Eq. 3.
template <int Length>
HWY_INLINE Row<ShortNode<Length>> joined(const Row<ShortNode<Length / 2>>& left,
                                         const Row<ShortNode<Length / 2>>& right)
{
    using S = ShortNode<Length>;
    if constexpr (Length > kBlockLanes) {
        constexpr int kHalf = S::kParts / 2;
        FASTPOLAR_EACH_PART(Row, (k < kHalf ? left ^ right : right).part[k % kHalf]);
    } else {
        return (left & constant_row<S, LowerHalf<Length>>()) ^ right;
    }
}

/// Gives every lane the result of `Operation` over the node's positions.
template <class Operation, int Length>
HWY_INLINE Row<Block> folded(const Row<ShortNode<Length>>& row)
{
    if constexpr (Length > kBlockLanes) {
        return folded<Operation, Length / 2>(
            Operation::of(half_of<false, Length>(row), half_of<true, Length>(row)));
    } else {
        return fold<Operation, Length / 2>(row);
    }
}

template <class S>
HWY_INLINE Row<S> repeated(const Row<Block>& block)
{
    FASTPOLAR_EACH_PART(Row, block.part[0]);
}

template <int Length>
HWY_INLINE Row<ShortNode<Length>> decode_short_spc(const Row<ShortNode<Length>>& llr,
                                                   ScMetric& metric)
{
    using S = ShortNode<Length>;
    const Row<S> ones = sign_lanes(llr);
    const Row<S> keys = weakness_key(magnitude(llr), constant_row<S, LaneRule<Length - 1>>());
    const Row<Block> least = folded<Least, Length>(keys);
    const Row<Block> odd = folded<Parity, Length>(ones);
    const Row<Block> cost = shift_right<kTagBits>(least) & odd;
    metric.add(cost | as_lanes(cost == constant<Block, kLost>()));
    return ones ^ only_where(keys == repeated<S>(least), repeated<S>(odd));
}

template <int Length>
HWY_INLINE Row<ShortNode<Length>>
decode_short(const Step& step, const Row<ShortNode<Length>>& llr, ScMetric& metric);

template <int Length>
HWY_INLINE Row<ShortNode<Length>>
decode_short_split(const Step& step, const Row<ShortNode<Length>>& llr, ScMetric& metric)
{
    const auto lower = half_of<false, Length>(llr);
    const auto upper = half_of<true, Length>(llr);
    const auto left = decode_short<Length / 2>(*(&step + 1), f(lower, upper), metric);
    const auto right =
        decode_short<Length / 2>(*(&step + step.right), g(lower, upper, as_flags(left)), metric);
    return joined<Length>(left, right);
}

template <int Length>
HWY_INLINE Row<ShortNode<Length>>
decode_short(const Step& step, const Row<ShortNode<Length>>& llr, ScMetric& metric)
{
    using S = ShortNode<Length>;
    if constexpr (Length > 1) {
        if (step.kind == NodeKind::Split) {
            return decode_short_split<Length>(step, llr, metric);
        }
        if (step.kind == NodeKind::Spc) {
            return decode_short_spc<Length>(llr, metric);
        }
    }
    if (step.kind == NodeKind::R1) {
        return sign_lanes(llr);
    }
    const Row<S> positive = llr_max(llr, all<S>(0));
    const Row<Block> zeros = folded<SaturatedSum, Length>(positive - llr);
    if (step.kind == NodeKind::R0) {
        metric.add(zeros);
        return all<S>(0);
    }
    const Row<Block> least = min(zeros, folded<SaturatedSum, Length>(positive));
    metric.add(least);
    return repeated<S>(as_lanes(least == zeros) ^ constant<Block, kAllOnes>());
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
