// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Walks the tree with all LLRs in rows, and calls the routine of each node.

#include "core/kernel/list/child_llrs.h"
#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/nodes/r0_rep.h"
#include "core/kernel/nodes/r1_spc_fpl.h"
#include "core/kernel/nodes/r1_spc_fsl.h"
#include "core/kernel/nodes/sr0_rep.h"
#include "core/kernel/nodes/sr1_spc.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Most nodes are tiny, and loops over a length known only at run time would cost them more than
/// their arithmetic. So the walk is compiled for the lengths 4, 8 and 16, once for shorter nodes
/// and once for longer ones. Where a row is several vectors, one copy serves for any length.
inline constexpr int kAnyLength = 0;
inline constexpr int kShort = 2;
inline constexpr int kLong = 2 * kLaneBits;

template <int Length, class S>
void decode_sized(PathList<S>& list, const Step& step, Row<S>* word);

template <int Length>
HWY_INLINE int length_of(const Step& step)
{
    if (step.length < (Length == kLong ? kLong : 1) || (Length == kShort && step.length > kShort)) {
        __builtin_unreachable();
    }
    return Length > kShort && Length < kLong ? Length : step.length;
}

/// Stores a child's LLRs and decodes it.
template <int ParentLength, class S, class Llrs>
HWY_INLINE void descend(PathList<S>& list, const Llrs& llrs, const Step& child, Row<S>* word)
{
    const int length = llrs.length;
    if (ParentLength == kLong && child.left_is_ready) {
        store_llrs_and_left(llrs, list.llr(length), list.llr(length / 2));
    } else {
        store_llrs(llrs, list.llr(length));
    }
    if constexpr (ParentLength == kLong) {
        decode_node(list, child, word);
    } else {
        decode_sized<(ParentLength > kShort ? ParentLength / 2 : ParentLength)>(list, child, word);
    }
}

template <int Length, class S>
HWY_INLINE void decode_split(PathList<S>& list, const Step& step, Row<S>* word)
{
    const int half = length_of<Length>(step) / 2;
    Row<S>* const llr = list.llr(2 * half);
    if (Length == kLong && step.left_is_ready) {
        decode_node(list, *(&step + 1), word);
    } else {
        descend<Length>(list, LeftLlrs<S>{ llr, half }, *(&step + 1), word);
    }
    const Row<S> left_order = list.order;
    const RightLlrs<S, Reordered> right{ { llr, Shuffle<S>(left_order) }, half, word };
    descend<Length>(list, right, *(&step + step.right), right_word(word, half));
    combine(list, left_order, half, word);
}

template <bool IsSpc, class S>
HWY_INLINE void decode_high_rate(PathList<S>& list, int length, bool one_shot, Row<S>* word)
{
    if constexpr (S::kPaths == 1 && !IsSpc) {
        decide(list.llr(length), length, word);
    } else if (S::kPaths > 1 && one_shot) {
        split_in_one_shot<IsSpc>(list, length, word);
    } else {
        WeakestFirst<S> ranks(list.llr(length), length, word);
        split_sequentially<IsSpc>(list, ranks, length, word);
    }
}

/// Adds a node's bits to the running sums that later parity bits read.
template <class S>
HWY_NOINLINE void feed_parity_bits(PathList<S>& list, const Step& step, const Row<S>* word)
{
    Row<S> sums = all<S>(0);
    evaluate_checks(list.program.parity_feeds[step.parity_feed], word, &sums);
    list.parity_sums = Shuffle<S>(list.order)(list.parity_sums) ^ sums;
}

template <int Length, class S>
HWY_NOINLINE void decode_sized(PathList<S>& list, const Step& step, Row<S>* word)
{
    const int length = length_of<Length>(step);
    if (step.kind == NodeKind::Split) {
        decode_split<Length>(list, step, word);
    } else {
        if constexpr (S::kPaths > 1) {
            list.prefetcher.fetch();
        }
        if (step.kind == NodeKind::Spc) {
            decode_high_rate<true>(list, length, step.one_shot, word);
        } else if (step.kind == NodeKind::R1) {
            decode_high_rate<false>(list, length, step.one_shot, word);
        } else if (step.kind == NodeKind::Rep) {
            decode_rep(list, length, word);
        } else if (step.kind == NodeKind::R0) {
            decode_r0(list, length, word);
        } else if (step.kind == NodeKind::Sr0Rep) {
            decode_sr0_rep(list, step, word);
        } else if (step.kind == NodeKind::Sr1Spc) {
            decode_sr1_spc(list, step, word);
        } else {
            decode_parity_bit(list, step.parity_index, word);
        }
    }
    if (step.parity_feed >= 0) {
        feed_parity_bits(list, step, word);
    }
}

template <class S>
void decode_node(PathList<S>& list, const Step& step, Row<S>* word)
{
    if constexpr (S::kParts > 1) {
        decode_sized<kAnyLength>(list, step, word);
    } else if (step.length >= kLong) {
        decode_sized<kLong>(list, step, word);
    } else if (step.length == 16) {
        decode_sized<16>(list, step, word);
    } else if (step.length == 8) {
        decode_sized<8>(list, step, word);
    } else if (step.length == 4) {
        decode_sized<4>(list, step, word);
    } else {
        decode_sized<kShort>(list, step, word);
    }
}

/// Decodes a node on the tree's left edge, whose LLRs are the same for every path.
template <class S>
HWY_NOINLINE void decode_shared(PathList<S>& list, const Step& step, Row<S>* llr, Row<S>* word)
{
    if (!step.shared) {
        Row<S>* const own = list.llr(step.length);
        for (int i = 0; i < step.length; ++i) {
            own[i] = spread(llr[i / S::kPaths], i % S::kPaths);
        }
        decode_node(list, step, word);
        return;
    }
    const int half = length_of<kLong>(step) / 2;
    Row<S>* const left = llr + step.length / S::kPaths;
    left_llrs(llr, half / S::kPaths, left);
    decode_shared(list, *(&step + 1), left, word);
    const Row<S> left_order = list.order;
    const RightLlrs<S, Shared> right{ { llr }, half, word };
    descend<kLong>(list, right, *(&step + step.right), right_word(word, half));
    combine(list, left_order, half, word);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
