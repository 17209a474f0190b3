// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Nodes with at most one free bit: R0, REP, and a bit fixed by a parity check.

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/min_sum.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
HWY_INLINE Penalties<S> with_penalties(const Row<S>& wide, const Row<S>* llr, int length)
{
    Penalties<S> sums{ all<S>(0), all<S>(0) };
    for (int i = 0; i < length; ++i) {
        sums.add(load_once(llr[i]));
    }
    return { saturated_sum(wide, sums.zeros), saturated_sum(wide, sums.ones) };
}

template <class S>
HWY_INLINE Penalties<S> with_penalties(const PathList<S>& list, int length)
{
    return with_penalties(
        S::kPaths == 1 ? all<S>(0) : list.widen(list.metric), list.llr(length), length);
}

template <class S>
HWY_INLINE void decode_r0(PathList<S>& list, int length, Row<S>* word)
{
    list.set_wide(with_penalties(list, length).zeros);
    list.order = path_numbers<S>();
    std::fill_n(lanes_of(word), word_rows(length) * S::kLanes, 0);
}

template <class S>
HWY_INLINE void decode_rep(PathList<S>& list, int length, Row<S>* word)
{
    const auto [zeros, ones] = with_penalties(list, length);
    if constexpr (S::kPaths == 1) {
        list.set_wide(min(zeros, ones));
        fill_word(word, length, ones < zeros);
        return;
    }
    const Row<S> least = frame_minimum(min(zeros, ones));
    const Selection<S> best =
        select_best(list.rebase(zeros, least), false, min(ones - least, constant<S, kLost>()));
    list.metric = best.metric;
    list.order = best.from;
    list.sorted = true;
    fill_word(word, length, best.forked);
}

template <class S>
HWY_NOINLINE void decode_parity_bit(PathList<S>& list, int index, Row<S>* word)
{
    const auto [zeros, ones] = with_penalties(list, 1);
    const Flags<S> bit = has_bit(list.parity_sums, all<S>(1U << index));
    list.set_wide(choose(bit, ones, zeros));
    list.order = path_numbers<S>();
    fill_word(word, 1, bit);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
