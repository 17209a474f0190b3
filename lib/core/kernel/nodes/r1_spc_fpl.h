// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// R1 and SPC nodes by one-shot splitting (FPL, the paper's section III-B): every path offers one
// candidate for each minimum-combinations set, and the best L of all survive. No candidate depends
// on an earlier selection; the paper's wide sorter is a chain of 2L-to-L ones here.

#include "r1_spc.h"

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <bool IsSpc, class S>
HWY_NOINLINE void split_in_one_shot(PathList<S>& list, int length, Row<S>* word)
{
    WeakestFirst<S> ranks(list.llr(length), length, word);
    const Flags<S> odd = is_odd(word, length);
    SpcStart<S> spc{ all<S>(0), list.metric, all<S>(0) };
    if constexpr (IsSpc) {
        spc = start_spc(list.metric, ranks.next(), odd);
    }
    BestCandidates<S> candidates(spc.metric);
    const std::vector<FlipSet>& sets = IsSpc ? list.program.spc_sets : list.program.r1_sets;
    auto* const weak = reinterpret_cast<Weak<S>*>(list.scratch());

    int ranked = IsSpc;
    int tried = 0;
    for (const FlipSet& set : sets) {
        const int highest = set.ranks.back();
        if (highest >= std::min(length, S::kPaths)) {
            break;
        }
        const bool is_new_rank = ranked <= highest;
        while (ranked <= highest) {
            weak[ranked++] = ranks.next();
        }
        // Sets come by highest rank, and none costs less than that rank alone.
        const Row<S> alone = with_toggle(weak[highest].magnitude, spc.toggle_cost);
        if (is_new_rank && !any_beats(add_cost(spc.metric, alone), candidates.metric)) {
            break;
        }
        Row<S> sigma = set.ranks.size() % 2 == 1 ? alone : weak[highest].magnitude;
        for (std::size_t i = 0; i + 1 < set.ranks.size(); ++i) {
            sigma = add_cost(sigma, weak[set.ranks[i]].magnitude);
        }
        if (set.for_even != set.for_odd) {
            const Row<S> lost = constant<S, kLost>();
            sigma = set.for_odd ? choose(odd, sigma, lost) : choose(odd, lost, sigma);
        }
        candidates.offer(add_cost(spc.metric, sigma), ++tried);
    }

    const Shuffle<S> by_parent(candidates.parent);
    shuffle_rows(word, word_rows(length), by_parent);
    for (int label = 1; label <= tried; ++label) {
        const Flags<S> chosen = candidates.label == all<S>(label);
        if (any(chosen)) {
            for (const int rank : sets[label - 1].ranks) {
                flip(word, length, position_if(chosen, by_parent(weak[rank].position)));
            }
        }
    }
    if constexpr (IsSpc) {
        fix_parity(word, length, by_parent(spc.weakest_position));
    }
    list.order = candidates.parent;
    list.set_sorted(candidates.metric);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
