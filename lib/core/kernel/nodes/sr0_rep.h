// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// SR0/REP nodes: every path tries every sequence of REP bits, the best L go on to the source.

#include "r0_rep.h"

#include "core/kernel/list/child_llrs.h"
#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/min_sum.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// The least that decoding the source can add to `wide`. It is exact for the four basic kinds,
/// which makes the node's list exact too; for a subtree it is zero.
template <class S>
HWY_INLINE Row<S> with_best_completion(const Row<S>& wide, const Step& source, const Row<S>* llr)
{
    if (source.kind == NodeKind::R0 || source.kind == NodeKind::Rep) {
        const auto [zeros, ones] = with_penalties(wide, llr, source.length);
        return source.kind == NodeKind::R0 ? zeros : min(zeros, ones);
    }
    if (source.kind == NodeKind::Spc) {
        Row<S> parity_llr = llr[0];
        for (int i = 1; i < source.length; ++i) {
            parity_llr = f(parity_llr, llr[i]);
        }
        return with_penalties(wide, &parity_llr, 1).zeros;
    }
    return wide;
}

/// Appends, for each sequence of the remaining REP bits in rising order, its metric and then that
/// with the best completion.
template <class S>
HWY_NOINLINE void
try_sequences(PathList<S>& list, const Step& step, int length, const Row<S>& wide, Row<S>*& out)
{
    const Row<S>* const llr = list.llr(length);
    if (length == step.source_length) {
        *out++ = wide;
        *out++ = with_best_completion(wide, *(&step + 1), llr);
        return;
    }
    const int half = length / 2;
    Row<S>* const child = list.llr(half);
    Penalties<S> block{ wide, wide };
    for (int i = 0; i < half; ++i) {
        block.add(f(llr[i], llr[i + half]));
        child[i] = llr_sum(llr[i + half], llr[i]);
    }
    try_sequences(list, step, half, block.zeros, out);
    if ((step.block_mask & half) != 0) {
        for (int i = 0; i < half; ++i) {
            child[i] = llr_difference(llr[i + half], llr[i]);
        }
        try_sequences(list, step, half, block.ones, out);
    }
}

/// Keeps the best L pairs of a path and a sequence, and returns them with wide metrics.
template <class S>
HWY_INLINE BestCandidates<S> choose_sequences(const Row<S>* tried, int count)
{
    Row<S> least = tried[1];
    for (int sequence = 1; sequence < count; ++sequence) {
        least = min(least, tried[2 * sequence + 1]);
    }
    least = frame_minimum(least);
    BestCandidates<S> candidates(min(tried[1] - least, constant<S, kLost>()));
    for (int sequence = 1; sequence < count; ++sequence) {
        candidates.offer(min(tried[2 * sequence + 1] - least, constant<S, kLost>()), sequence);
    }
    const Shuffle<S> by_parent(candidates.parent);
    for (int sequence = 0; sequence < count; ++sequence) {
        candidates.metric = choose(candidates.label == all<S>(sequence),
                                   by_parent(tried[2 * sequence]),
                                   candidates.metric);
    }
    return candidates;
}

template <class S>
HWY_NOINLINE void decode_sr0_rep(PathList<S>& list, const Step& step, Row<S>* word)
{
    Row<S>* tried_end = list.scratch();
    try_sequences(list, step, step.length, list.widen(list.metric), tried_end);
    const int count = static_cast<int>(tried_end - list.scratch()) / 2;

    Row<S> parent = path_numbers<S>();
    Row<S> sequence = all<S>(0);
    if (count == 1) {
        list.set_wide(list.scratch()[0]);
    } else {
        const BestCandidates<S> chosen = choose_sequences(list.scratch(), count);
        list.set_wide(chosen.metric);
        parent = chosen.parent;
        sequence = chosen.label;
    }

    // Compute the source's LLRs along each path's own sequence. The first block's REP bit is the
    // highest bit of `sequence`.
    Row<S> order = parent;
    int bit = count;
    for (int half = step.length / 2; half >= step.source_length; half /= 2) {
        const bool is_rep = (step.block_mask & half) != 0;
        bit /= is_rep ? 2 : 1;
        fill_word(word, half, has_bit(is_rep ? sequence : all<S>(0), all<S>(bit)));
        if (count > 1) {
            const RightLlrs<S, Reordered> right{ { list.llr(2 * half), Shuffle<S>(order) },
                                                 half,
                                                 word };
            store_llrs(right, list.llr(half));
            order = path_numbers<S>();
        }
        word = right_word(word, half);
    }

    decode_node(list, *(&step + 1), word);
    const Row<S> source_order = list.order;
    for (int half = step.source_length; half < step.length; half *= 2) {
        word -= word_rows(half);
        list.order = source_order;
        combine(list, parent, half, word);
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
