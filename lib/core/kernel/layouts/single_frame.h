// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The single-frame layout for plain SC: the lanes hold neighbouring positions from start to end.
// Its rows have one lane, so words and messages are plain strings of bits.

#include "array_walk.h"
#include "bit_strings.h"
#include "short_subtree.h"
#include "tiles.h"

#include "core/kernel/nodes/stage2/memory.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Implements `WalkPaths`.
class SingleFramePath
{
public:
    static constexpr int kArrays = 1;
    static constexpr int kPaths = 1;
    static constexpr int kLanes = 1;

    SingleFramePath(const Program& program,
                    BackOffCounter* back_offs,
                    std::uint16_t* scratch,
                    ScMetric& metric)
        : d_program(program), d_back_offs(back_offs), d_scratch(scratch), d_metric(metric)
    {
    }

    struct Order {
    };
    static Order order() { return {}; }
    static int parent(Order /*order*/, int /*lane*/) { return 0; }
    static HWY_INLINE void join(Order /*order*/, int half, std::uint16_t* word)
    {
        add_upper_half(word, half);
    }

    HWY_NOINLINE void
    decode(const Step& step, const std::int16_t* const* arrays, std::uint16_t* word)
    {
        ScMetric sum = d_metric;
        const auto values =
            load<ShortNode<kTileLength>>(reinterpret_cast<const std::uint16_t*>(arrays[0]));
        store_bits<1>(sign_bits(decode_short_split<kTileLength>(step, values, sum)), word);
        d_metric = sum;
    }

    HWY_INLINE bool needs_stored(const Step& step) const
    {
        return !is_basic(step) && (step.shortcut < 0 || !d_back_offs[step.shortcut].is_trying());
    }

    /// Decodes a basic node directly, and tries the syndrome-check shortcut on any other: if the
    /// hard decisions are a codeword and no LLR is zero, SC would find that same word with no
    /// penalty.
    template <int Count, class Llrs>
    HWY_INLINE bool
    try_unstored(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        if (is_high_rate(step)) {
            if (decide_tiles<1>(llrs_of(0), count, word) && step.kind == NodeKind::Spc) {
                d_metric.add(all<Block>(flip_weakest<1>(llrs_of(0), count, word)));
            }
            return true;
        }
        if (step.kind != NodeKind::Split) {
            d_metric.add(all<Block>(decode_low_rate<1>(step.kind, llrs_of(0), count, word)));
            return true;
        }
        return Count != 1 && step.shortcut >= 0 && d_back_offs[step.shortcut].should_try() &&
               d_back_offs[step.shortcut].record(
                   !decide_and_find_ties<1>(llrs_of(0), count, word) && is_codeword(step, word));
    }

private:
    HWY_NOINLINE bool is_codeword(const Step& step, const std::uint16_t* word) const
    {
        const int count = words_for(step.length);
        auto* const u = reinterpret_cast<std::uint64_t*>(d_scratch);
        transform_bits(reinterpret_cast<const std::uint64_t*>(word), count, u);
        const std::uint64_t* const frozen = d_program.frozen.data() + words_for(step.first);
        std::uint64_t wrong = 0;
        for (int i = 0; i < count; ++i) {
            wrong |= u[i] & frozen[i];
        }
        return wrong == 0;
    }

    const Program& d_program;
    BackOffCounter* d_back_offs;
    std::uint16_t* d_scratch;
    ScMetric& d_metric;
};

inline void run_single_frame_pass(const Program& program,
                                  const std::int16_t* const* channels,
                                  const Rows& rows,
                                  Stage2Memory& /*stage2*/,
                                  Prefetcher prefetcher)
{
    ScMetric metric;
    SingleFramePath path(program, rows.back_offs.data(), rows.scratch, metric);
    ArrayWalk<SingleFramePath>(path, program, rows.shared, prefetcher)
        .run(program.steps.front(), channels, rows.word);
    const std::uint64_t sums = read_single_message(program,
                                                   reinterpret_cast<std::uint64_t*>(rows.word),
                                                   reinterpret_cast<std::uint64_t*>(rows.message));
    std::memcpy(rows.crc_sum, &sums, sizeof sums);
    metric.write(rows.metric);
    rows.tau[0] = 0;
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
