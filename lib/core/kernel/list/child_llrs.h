// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The two steps of the tree, in rows: a child's LLRs from its parent's (the paper's eq. 2), and a
// parent's word from its children's (eq. 3).

#include "packed_rows.h"
#include "path_list.h"

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/min_sum.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// A parent's LLRs, one row a position, as they were before the paths were reordered.
template <class S>
struct Reordered {
    HWY_INLINE Row<S> right(int first, int i, int half, const Flags<S>& left_bit) const
    {
        return g(shuffle((llr + first)[i]), shuffle((llr + first + half)[i]), left_bit);
    }

    const Row<S>* llr;
    Shuffle<S> shuffle;
};

/// LLRs that all paths have in common, held `kPaths` positions to a row.
template <class S>
struct Shared {
    /// `first` is a multiple of 16, so for short lists an unrolled loop knows the lane, and adds
    /// and subtracts each row only once.
    HWY_INLINE Row<S>
    right(unsigned first, unsigned i, unsigned half, const Flags<S>& left_bit) const
    {
        const unsigned lane = (S::kPaths <= kLaneBits ? i : first + i) % S::kPaths;
        const Row<S>* const row = llr + first / S::kPaths + i / S::kPaths;
        const Row<S> a = row[0];
        const Row<S> b = row[half / S::kPaths];
        return choose(left_bit, spread(llr_difference(b, a), lane), spread(llr_sum(b, a), lane));
    }

    const Row<S>* llr;
};

/// The left child's LLRs, computed on demand. Like `RightLlrs`, it gives the LLR at `first + i`,
/// where `first` is a multiple of 16. `bits` is the left word from `first` on, and `bit` selects
/// position i in it.
template <class S>
struct LeftLlrs {
    HWY_INLINE Row<S> bits(int /*first*/) const { return all<S>(0); }

    HWY_INLINE Row<S>
    operator()(int first, int i, const Row<S>& /*bits*/, const Row<S>& /*bit*/) const
    {
        return f(load_once((llr + first)[i]), load_once((llr + first + length)[i]));
    }

    const Row<S>* llr;
    int length;
};

/// The right child's LLRs, for the paths that left the left child.
template <class S, template <class> class Parent>
struct RightLlrs {
    HWY_INLINE Row<S> bits(unsigned first) const { return left_word[first / kLaneBits]; }

    HWY_INLINE Row<S> operator()(int first, int i, const Row<S>& bits, const Row<S>& bit) const
    {
        return parent.right(first, i, length, has_bit(bits, bit));
    }

    Parent<S> parent;
    int length;
    const Row<S>* left_word;
};

template <class S, class Llrs>
HWY_INLINE void store_llrs(const Llrs& llrs, Row<S>* out)
{
    const int span = std::min(llrs.length, kLaneBits);
    for (int first = 0; first < llrs.length; first += span, out += span) {
        const Row<S> bits = llrs.bits(first);
        Row<S> bit = constant<S, 1>();
#pragma GCC unroll 4
        for (int i = 0; i < span; ++i, bit = bit + bit) {
            store(out[i], llrs(first, i, bits, bit));
        }
    }
}

/// Stores a long node's LLRs, and its left child's too while they are in registers: long nodes
/// outgrow the first-level cache, so reading them back is slow.
template <class S, class Llrs>
HWY_NOINLINE void
store_llrs_and_left(const Llrs& given, Row<S>* HWY_RESTRICT out, Row<S>* HWY_RESTRICT left)
{
    const Llrs llrs = given;
    const int half = llrs.length / 2;
    for (int first = 0; first < half; first += kLaneBits, out += kLaneBits, left += kLaneBits) {
        const Row<S> lower_bits = llrs.bits(first);
        const Row<S> upper_bits = llrs.bits(first + half);
        Row<S> bit = constant<S, 1>();
#pragma GCC unroll 16
        for (int i = 0; i < kLaneBits; ++i, bit = bit + bit) {
            const Row<S> lower = llrs(first, i, lower_bits, bit);
            const Row<S> upper = llrs(first + half, i, upper_bits, bit);
            out[i] = lower;
            (out + half)[i] = upper;
            left[i] = f(lower, upper);
        }
    }
}

template <class S>
HWY_INLINE void left_llrs(const Row<S>* llr, int half, Row<S>* out)
{
    store_llrs(LeftLlrs<S>{ llr, half }, out);
}

/// Joins the children's words (eq. 3) and orders, once the right child is done.
template <class S>
HWY_INLINE void combine(PathList<S>& list, const Row<S>& left_order, int half, Row<S>* word)
{
    const Shuffle<S> shuffle(list.order);
    const Row<S>* const right = right_word(word, half);
    list.order = shuffle(left_order);
    if (half < kLaneBits) {
        word[0] = (shuffle(word[0]) ^ right[0]) | (right[0] << half);
        return;
    }
    for (int row = 0; row < half / kLaneBits; ++row) {
        word[row] = shuffle(word[row]) ^ right[row];
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
