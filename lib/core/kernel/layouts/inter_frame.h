// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The inter-frame layout for plain SC: each lane of a row is a frame. The hard decisions of a long
// node are taken for all frames without a branch, and their syndromes are checked together. Only
// the frames that fail that check are decoded further.

#include "array_walk.h"
#include "listed_paths.h"
#include "short_subtree.h"
#include "single_frame.h"
#include "tiles.h"

#include "core/kernel/list/messages.h"
#include "core/kernel/nodes/r1_spc.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Implements `WalkPaths`. `Arrays` is the number of lanes, or 1 for a single frame whose program
/// is not basic.
template <class S, int Arrays>
class InterFramePaths : public ListedPaths<S, Arrays>
{
public:
    using ListedPaths<S, Arrays>::ListedPaths;
    using ListedPaths<S, Arrays>::kLanes;

    HWY_INLINE bool needs_stored(const Step& step) const
    {
        return !is_long_leaf(step) && (!has_shortcut(step) || !back_off(step).is_trying());
    }

    /// Does for all frames what `SingleFramePath::try_unstored` does for one.
    template <int Count, class Llrs>
    HWY_INLINE bool
    try_unstored(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        if (is_long_leaf(step)) {
            decode_leaf(step, llrs_of, count, word);
            return true;
        }
        return Count != 1 && has_shortcut(step) && back_off(step).should_try() &&
               back_off(step).record(try_shortcut(step, llrs_of, count, word));
    }

private:
    using ListedPaths<S, Arrays>::d_list;
    /// If more frames fail the syndrome check, it is faster to decode the node for all frames
    /// together than for each failed one.
    static constexpr int kMostFailedFrames = kLanes / 4;

    static bool is_long_leaf(const Step& step)
    {
        return is_basic(step) && (is_high_rate(step) || step.length > kTileLength);
    }

    bool has_shortcut(const Step& step) const
    {
        return step.shortcut >= 0 && d_list.program.is_basic;
    }
    BackOffCounter& back_off(const Step& step) const
    {
        return d_list.rows.back_offs[step.shortcut];
    }

    template <class Llrs>
    HWY_INLINE void
    decode_leaf(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        Row<S> costs = all<S>(0);
        if (is_high_rate(step)) {
            for (int lane = 0; lane < Arrays; ++lane) {
                decide_tiles<kLanes>(llrs_of(lane), count, word + lane);
            }
            if (step.kind == NodeKind::R1) {
                return;
            }
            const std::uint64_t odd = flag_bits(is_odd(as_rows<S>(word), count * kTileLength));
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
    HWY_INLINE bool
    try_shortcut(const Step& step, const Llrs& llrs_of, int count, std::uint16_t* word)
    {
        std::uint64_t wrong = 0;
        for (int lane = Arrays - 1; lane >= 0; --lane) {
            wrong = 2 * wrong + decide_and_find_ties<kLanes>(llrs_of(lane), count, word + lane);
        }
        wrong |= non_codewords(step, as_rows<S>(word));
        if (__builtin_popcountll(wrong) > kMostFailedFrames) {
            return false;
        }
        // Below the parent's LLRs, the first frame's array is free.
        auto* const array = reinterpret_cast<Row<Tile>*>(d_list.rows.shared) + count;
        for (; wrong != 0; wrong &= wrong - 1) {
            const int lane = __builtin_ctzll(wrong);
            store_tiles(llrs_of(lane), count, array);
            decode_one_frame(step, reinterpret_cast<const std::int16_t*>(array), lane, word);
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
    decode_one_frame(const Step& step, const std::int16_t* llr, int lane, std::uint16_t* word)
    {
        const Program& program = d_list.program;
        const Rows& rows = d_list.rows;
        const int count = step.length / kLaneBits;
        std::uint16_t* const own_word = rows.scratch + std::max(count, kVectorLanes);
        ScMetric metric;
        SingleFramePath path(
            program, rows.back_offs.data() + program.shortcuts, rows.scratch, metric);
        Prefetcher none;
        ArrayWalk<SingleFramePath>(path, program, rows.shared, none).run(step, &llr, own_word);
        for (int row = 0; row < count; ++row) {
            word[row * kLanes + lane] = own_word[row];
        }
        // A wide metric of `kAllOnes` marks a lost path, so a large sum is added in parts.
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
