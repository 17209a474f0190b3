// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One pass of the decoder: frames into lanes, down the tree, and out to messages and CRC sums.

#include "array_walk.h"
#include "inter_frame.h"
#include "listed_paths.h"
#include "row_walk.h"

#include "core/kernel/list/messages.h"
#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/nodes/stage2/memory.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"
#include "core/kernel/simd/transpose.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// With no `Arrays`, the whole tree is walked in rows.
template <class S, int Arrays>
void run_pass(const Program& program,
              const std::int16_t* const* channels,
              const Rows& rows,
              Stage2Memory& stage2,
              Prefetcher prefetcher)
{
    Row<S>* const word = as_rows<S>(rows.word);
    const Row<S> zero = all<S>(0);
    const Row<S> only_first = choose(path_numbers<S>() == zero, zero, constant<S, kLost>());
    PathList<S> list{ only_first, path_numbers<S>(), zero, zero,   zero,      zero,
                      true,       program,           rows, stage2, prefetcher };
    *as_rows<S>(rows.tau) = zero;
    if constexpr (Arrays > 0) {
        std::conditional_t<S::kPaths == 1, InterFramePaths<S, Arrays>, ListedPaths<S, Arrays>>
            paths(list);
        ArrayWalk<decltype(paths)>(paths, program, rows.shared, list.prefetcher)
            .run(program.steps.front(), channels, rows.word);
    } else {
        Row<S>* const shared = as_rows<S>(rows.shared);
        transpose<S::kPaths, S::kFrames>(channels, program.n, shared);
        decode_shared(list, program.steps.front(), shared, word);
    }
    if (!list.sorted) {
        const BestCandidates<S> sorted(list.metric);
        list.metric = sorted.metric;
        shuffle_rows(word, word_rows(program.n), Shuffle<S>(sorted.parent));
    }

    read_messages(program, word, as_rows<S>(rows.message));
    evaluate_checks(program.crc, as_rows<S>(rows.message), as_rows<S>(rows.crc_sum));
    Row<S>* const metric = as_rows<S>(rows.metric);
    metric[0] =
        choose(list.overflowed == constant<S, kAllOnes>(), constant<S, kLost>(), list.metric);
    metric[1] = list.best_low;
    metric[2] = list.best_high;
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
