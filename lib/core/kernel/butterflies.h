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

template <class S>
HWY_INLINE void left_llrs(const Row<S>* llr, int half, Row<S>* out)
{
    const int span = std::min(half, kLaneBits);
    for (const Row<S>* const end = out + half; out != end; out += span, llr += span) {
        for (int i = 0; i < span; ++i) {
            out[i] = f(llr[i], llr[i + half]);
        }
    }
}

/// `parent(first, i)` gives the parent's LLRs at position first + i, for the paths that left its
/// left child.
template <class S, class Parent>
HWY_INLINE void right_llrs(const Parent& parent, int half, const Row<S>* left_word, Row<S>* out)
{
    const int span = std::min(half, kLaneBits);
    for (int first = 0; first < half; first += span, out += span) {
        const Row<S> bits = *left_word++;
        Row<S> bit = constant<S, 1>();
        for (int i = 0; i < span; ++i) {
            out[i] = g(parent(first, i), parent(first + half, i), has_bit(bits, bit));
            bit = bit + bit;
        }
    }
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
