// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the four routines of stage II share: the splits that stage I offers, ranked by delta, and
// the rows that take their results.

#include "best_words.h"
#include "survivors.h"

#include "core/kernel/list/path_list.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Each survivor's split of one rank. `Survivors` reads these rows too.
template <class S>
struct RankedSplit {
    Row<S> delta;
    Row<S> position;
    Row<S> weakest;     ///< The position that flips with it.
    Row<S> toggle_cost; ///< Of that position; signed.
    Row<S> subcode;
    Row<S> syndrome_change;

    /// Saved if an earlier split has already flipped the weakest position; signed.
    HWY_INLINE Row<S> refund() const { return toggle_cost + toggle_cost; }
};

/// Ranks the splits by delta, lazily: a rank is computed when it is first asked for.
template <class S>
class SplitRanking
{
public:
    HWY_INLINE
    SplitRanking(const Step& step, const Row<S>* subcodes, const Row<S>* keys, Row<S>* memory)
        : d_ranks(keys, step.length), d_step(step), d_subcodes(subcodes),
          d_splits(reinterpret_cast<RankedSplit<S>*>(memory))
    {
        static_assert(sizeof(RankedSplit<S>) == kSplitRows * sizeof(Row<S>));
    }

    HWY_INLINE const RankedSplit<S>& operator[](int rank) const { return d_splits[rank]; }

    /// Ranks must be reached in order.
    HWY_INLINE const RankedSplit<S>& reach(int rank)
    {
        if (rank == d_count) {
            add_rank(d_splits[d_count++]);
        }
        return d_splits[rank];
    }

private:
    /// Up to this many, choosing among all subcodes is quicker than reading lane by lane.
    static constexpr int kFewSubcodes = 16;

    HWY_NOINLINE void add_rank(RankedSplit<S>& split)
    {
        const Weak<S> weak = d_ranks.next();
        const Row<S> subcode = weak.position & all<S>(d_step.source_length - 1);
        Row<S> weakest = d_subcodes[0];
        Row<S> toggle_cost = d_subcodes[1];
        split.subcode = subcode;
        if (d_step.source_length <= kFewSubcodes) {
            for (int k = 1; k < d_step.source_length; ++k) {
                const Flags<S> is_own = subcode == all<S>(k);
                weakest = choose(is_own, d_subcodes[2 * k], weakest);
                toggle_cost = choose(is_own, d_subcodes[2 * k + 1], toggle_cost);
            }
        } else {
            for (int lane = 0; lane < S::kLanes; ++lane) {
                const Row<S>* const own = d_subcodes + 2 * lanes_of(&split.subcode)[lane];
                lanes_of(&split.weakest)[lane] = lanes_of(own)[lane];
                lanes_of(&split.toggle_cost)[lane] = lanes_of(own + 1)[lane];
            }
            weakest = split.weakest;
            toggle_cost = split.toggle_cost;
        }
        split.delta = weak.magnitude;
        split.position = weak.position;
        split.weakest = weakest;
        // Beyond these limits, whatever uses the cost is lost anyway.
        split.toggle_cost =
            llr_max(llr_min(toggle_cost, constant<S, kLost / 2>()), constant<S, -kLost>());
        split.syndrome_change = (weak.position ^ weakest) & all<S>(d_step.block_mask);
    }

    WeakestFirst<S> d_ranks;
    const Step& d_step;
    const Row<S>* d_subcodes;
    RankedSplit<S>* d_splits;
    int d_count = 0;
};

template <class S, class Visitor>
HWY_INLINE void for_each_lane(const Flags<S>& flags, const Visitor& visit)
{
    for (int first = 0; first < S::kLanes; first += 64) {
        for (std::uint64_t bits = flag_bits(flags, first); bits != 0; bits &= bits - 1) {
            visit(first + __builtin_ctzll(bits));
        }
    }
}

/// What the routines of stage II work on.
template <class S>
struct Stage2Context {
    PathList<S>& list;
    Row<S> syndrome;
    SplitRanking<S> splits;
    Survivors survivors;
    Row<S>* pool; ///< The routine's own memory.
    /// A row of metrics, a row of survivors, and the bits that differ from theirs.
    Row<S>* results;

    /// The survivors' metrics, where they are valid as they are.
    HWY_INLINE Row<S> unsplit() const
    {
        return choose(syndrome == all<S>(0), list.metric, constant<S, kLost>());
    }

    /// Splits the word in lane `to` at a position of the survivor in lane `from`.
    HWY_INLINE void write_split(int to, int from, unsigned position)
    {
        std::uint16_t* const bits = lanes_of(results + 2) + to;
        const unsigned weakest = survivors.weakest(from, position);
        bits[position / kLaneBits * S::kLanes] ^= 1U << position % kLaneBits;
        bits[weakest / kLaneBits * S::kLanes] ^= 1U << weakest % kLaneBits;
    }

    /// Writes the results of the frame that starts at lane `first`.
    HWY_INLINE void write(int first, const BestWords& best)
    {
        for (int path = 0; path < best.size(); ++path) {
            const Candidate word = best[path];
            lanes_of(results)[first + path] = word.metric();
            lanes_of(results + 1)[first + path] = word.lane() - first;
            for (const int position : word.splits()) {
                if (position != kNoSplit) {
                    write_split(first + path, word.lane(), position);
                }
            }
        }
    }
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
