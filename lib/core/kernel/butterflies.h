// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The f, g and combine steps between a node and its children (the paper's eq. 2 and 3).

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

/// The left child's LLRs. Like `RightLlrs` it gives them 16 at a time, from `first` on.
template <class S>
struct LeftLlrs {
    const Row<S>* llr;
    int half;

    struct Block {
        const Row<S>* a;
        const Row<S>* b;

        HWY_INLINE Row<S> operator()(int i, const Row<S>& /*bit*/) const { return f(a[i], b[i]); }
    };

    HWY_INLINE Block from(int first) const { return { llr + first, llr + first + half }; }
};

/// `parent(first, i)` gives the parent's LLRs at position first + i, for the paths that left its
/// left child.
template <class S, class Parent>
struct RightLlrs {
    Parent parent;
    int half;
    const Row<S>* left_word;

    struct Block {
        Parent parent;
        int a;
        int b;
        Row<S> bits;

        /// `bit` is 2 to the power of i.
        HWY_INLINE Row<S> operator()(int i, const Row<S>& bit) const
        {
            return g(parent(a, i), parent(b, i), has_bit(bits, bit));
        }
    };

    HWY_INLINE Block from(int first) const
    {
        return { parent, first, first + half, left_word[first / kLaneBits] };
    }
};

template <class S, class Llrs>
HWY_INLINE void store_llrs(const Llrs& llrs, int length, Row<S>* out)
{
    const int span = std::min(length, kLaneBits);
    for (int first = 0; first < length; first += span, out += span) {
        const auto block = llrs.from(first);
        Row<S> bit = constant<S, 1>();
        for (int i = 0; i < span; ++i, bit = bit + bit) {
            out[i] = block(i, bit);
        }
    }
}

/// Stores a long node's LLRs, and its left child's too while they are in registers: long nodes
/// outgrow the first-level cache, so reading them back costs more than the arithmetic.
template <class S, class Llrs>
HWY_INLINE void store_llrs_and_left(const Llrs& llrs, int length, Row<S>* out, Row<S>* left)
{
    const int half = length / 2;
    for (int first = 0; first < half; first += kLaneBits) {
        const auto lower = llrs.from(first);
        const auto upper = llrs.from(first + half);
        Row<S> bit = constant<S, 1>();
#pragma GCC unroll 16
        for (int i = 0; i < kLaneBits; ++i, bit = bit + bit) {
            const Row<S> a = lower(i, bit);
            const Row<S> b = upper(i, bit);
            (out + first)[i] = a;
            (out + first + half)[i] = b;
            (left + first)[i] = f(a, b);
        }
    }
}

template <class S>
HWY_INLINE void left_llrs(const Row<S>* llr, int half, Row<S>* out)
{
    store_llrs(LeftLlrs<S>{ llr, half }, half, out);
}

template <class S, class Parent>
HWY_INLINE void right_llrs(const Parent& parent, int half, const Row<S>* left_word, Row<S>* out)
{
    store_llrs(RightLlrs<S, Parent>{ parent, half, left_word }, half, out);
}

/// A parent's LLRs, one row a position, as they were before the paths were reordered.
template <class S>
struct Reordered {
    const Row<S>* llr;
    Shuffle<S> shuffle;

    HWY_INLINE Row<S> operator()(int first, int i) const { return shuffle((llr + first)[i]); }
};

/// LLRs that all paths have in common, held `kPaths` positions to a row.
template <class S>
struct Shared {
    const Row<S>* llr;

    /// `first` is a multiple of 16, so for short lists an unrolled loop knows the lane.
    HWY_INLINE Row<S> operator()(unsigned first, unsigned i) const
    {
        const unsigned lane = S::kPaths <= kLaneBits ? i : first + i;
        return spread((llr + first / S::kPaths)[i / S::kPaths], lane % S::kPaths);
    }
};

/// Where the right child's word goes.
template <class S>
HWY_INLINE Row<S>* right_word(Row<S>* word, int half)
{
    return word + word_rows(half);
}

/// Joins the children's words and orders, once the right child is done.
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
