// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// FPL for RSR1 nodes (the paper's section IV-D-2).
//
// The bases are each survivor, and that word after each one of its first upsilon splits. Each base
// flips one pair from its flip-coordinate set. Pairs are tried from the weakest position up, for a
// row of bases at once. The few words that beat the list go to scalar code, which removes
// duplicates.

#include "best_words.h"
#include "context.h"
#include "flip_pairs.h"
#include "memory.h"
#include "survivors.h"

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"

#include <limits>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
class PairFlipping
{
public:
    HWY_INLINE explicit PairFlipping(Stage2Context<S>& stage)
        : d_stage(stage), d_memory(stage.list.stage2), d_survivors(stage.survivors),
          d_partners(reinterpret_cast<Partner*>(stage.pool)),
          d_bases(reinterpret_cast<Bases*>(d_partners + d_survivors.splittable()))
    {
    }

    HWY_NOINLINE void run()
    {
        const int most_pairs = d_stage.list.program.max_fcs_size;
        const bool is_limited = most_pairs != std::numeric_limits<int>::max();
        std::array<std::int16_t, kMaxListSize + 1> ranks;
        int live = add_bases();
        std::iota(ranks.begin(), ranks.begin() + live, -1);
        std::fill_n(d_memory.pairs_left.begin(), live * S::kLanes, most_pairs);

        for (int rank = 0; rank < d_survivors.splittable() && live > 0; ++rank) {
            const RankedSplit<S>& split = d_stage.splits.reach(rank);
            const Partner* const partners_end = find_partners(rank);
            int kept = 0;
            for (int i = 0; i < live; ++i) {
                const int own = ranks[i];
                const Bases& base = d_bases[own + 1];
                const Row<S> least = base.metric + llr_max(split.delta - base.refund, all<S>(0));
                const Flags<S> alive = llr_less(least, d_threshold);
                ranks[kept] = own;
                kept += any(alive);
                const Row<S> cheapest = base.metric + cheapest_pair(base, split, partners_end);
                // `max_fcs_size` also counts the pairs that cost too much to enter the list.
                const Flags<S> hits = is_limited ? alive : alive & llr_less(cheapest, d_threshold);
                if (own != rank && any(hits)) {
                    for_each_lane(hits, [&](int lane) HWY_ATTR { try_pairs(lane, own, rank); });
                }
            }
            live = kept;
        }
        for (int first = 0; first < S::kLanes; first += S::kPaths) {
            d_stage.write(first, best(first));
        }
    }

private:
    struct Bases {
        Row<S> metric;
        Row<S> syndrome;
        Row<S> refund;
        Row<S> subcode;
    };

    /// A weaker position of the same subcode, and what the pair costs.
    struct Partner {
        Row<S> cost;
        Row<S> syndrome_change;
    };

    BestWords& best(int lane) { return d_memory.best[lane / S::kPaths]; }

    HWY_INLINE void update_threshold(int lane)
    {
        const Row<S> frame_starts = constant_row<S, LaneRule<S::kLanes - S::kPaths>>();
        d_threshold = choose(frame_starts == all<S>(lane - lane % S::kPaths),
                             all<S>(best(lane).threshold()),
                             d_threshold);
    }

    /// Computes the bases, offers the valid ones, and returns the number of rows of bases.
    HWY_INLINE int add_bases()
    {
        const Row<S> metric = d_stage.list.metric;
        for (int first = 0; first < S::kLanes; first += S::kPaths) {
            best(first).reset(S::kPaths);
        }
        d_threshold = constant<S, kLost>();
        Bases base{ metric, d_stage.syndrome, all<S>(0), constant<S, kNowhere>() };
        const int upsilon = std::min(d_stage.list.program.upsilon, d_survivors.splittable());
        for (int rank = -1;; ++rank) {
            d_bases[rank + 1] = base;
            for_each_lane((base.syndrome == all<S>(0)) & llr_less(base.metric, d_threshold),
                          [&](int lane) HWY_ATTR {
                              const Base word = d_survivors.base(lane, rank);
                              best(lane).offer(Candidate(word.metric, lane, word.split));
                              update_threshold(lane);
                          });
            if (rank + 1 == upsilon) {
                return rank + 2;
            }
            const RankedSplit<S>& split = d_stage.splits.reach(rank + 1);
            base = { add_cost(metric, split.delta),
                     d_stage.syndrome ^ split.syndrome_change,
                     llr_max(split.refund(), all<S>(0)),
                     split.subcode };
            if (!any(llr_less(base.metric, d_threshold))) {
                return rank + 2;
            }
        }
    }

    HWY_INLINE const Partner* find_partners(int rank)
    {
        const RankedSplit<S>& split = d_stage.splits[rank];
        const Row<S> own_cost = split.delta - split.refund();
        const Row<S> room = d_threshold - d_stage.list.metric;
        Partner* end = d_partners;
        for (int weaker = 0; weaker < rank; ++weaker) {
            const RankedSplit<S>& other = d_stage.splits[weaker];
            const Row<S> cost = own_cost + other.delta;
            if (!any(llr_less(cost, room))) {
                break;
            }
            const Flags<S> same = other.subcode == split.subcode;
            *end++ = { choose(same, cost, constant<S, kLost>()), other.syndrome_change };
        }
        return end;
    }

    /// The least that a pair with this split costs if it repairs the base (eq. 32 and 33).
    HWY_INLINE Row<S>
    cheapest_pair(const Bases& base, const RankedSplit<S>& split, const Partner* end) const
    {
        const Row<S> needed = base.syndrome ^ split.syndrome_change;
        const Row<S> lost = constant<S, kLost>();
        const Row<S> with_weakest =
            split.delta - only_where(base.subcode == split.subcode, split.refund());
        Row<S> least = choose(needed == all<S>(0), with_weakest, lost);
        for (const Partner* partner = d_partners; partner != end; ++partner) {
            least = llr_min(least, choose(needed == partner->syndrome_change, partner->cost, lost));
        }
        return least;
    }

    HWY_INLINE void try_pairs(int lane, int base_rank, int rank)
    {
        int& pairs_left = d_memory.pairs_left[(base_rank + 1) * S::kLanes + lane];
        enter_pairs(d_survivors, lane, base_rank, rank, pairs_left, best(lane));
        if (pairs_left == 0) {
            lanes_of(&d_bases[base_rank + 1].metric)[lane] = kLost;
        }
        update_threshold(lane);
    }

    Row<S> d_threshold;
    Stage2Context<S>& d_stage;
    Stage2Memory& d_memory;
    const Survivors& d_survivors;
    Partner* d_partners;
    Bases* d_bases;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
