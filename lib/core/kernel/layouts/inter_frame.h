// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Many frames with a list of one. A long node's hard decisions are taken for all of them without a
// branch and checked in the rows, and only the frames that fail get more work.

#include "core/kernel/list/messages.h"
#include "listed_paths.h"
#include "single_frame.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// `Arrays` is the number of lanes, or 1 for a lone frame whose program is not basic.
template <class S, int Arrays>
class SideBySide : public ListedPaths<S, Arrays>
{
public:
    using ListedPaths<S, Arrays>::ListedPaths;
    using ListedPaths<S, Arrays>::kLanes;

    HWY_INLINE bool needs_stored(const Step& step) const
    {
        return !is_long_leaf(step) && (!may_guess(step) || !credit(step).is_good());
    }

    /// As for a `LonePath`.
    template <int Count, class Llrs>
    HWY_INLINE bool
    try_unstored(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        if (is_long_leaf(step)) {
            decode_leaf(step, llrs_of, count, word);
            return true;
        }
        return Count != 1 && may_guess(step) && credit(step).allows() &&
               credit(step).record(guess(step, llrs_of, count, word));
    }

private:
    using ListedPaths<S, Arrays>::d_list;
    /// With more, it is quicker to decode the node for all frames than for each of these alone.
    static constexpr int kMostWrongGuesses = kLanes / 4;

    static bool is_long_leaf(const Step& step)
    {
        return is_basic(step) && (is_high_rate(step) || step.length > kStretchLength);
    }

    bool may_guess(const Step& step) const { return step.guess >= 0 && d_list.program.is_basic; }
    Credit& credit(const Step& step) const { return d_list.rows.credits[step.guess]; }

    template <class Llrs>
    HWY_INLINE void
    decode_leaf(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        Row<S> costs = all<S>(0);
        if (is_high_rate(step)) {
            for (int lane = 0; lane < Arrays; ++lane) {
                decide_stretches<kLanes>(llrs_of(lane), count, word + lane);
            }
            if (step.kind == NodeKind::R1) {
                return;
            }
            const std::uint64_t odd = flag_bits(is_odd(as_rows<S>(word), count * kStretchLength));
            for (std::uint64_t left = Arrays == 1 ? odd & 1 : odd; left != 0; left &= left - 1) {
                const int lane = __builtin_ctzll(left);
                costs =
                    costs | in_lane(lane, flip_weakest<kLanes>(llrs_of(lane), count, word + lane));
            }
        } else {
            for (int lane = 0; lane < Arrays; ++lane) {
                costs =
                    costs |
                    in_lane(lane,
                            decode_low_rate<kLanes>(step.kind, llrs_of(lane), count, word + lane));
            }
        }
        d_list.set_wide(costs);
    }

    static HWY_INLINE Row<S> in_lane(int lane, unsigned value)
    {
        return only_where(constant_row<S, LaneRule<kLanes - 1>>() == all<S>(lane), all<S>(value));
    }

    template <class Llrs>
    HWY_INLINE bool guess(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        std::uint64_t wrong = 0;
        for (int lane = Arrays - 1; lane >= 0; --lane) {
            wrong = 2 * wrong + guess_stretches<kLanes>(llrs_of(lane), count, word + lane);
        }
        wrong |= non_codewords(step, as_rows<S>(word));
        if (__builtin_popcountll(wrong) > kMostWrongGuesses) {
            return false;
        }
        // Below the parent's LLRs, the first frame's array is free.
        auto* const array = reinterpret_cast<Row<Stretch>*>(d_list.rows.shared) + count;
        for (; wrong != 0; wrong &= wrong - 1) {
            const int lane = __builtin_ctzll(wrong);
            store_stretches(llrs_of(lane), count, array);
            decode_alone(step, reinterpret_cast<const std::int16_t*>(array), lane, word);
        }
        return true;
    }

    HWY_NOINLINE std::uint64_t non_codewords(const Step& step, const Row<S>* word) const
    {
        const int count = step.length / kLaneBits;
        Row<S>* const u = d_list.scratch();
        transform_rows<4>(word, count, u);
        const auto* const frozen =
            reinterpret_cast<const std::uint16_t*>(d_list.program.frozen.data());
        Row<S> wrong = all<S>(0);
        for (int row = 0; row < count; ++row) {
            wrong = wrong | (u[row] & all<S>(frozen[step.first / kLaneBits + row]));
        }
        return flag_bits(all<S>(0) < wrong);
    }

    HWY_NOINLINE void
    decode_alone(const Step& step, const std::int16_t* llr, int lane, std::uint16_t* word)
    {
        const Program& program = d_list.program;
        const Rows& rows = d_list.rows;
        const int count = step.length / kLaneBits;
        std::uint16_t* const own_word = rows.scratch + std::max(count, kVectorLanes);
        LoneMetric metric;
        LonePath path(program, rows.credits.data() + program.guesses, rows.scratch, metric);
        Lookahead none;
        ArrayWalk<LonePath>(path, program, rows.shared, none).run(step, &llr, own_word);
        for (int row = 0; row < count; ++row) {
            word[row * kLanes + lane] = own_word[row];
        }
        // A wide metric of `kAllOnes` means lost, so a large sum goes in parts.
        d_list.set_wide(in_lane(lane, metric.is_lost() ? kAllOnes : 0));
        for (unsigned left = metric.sum(); left > 0;) {
            const unsigned part = std::min<unsigned>(left, kAllOnes - 1);
            d_list.set_wide(in_lane(lane, part));
            left -= part;
        }
    }
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
