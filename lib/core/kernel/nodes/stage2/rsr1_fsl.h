// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// FSL for RSR1 nodes (the paper's section IV-D-1), and for SR1 nodes too large for the lanes.
//
// Step t splits each live path at its survivor's t-th smallest delta. Invalid paths live on, since
// a later split may repair them. A path dies once no descendant can beat the L-th best valid word;
// unlike the paper's eq. 30, that rule loses nothing.
//
// A row holds all survivors after splits of the same ranks, and lives while any of its lanes does.

#include "context.h"
#include "memory.h"

#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
class SequentialSplitting
{
public:
    HWY_INLINE explicit SequentialSplitting(Stage2Context<S>& stage)
        : d_stage(stage), d_memory(stage.list.stage2),
          d_paths(reinterpret_cast<Paths*>(stage.pool)),
          d_capacity(most_live_rows(stage.list.program))
    {
        static_assert(sizeof(Paths) == kLiveRows * sizeof(Row<S>));
    }

    HWY_INLINE void run()
    {
        // A frame's result must not depend on the others in its row. If together they run out of
        // memory, each is searched again by itself.
        if (!search(0, S::kLanes)) {
            for (int first = 0; first < S::kLanes; first += S::kPaths) {
                search(first, S::kPaths);
            }
        }
    }

private:
    struct Paths {
        Row<S> metric;
        Row<S> syndrome;
        Row<S> refund;  ///< The most that one more split can cost below its delta.
        Row<S> toggled; ///< A bit for each subcode whose weakest is flipped, if 16 are enough.
    };

    /// Writes the results of `count` lanes. Fails if they are several frames, and memory runs out.
    HWY_NOINLINE bool search(int first, int count)
    {
        PathList<S>& list = d_stage.list;
        const Step& node = d_stage.survivors.step;
        const Row<S> zero = all<S>(0);
        const Flags<S> wanted =
            constant_row<S, LaneRule<S::kLanes - 1>>() - all<S>(first) < all<S>(count);
        const Row<S> lost = constant<S, kLost>();
        BestCandidates<S> best(choose(wanted, d_stage.unsplit(), lost));
        d_paths[0] = { choose(wanted, list.metric, lost), d_stage.syndrome, zero, zero };
        d_memory.ranks[0] = d_memory.labelled[0] = {};
        d_memory.live[0] = 0;
        d_live = d_labels = 1;
        d_spares = 0;

        int steps = std::min(d_stage.survivors.splittable(), list.program.max_splits);
        if (node.block_mask == 0) {
            steps = std::min(steps, S::kPaths - 1);
        }
        Row<S> tau = zero;
        for (int step = 0; step < steps && d_live > 0; ++step) {
            const Row<S> alive = node.source_length <= kLaneBits ? split<true>(step, best)
                                                                 : split<false>(step, best);
            tau = max(tau, alive & all<S>(step + 1));
            if (d_live == d_capacity && count > S::kPaths) {
                return false;
            }
        }
        if (node.block_mask != 0) {
            Row<S>& sum = *as_rows<S>(list.rows.tau);
            sum = sum + frame_maximum(tau);
        }
        write(best, first, count);
        return true;
    }

    /// One step. Returns all ones in the lanes that had a path to split.
    template <bool HasToggleBits>
    HWY_INLINE Row<S> split(int rank, BestCandidates<S>& best)
    {
        const RankedSplit<S>& split = d_stage.splits.reach(rank);
        const Row<S> delta = split.delta;
        const Row<S> refund = split.refund();
        const Row<S> bit = one_hot(split.subcode & constant<S, kLaneBits - 1>());
        Row<S> threshold = spread<S::kPaths - 1>(best.metric);
        Row<S> ever_alive = all<S>(0);

        const Row<S> change = split.syndrome_change;
        const Row<S> lost = constant<S, kLost>();
        Paths* const paths = d_paths;
        SplitSet* const ranks = d_memory.ranks.data();
        const auto child_of = [&](int slot) HWY_ATTR {
            const Paths& parent = paths[slot];
            const Flags<S> refunded =
                HasToggleBits ? has_bit(parent.toggled, bit) : has_toggled(ranks[slot], split);
            return Paths{ min(parent.metric + delta - only_where(refunded, refund), lost),
                          parent.syndrome ^ change,
                          llr_max(parent.refund, refund),
                          parent.toggled ^ bit };
        };

        // Which rows survive, and which have a child that survives, is unpredictable, so this loop
        // has no branches for them.
        std::uint16_t* const live = d_memory.live.data();
        std::uint16_t* const spare = d_memory.spare.data();
        std::uint16_t* const parents = d_memory.parents.data();
        const std::size_t count = d_live;
        std::size_t kept = 0;
        std::size_t spares = d_spares;
        std::size_t parent_count = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const int slot = live[i];
            const Flags<S> alive =
                llr_less(paths[slot].metric + delta - paths[slot].refund, threshold);
            const Paths child = child_of(slot);
            const Flags<S> valid = child.syndrome == all<S>(0);
            if (HWY_UNLIKELY(any(valid & llr_less(child.metric, threshold)))) {
                best.enter(choose(valid, child.metric, lost), label(ranks[slot], rank, best));
                threshold = spread<S::kPaths - 1>(best.metric);
            }
            ever_alive = ever_alive | as_lanes(alive);
            live[kept] = spare[spares] = parents[parent_count] = slot;
            const std::size_t lives = any(alive);
            kept += lives;
            spares += 1 - lives;
            parent_count += any(llr_less(child.metric + delta - child.refund, threshold));
        }
        for (std::size_t i = 0; i < parent_count && kept < d_capacity; ++i) {
            const int parent = parents[i];
            if (ranks[parent].split_count + 1 < SplitSet::kMaxSplits) {
                // Slots are handed out in order, so if none is spare, `kept` is the first unused
                // one.
                const int slot = spares > 0 ? spare[--spares] : kept;
                paths[slot] = child_of(parent);
                ranks[parent].copy_with(rank, ranks[slot]);
                live[kept++] = slot;
            }
        }
        d_live = kept;
        d_spares = spares;
        return ever_alive;
    }

    HWY_INLINE Flags<S> has_toggled(const SplitSet& ranks, const RankedSplit<S>& split) const
    {
        Row<S> toggled = all<S>(0);
        for (int i = 0; i < ranks.split_count; ++i) {
            toggled = toggled ^ as_lanes(d_stage.splits[ranks.splits[i]].subcode == split.subcode);
        }
        return as_flags(toggled);
    }

    /// Stores the ranks of a word that becomes a candidate, and returns their label.
    HWY_INLINE int label(const SplitSet& ranks, int rank, BestCandidates<S>& best)
    {
        if (d_labels == d_memory.labelled.size()) {
            d_memory.keep_labels(lanes_of(&best.label), S::kLanes);
            d_labels = S::kLanes;
        }
        ranks.copy_with(rank, d_memory.labelled[d_labels]);
        return static_cast<int>(d_labels++);
    }

    HWY_INLINE void write(const BestCandidates<S>& best, int first, int count)
    {
        for (int lane = first; lane < first + count; ++lane) {
            const int metric = lanes_of(&best.metric)[lane];
            const int path = lanes_of(&best.parent)[lane];
            if (metric < kLost) {
                lanes_of(d_stage.results)[lane] = metric;
                lanes_of(d_stage.results + 1)[lane] = path;
                const int from = lane - lane % S::kPaths + path;
                const SplitSet& ranks = d_memory.labelled[lanes_of(&best.label)[lane]];
                for (int i = 0; i < ranks.split_count; ++i) {
                    d_stage.write_split(
                        lane, from, d_stage.survivors.position(from, ranks.splits[i]));
                }
            }
        }
    }

    Stage2Context<S>& d_stage;
    Stage2Memory& d_memory;
    Paths* d_paths;
    std::size_t d_capacity;
    std::size_t d_live = 0;
    std::size_t d_spares = 0;
    std::size_t d_labels = 0;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
