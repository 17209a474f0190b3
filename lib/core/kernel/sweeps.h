// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Computing a child's LLRs from its parent's (the paper's eq. 2), position after position.

#include "packed_rows.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
HWY_INLINE Row<S> f(const Row<S>& a, const Row<S>& b)
{
    return llr_max(llr_min(a, b), llr_difference(all<S>(0), llr_max(a, b)));
}

template <class S>
HWY_INLINE Row<S> g(const Row<S>& a, const Row<S>& b, const Flags<S>& left_bit)
{
    return choose(left_bit, llr_difference(b, a), llr_sum(b, a));
}

/// How a sweep steps through rows. A narrow kernel's rows fill one block of a vector only, so over
/// a long node it takes a vector's worth of positions at a time.
template <class S, bool IsLong>
struct Stride {
    static constexpr int kMost = kVectorLanes / S::kWidth;
    static constexpr int kRows = IsLong && (S::kPaths >= kMost || S::kPaths == 1) ? kMost : 1;
    using Narrow = S;
    using Wide = Shape<S::kPaths, S::kWidth * kRows>;

    static HWY_INLINE Row<Wide>& at(Row<S>* rows) { return *reinterpret_cast<Row<Wide>*>(rows); }

    static HWY_INLINE Row<Wide> repeated(const Row<S>& row)
    {
        if constexpr (kRows == 1) {
            return row;
        } else {
            return { { hn::LoadDup128(Wide::kTag, reinterpret_cast<const std::uint16_t*>(&row)) } };
        }
    }

    /// Which of the rows in a step each lane belongs to.
    static HWY_INLINE Row<Wide> row_numbers()
    {
        return kRows == 1 ? all<Wide>(0) : constant_row<Wide, RowNumber>();
    }

    /// The bit of a packed word that goes with each lane, in the first step.
    static HWY_INLINE Row<Wide> first_bits() { return constant_row<Wide, RowBit>(); }

private:
    struct RowNumber {
        static constexpr int at(int lane) { return lane / S::kLanes; }
    };
    struct RowBit {
        static constexpr int at(int lane) { return 1 << (lane / S::kLanes); }
    };
};

/// A parent's LLRs, one row a position, as they were before the paths were reordered.
template <class Stride>
struct Reordered {
    using S = typename Stride::Narrow;

    HWY_INLINE Reordered(Row<S>* rows, const Row<S>& order)
        : llr(rows), shuffle(Stride::repeated(order))
    {
    }

    HWY_INLINE auto operator()(int first, int i) const
    {
        return shuffle(Stride::at(llr + first + i));
    }

    Row<S>* llr;
    Shuffle<typename Stride::Wide> shuffle;
};

/// LLRs that all paths have in common, held `kPaths` positions to a row.
template <class Stride>
struct Shared {
    using S = typename Stride::Narrow;
    using Wide = typename Stride::Wide;

    /// `first` is a multiple of 16, so for short lists an unrolled loop knows the lane.
    HWY_INLINE Row<Wide> operator()(unsigned first, unsigned i) const
    {
        Row<S>* const row = llr + first / S::kPaths + i / S::kPaths;
        const unsigned lane = (S::kPaths <= kLaneBits ? i : first + i) % S::kPaths;
        if constexpr (S::kPaths == 1) {
            return Stride::at(row);
        } else if constexpr (Stride::kRows == 1) {
            return spread(*row, lane);
        } else {
            return Shuffle<Wide>(all<Wide>(lane) + Stride::row_numbers())(Stride::repeated(*row));
        }
    }

    Row<S>* llr;
};

/// The left child's LLRs. Like `RightLlrs` it gives them in blocks of 16: the i-th from `first`
/// on, given the block's bits of the left word and the bit that goes with i.
template <class StrideType>
struct LeftLlrs {
    using Stride = StrideType;
    using Wide = Row<typename Stride::Wide>;

    HWY_INLINE Wide bits(int /*first*/) const { return all<typename Stride::Wide>(0); }

    HWY_INLINE Wide operator()(int first, int i, const Wide& /*bits*/, const Wide& /*bit*/) const
    {
        return f(Stride::at(llr + first + i), Stride::at(llr + first + length + i));
    }

    Row<typename Stride::Narrow>* llr;
    int length;
};

/// The right child's LLRs, for the paths that left the left child.
template <class StrideType, template <class> class Parent>
struct RightLlrs {
    using Stride = StrideType;
    using Wide = Row<typename Stride::Wide>;

    HWY_INLINE Wide bits(unsigned first) const
    {
        return Stride::repeated(left_word[first / kLaneBits]);
    }

    HWY_INLINE Wide operator()(int first, int i, const Wide& bits, const Wide& bit) const
    {
        return g(parent(first, i), parent(first + length, i), has_bit(bits, bit));
    }

    Parent<Stride> parent;
    int length;
    const Row<typename Stride::Narrow>* left_word;
};

template <class S, class Llrs>
HWY_INLINE void store_llrs(const Llrs& llrs, Row<S>* out)
{
    using Stride = typename Llrs::Stride;
    const int span = std::min(llrs.length, kLaneBits);
    for (int first = 0; first < llrs.length; first += span, out += span) {
        const auto bits = llrs.bits(first);
        auto bit = Stride::first_bits();
        for (int i = 0; i < span; i += Stride::kRows, bit = shift_left<Stride::kRows>(bit)) {
            Stride::at(out + i) = llrs(first, i, bits, bit);
        }
    }
}

/// Stores a long node's LLRs, and its left child's too while they are in registers: long nodes
/// outgrow the first-level cache, so reading them back is slow.
template <class S, class Llrs>
HWY_INLINE void store_llrs_and_left(const Llrs& llrs, Row<S>* out, Row<S>* left)
{
    using Stride = typename Llrs::Stride;
    const int half = llrs.length / 2;
    for (int first = 0; first < half; first += kLaneBits, out += kLaneBits, left += kLaneBits) {
        const auto lower_bits = llrs.bits(first);
        const auto upper_bits = llrs.bits(first + half);
        auto bit = Stride::first_bits();
#pragma GCC unroll 16
        for (int i = 0; i < kLaneBits; i += Stride::kRows, bit = shift_left<Stride::kRows>(bit)) {
            const auto lower = llrs(first, i, lower_bits, bit);
            const auto upper = llrs(first + half, i, upper_bits, bit);
            Stride::at(out + i) = lower;
            Stride::at(out + half + i) = upper;
            Stride::at(left + i) = f(lower, upper);
        }
    }
}

template <bool IsLong = false, class S>
HWY_INLINE void left_llrs(Row<S>* llr, int half, Row<S>* out)
{
    store_llrs(LeftLlrs<Stride<S, IsLong>>{ llr, half }, out);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
