// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One frame with a list of one: positions are in the lanes from start to end. Its rows have one
// lane, so words and messages are plain strings of bits.

#include "array_walk.h"
#include "bit_strings.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

class LonePath
{
public:
    static constexpr int kArrays = 1;
    static constexpr int kPaths = 1;
    static constexpr int kLanes = 1;

    LonePath(const Program& program, Credit* credits, std::uint16_t* scratch, LoneMetric& metric)
        : d_program(program), d_credits(credits), d_scratch(scratch), d_metric(metric)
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
        LoneMetric sum = d_metric;
        const auto values =
            load<Piece<kStretchLength>>(reinterpret_cast<const std::uint16_t*>(arrays[0]));
        store_bits<1>(sign_bits(decode_short_split<kStretchLength>(step, values, sum)), word);
        d_metric = sum;
    }

    HWY_INLINE bool needs_stored(const Step& step) const
    {
        return !is_basic(step) && (step.guess < 0 || !d_credits[step.guess].is_good());
    }

    /// Decodes a basic node. If another's hard decisions are a codeword, and none is a tie, then
    /// SC would find just them, at no cost.
    template <int Count, class Llrs>
    HWY_INLINE bool
    try_unstored(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        if (is_high_rate(step)) {
            if (decide_stretches<1>(llrs_of(0), count, word) && step.kind == NodeKind::Spc) {
                d_metric.add(all<Block>(flip_weakest<1>(llrs_of(0), count, word)));
            }
            return true;
        }
        if (step.kind != NodeKind::Split) {
            d_metric.add(all<Block>(decode_low_rate<1>(step.kind, llrs_of(0), count, word)));
            return true;
        }
        return Count != 1 && step.guess >= 0 && d_credits[step.guess].allows() &&
               d_credits[step.guess].record(!guess_stretches<1>(llrs_of(0), count, word) &&
                                            is_codeword(step, word));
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
    Credit* d_credits;
    std::uint16_t* d_scratch;
    LoneMetric& d_metric;
};

inline void run_lone_pass(const Program& program,
                          const std::int16_t* const* channels,
                          const Rows& rows,
                          Stage2& /*stage2*/,
                          Lookahead lookahead)
{
    LoneMetric metric;
    LonePath path(program, rows.credits.data(), rows.scratch, metric);
    ArrayWalk<LonePath>(path, program, rows.shared, lookahead)
        .run(program.steps.front(), channels, rows.word);
    const std::uint64_t sums = read_lone_message(program,
                                                 reinterpret_cast<std::uint64_t*>(rows.word),
                                                 reinterpret_cast<std::uint64_t*>(rows.message));
    std::memcpy(rows.crc_sum, &sums, sizeof sums);
    metric.write(rows.metric);
    rows.tau[0] = 0;
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
