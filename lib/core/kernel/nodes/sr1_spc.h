// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// SR1/SPC nodes (the paper's section IV): the source, stage I, and one of the routines of stage II.

#include "stage1.h"

#include "core/kernel/list/child_llrs.h"
#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/nodes/stage2/context.h"
#include "core/kernel/nodes/stage2/flip_pairs.h"
#include "core/kernel/nodes/stage2/rsr1_fpl.h"
#include "core/kernel/nodes/stage2/rsr1_fsl.h"
#include "core/kernel/nodes/stage2/sr1_fpl.h"
#include "core/kernel/nodes/stage2/sr1_fsl.h"
#include "core/kernel/nodes/stage2/survivors.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Everything after the source, whose word is in `word`.
template <class S>
HWY_NOINLINE void finish_sr1_spc(PathList<S>& list, const Step& step, Row<S>* word)
{
    const int length = step.length;
    Row<S>* const keys = as_rows<S>(list.rows.stage2);
    Row<S>* const subcodes = keys + length;
    Row<S>* const ranked = subcodes + 3 * step.source_length;
    Row<S>* const results = ranked + kSplitRows * (length - step.source_length);
    wagner_decode(list, step, word, subcodes, keys);

    Stage2Context<S> stage{ list,
                            syndrome_of(word, length, step.block_mask),
                            { step, subcodes, keys, ranked },
                            { list.program,
                              step,
                              S::kLanes,
                              lanes_of(&list.metric),
                              lanes_of(&stage.syndrome),
                              lanes_of(list.llr(length)),
                              lanes_of(subcodes),
                              lanes_of(ranked) },
                            results + 2 + word_rows(length),
                            results };
    results[0] = constant<S, kLost>();
    results[1] = constant<S, kNowhere>();
    for (int row = 0; row < word_rows(length); ++row) {
        results[2 + row] = all<S>(0);
    }
    if (!step.one_shot && fits_the_lanes<S>(step)) {
        if constexpr (S::kPaths <= kLongestShortList) {
            split_in_the_lanes(stage);
        }
    } else if (!step.one_shot) {
        SequentialSplitting<S>(stage).run();
    } else if (step.block_mask == 0) {
        SigmaCombining<S>(stage).run();
    } else {
        PairFlipping<S>(stage).run();
    }
    for (int first = 0; first < S::kLanes; first += S::kPaths) {
        if (lanes_of(results + 1)[first] == kNowhere) {
            repair(stage.survivors, first, list.stage2.best[0]);
            stage.write(first, list.stage2.best[0]);
        }
    }

    // A list that is too short is filled with lost copies of its best.
    const Flags<S> is_empty = results[1] == constant<S, kNowhere>();
    const Shuffle<S> by_survivor(choose(is_empty, spread<0>(results[1]), results[1]));
    for (int row = 0; row < word_rows(length); ++row) {
        const Row<S>& flips = results[2 + row];
        word[row] = by_survivor(word[row]) ^ choose(is_empty, spread<0>(flips), flips);
    }
    list.order = by_survivor(list.order);
    list.set_sorted(results[0]);
}

template <class S>
HWY_NOINLINE void decode_sr1_spc(PathList<S>& list, const Step& step, Row<S>* word)
{
    // Eq. 16 is f, applied once for each block.
    for (int half = step.length / 2; half >= step.source_length; half /= 2) {
        left_llrs(list.llr(2 * half), half, list.llr(half));
    }
    decode_node(list, *(&step + 1), word);
    finish_sr1_spc(list, step, word);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
