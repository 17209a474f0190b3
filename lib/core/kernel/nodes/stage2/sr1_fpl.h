// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// FPL for SR1 nodes (the paper's section IV-C-2): decodes the subcodes as SPC nodes, and combines
// their L - 1 cheapest flip sets, the sigmas, like an R1 node's bits.

#include "context.h"

#include "core/kernel/list/path_list.h"
#include "core/kernel/list/selection.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
class SigmaCombining
{
public:
    HWY_INLINE explicit SigmaCombining(Stage2Context<S>& stage)
        : d_stage(stage), d_program(stage.list.program),
          d_sigmas(reinterpret_cast<Sigma*>(stage.pool)), d_members(stage.pool + 3 * S::kPaths),
          d_metrics(d_members + S::kPaths)
    {
    }

    HWY_NOINLINE void run()
    {
        const Row<S> metric = d_stage.list.metric;
        const BestCandidates<S> unsplit(metric);
        d_room = spread<S::kPaths - 1>(unsplit.metric) - metric;
        BestCandidates<S> singles = unsplit;
        // A sigma is at least the delta of each of its positions, so L - 1 ranks are enough.
        const int most = std::min(S::kPaths - 1, d_stage.survivors.splittable());
        for (; d_ranks < most && any(llr_less(d_stage.splits.reach(d_ranks).delta, d_room));
             ++d_ranks) {
            add_sigmas(d_ranks);
            if constexpr (S::kParts > 1) {
                narrow_room(singles, d_ranks);
            }
        }
        BestCandidates<S> best = unsplit;
        Row<S> bound = bound_of(best);
        int kept = 0;
        const std::vector<FlipSet>& sets = d_program.sr1_sets;
        for (std::size_t set = 0; set < sets.size(); ++set) {
            // Sets come by highest rank, and none costs less than that rank alone.
            const int highest = sets[set].ranks.back();
            if (highest >= d_count || !any(llr_less(metric + d_sigmas[highest].cost, bound))) {
                break;
            }
            // Then they come by second highest, so after one hopeless pair all the rest are.
            const std::vector<int>& ranks = sets[set].ranks;
            if (S::kParts > 1 && ranks.size() > 1 &&
                !any(llr_less(metric + d_sigmas[highest].cost + d_sigmas[ranks.end()[-2]].cost,
                              bound))) {
                const auto is_as_high = [=](const FlipSet& other) {
                    return other.ranks.back() == highest;
                };
                set = std::partition_point(sets.begin() + set, sets.end(), is_as_high) -
                      sets.begin() - 1;
                continue;
            }
            const Row<S> metrics = combined(metric, sets[set]);
            if (any(llr_less(metrics, bound))) {
                d_metrics[kept] = metrics;
                d_stage.list.stage2.sets[kept++] = set;
                best.offer(metrics, 0);
                bound = bound_of(best);
            }
        }
        for (int first = 0; first < S::kLanes; first += S::kPaths) {
            choose_words(first, unsplit, bound, kept);
        }
    }

private:
    struct Sigma {
        Row<S> cost;
        Row<S> subcode;
        Row<S> set; ///< In the SPC table.

        HWY_INLINE Flags<S> precedes(const Sigma& other) const
        {
            const Flags<S> on_a_tie =
                llr_less(subcode, other.subcode) | ((subcode == other.subcode) & (set < other.set));
            return llr_less(cost, other.cost) | ((cost == other.cost) & on_a_tie);
        }

        static HWY_INLINE Sigma either(const Flags<S>& flags, const Sigma& yes, const Sigma& no)
        {
            return { choose(flags, yes.cost, no.cost),
                     choose(flags, yes.subcode, no.subcode),
                     choose(flags, yes.set, no.set) };
        }
    };

    /// Tightens `d_room` early, which prunes most sigmas of a long list. Each single split is a
    /// candidate, so it bounds the list's worst metric, unless a limit has cut it from the tables.
    HWY_INLINE void narrow_room(BestCandidates<S>& singles, int rank)
    {
        if (d_program.has_all_singles) {
            const Row<S> metric = d_stage.list.metric;
            singles.offer(add_cost(metric, d_stage.splits[rank].delta), 0);
            d_room = llr_min(d_room, bound_of(singles) - metric);
        }
    }

    /// A metric below this bound beats or ties the worst of the list.
    static HWY_INLINE Row<S> bound_of(const BestCandidates<S>& best)
    {
        return add_cost(spread<S::kPaths - 1>(best.metric), constant<S, 1>());
    }

    /// Adds the flip sets from the SPC table whose strongest position has this rank (eq. 25).
    HWY_INLINE void add_sigmas(int rank)
    {
        const RankedSplit<S>& split = d_stage.splits[rank];
        // What each position of its subcode costs, by its rank there. Rank 0 is the weakest.
        Row<S> own_rank = constant<S, 1>();
        int highest = 1;
        for (int weaker = 0; weaker < rank; ++weaker) {
            const RankedSplit<S>& other = d_stage.splits[weaker];
            const Flags<S> same = other.subcode == split.subcode;
            const Row<S> found = only_where(same, own_rank);
            for (int member = 1; member <= highest; ++member) {
                d_members[member] = choose(
                    found == all<S>(member), other.delta - split.toggle_cost, d_members[member]);
            }
            own_rank = own_rank - as_lanes(same);
            highest += any(found == all<S>(highest));
        }
        const Row<S> odd = sign_lanes(split.toggle_cost);
        const std::vector<FlipSet>& sets = d_program.spc_sets;
        for (std::size_t index = 0; index < sets.size() && sets[index].ranks.back() <= highest;
             ++index) {
            const FlipSet& set = sets[index];
            Row<S> cost = set.ranks.size() % 2 == 1 ? split.delta : split.delta - split.toggle_cost;
            for (std::size_t i = 0; i + 1 < set.ranks.size(); ++i) {
                cost = add_cost(cost, d_members[set.ranks[i]]);
            }
            const Flags<S> applies =
                (own_rank == all<S>(set.ranks.back())) &
                as_flags(choose(as_flags(odd), all<S>(-set.for_odd), all<S>(-set.for_even))) &
                llr_less(cost, d_room);
            if (any(applies)) {
                insert(
                    { choose(applies, cost, constant<S, kLost>()), split.subcode, all<S>(index) });
            }
        }
    }

    /// Each lane keeps its own sorted list, down the rows.
    HWY_INLINE void insert(Sigma sigma)
    {
        for (Sigma* held = d_sigmas; held != d_sigmas + d_count; ++held) {
            const Flags<S> is_before = sigma.precedes(*held);
            const Sigma later = Sigma::either(is_before, *held, sigma);
            *held = Sigma::either(is_before, sigma, *held);
            sigma = later;
        }
        // A full list has no room for what costs more than its last.
        if (d_count == S::kPaths - 1) {
            d_room = llr_min(d_room, d_sigmas[d_count - 1].cost + constant<S, 1>());
        }
        d_sigmas[d_count] = sigma;
        d_count += d_count < S::kPaths - 1 && any(llr_less(sigma.cost, constant<S, kLost>()));
    }

    /// Eq. 26. Two sigmas of one subcode do not add up, so such a word is lost.
    HWY_INLINE Row<S> combined(Row<S> metric, const FlipSet& set) const
    {
        for (auto rank = set.ranks.begin(); rank != set.ranks.end(); ++rank) {
            const Sigma& sigma = d_sigmas[*rank];
            for (auto earlier = set.ranks.begin(); earlier != rank; ++earlier) {
                metric = choose(
                    d_sigmas[*earlier].subcode == sigma.subcode, constant<S, kLost>(), metric);
            }
            metric = add_cost(metric, sigma.cost);
        }
        return metric;
    }

    /// Chooses the final list in scalar code, because ties must go to the earlier survivor, and
    /// `BestCandidates` does not order them that way.
    HWY_INLINE void
    choose_words(int first, const BestCandidates<S>& unsplit, const Row<S>& bound, int rows)
    {
        // A key is a metric, whether the word is split, its survivor and its set.
        const auto key_of = [](std::uint64_t metric, bool is_split, unsigned path, unsigned set) {
            return metric << 32 | unsigned{ is_split } << 31 | path << 16 | set;
        };
        std::array<std::uint64_t, S::kPaths> keys;
        for (int path = 0; path < S::kPaths; ++path) {
            keys[path] = key_of(lanes_of(&unsplit.metric)[first + path],
                                false,
                                lanes_of(&unsplit.parent)[first + path],
                                0);
        }
        const Flags<S> is_own = constant_row<S, LaneRule<S::kLanes - S::kPaths>>() == all<S>(first);
        for (int row = 0; row < rows; ++row) {
            for_each_lane(is_own & llr_less(d_metrics[row], bound), [&](int lane) HWY_ATTR {
                std::uint64_t key = key_of(lanes_of(d_metrics + row)[lane],
                                           true,
                                           lane - first,
                                           d_stage.list.stage2.sets[row]);
                for (std::uint64_t& held : keys) {
                    const std::uint64_t later = std::max(key, held);
                    held = std::min(key, held);
                    key = later;
                }
            });
        }
        for (int path = 0; path < S::kPaths && keys[path] >> 32 < kLost; ++path) {
            const int survivor = keys[path] >> 16 & (S::kPaths - 1);
            lanes_of(d_stage.results)[first + path] = keys[path] >> 32;
            lanes_of(d_stage.results + 1)[first + path] = survivor;
            if ((keys[path] >> 31 & 1) != 0) {
                for (const int rank : d_program.sr1_sets[keys[path] & kAllOnes].ranks) {
                    write_sigma(first + path, first + survivor, d_sigmas[rank]);
                }
            }
        }
    }

    HWY_INLINE void write_sigma(int to, int from, const Sigma& sigma)
    {
        const std::vector<int>& wanted = d_program.spc_sets[lanes_of(&sigma.set)[from]].ranks;
        auto next = wanted.begin();
        for (int rank = 0, own_rank = 0; next != wanted.end(); ++rank) {
            own_rank +=
                lanes_of(&d_stage.splits[rank].subcode)[from] == lanes_of(&sigma.subcode)[from];
            if (own_rank == *next) {
                d_stage.write_split(to, from, d_stage.survivors.position(from, rank));
                ++next;
            }
        }
    }

    Row<S> d_room; ///< What each survivor can add, and still beat the worst.
    Stage2Context<S>& d_stage;
    const Program& d_program;
    Sigma* d_sigmas;
    Row<S>* d_members;
    Row<S>* d_metrics;
    int d_ranks = 0;
    int d_count = 0;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
