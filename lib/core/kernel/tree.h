// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Walking the schedule.

#include "node_r1_spc_fpl.h"
#include "node_r1_spc_fsl.h"
#include "node_sr0_rep.h"
#include "node_sr1_spc.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
HWY_INLINE void decode_split(PathList<S>& list, const Step& step, Row<S>* word)
{
    const int half = step.length / 2;
    const Row<S>* const llr = list.llr(step.length);
    Row<S>* const child = list.llr(half);
    left_llrs(llr, half, child);
    decode_node(list, *(&step + 1), word);
    const Row<S> left_order = list.order;
    right_llrs(Reordered<S>{ llr, Shuffle<S>(left_order) }, half, word, child);
    decode_node(list, *(&step + step.right), right_word(word, half));
    combine(list, left_order, half, word);
}

template <bool IsSpc, class S>
HWY_INLINE void decode_high_rate(PathList<S>& list, const Step& step, Row<S>* word)
{
    if constexpr (S::kPaths == 1 && !IsSpc) {
        decide(list.llr(step.length), step.length, word);
    } else if (step.one_shot) {
        split_in_one_shot<IsSpc>(list, step.length, word);
    } else {
        split_sequentially<IsSpc>(list, step.length, word);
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

template <class S>
HWY_NOINLINE void decode_node(PathList<S>& list, const Step& step, Row<S>* word)
{
    switch (step.kind) {
    case NodeKind::Split:
        decode_split(list, step, word);
        break;
    case NodeKind::R0:
        decode_r0(list, step.length, word);
        break;
    case NodeKind::Rep:
        decode_rep(list, step.length, word);
        break;
    case NodeKind::R1:
        decode_high_rate<false>(list, step, word);
        break;
    case NodeKind::Spc:
        decode_high_rate<true>(list, step, word);
        break;
    case NodeKind::Sr0Rep:
        decode_sr0_rep(list, step, word);
        break;
    case NodeKind::Sr1Spc:
        decode_sr1_spc(list, step, word);
        break;
    case NodeKind::Parity:
        decode_parity_bit(list, step.parity_index, word);
        break;
    }
    if (step.parity_feed >= 0) {
        feed_parity_bits(list, step, word);
    }
}

/// Decodes a node on the tree's left edge, whose LLRs are the same for every path.
template <class S>
HWY_NOINLINE void decode_shared(PathList<S>& list, const Step& step, Row<S>* llr, Row<S>* word)
{
    const Shared<S> parent{ llr };
    if (!step.shared) {
        Row<S>* const own = list.llr(step.length);
        for (int i = 0; i < step.length; ++i) {
            own[i] = parent(i);
        }
        decode_node(list, step, word);
        return;
    }
    const int half = step.length / 2;
    Row<S>* const left = llr + step.length / S::kPaths;
    left_llrs(llr, half / S::kPaths, left);
    decode_shared(list, *(&step + 1), left, word);
    const Row<S> left_order = list.order;
    right_llrs(parent, half, word, list.llr(half));
    decode_node(list, *(&step + step.right), right_word(word, half));
    combine(list, left_order, half, word);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
