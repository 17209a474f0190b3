// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Stage I of SR1/SPC nodes (the paper's section IV-B), and the splits that it offers stage II.

#include "r1_spc.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Each survivor's split of one rank. `Survivors` reads these rows too.
template <class S>
struct Split {
    Row<S> delta;
    Row<S> position;
    Row<S> weakest;     ///< The position that flips with it.
    Row<S> toggle_cost; ///< Of that position; signed.
    Row<S> subcode;
    Row<S> syndrome_change;

    /// Saved if an earlier split has already flipped the weakest position; signed.
    HWY_INLINE Row<S> refund() const { return toggle_cost + toggle_cost; }
};

/// The XOR of the positions at which a word is 1, in the bits of `mask`.
template <class S>
HWY_INLINE Row<S> syndrome_of(const Row<S>* word, int length, int mask)
{
    Row<S> syndrome = all<S>(0);
    for (; mask != 0; mask &= mask - 1) {
        const int level = __builtin_ctz(mask);
        const int step = std::max(1, (1 << level) / kLaneBits);
        Row<S> sum = all<S>(0);
        for (int row = level < 4 ? 0 : step; row < word_rows(length);
             row = level < 4 ? row + 1 : (row + 1) | step) {
            sum = sum ^ word[row];
        }
        syndrome = syndrome | lane_parity(sum & all<S>(level < 4 ? ~kLowHalves[level] : kAllOnes))
                                  << level;
    }
    return syndrome;
}

/// Wagner decoding of each subcode: flips its weakest bit where its parity differs from the
/// source's bit (eq. 14). The source's metric has already paid for that (Theorem 3).
///
/// Leaves each subcode's weakest position and toggle cost in `subcodes`, the cost of flipping each
/// position in place of its LLR, and the keys of the deltas (eq. 21) in `keys`.
template <class S>
HWY_NOINLINE void
mend_subcodes(PathList<S>& list, const Step& step, Row<S>* word, Row<S>* subcodes, Row<S>* keys)
{
    const int length = step.length;
    const int count = step.source_length;
    Row<S>* const llr = list.llr(length);
    const Shuffle<S> by_parent(list.order);
    const Row<S> strongest = constant<S, 0x7FFF>();
    const Row<S> one = constant<S, 1>();
    const Row<S> stride = all<S>(count);
    Row<S>* const odd = subcodes + 2 * count;
    Row<S> first = all<S>(0);
    for (int k = 0; k < count; ++k, first = first + one) {
        Row<S> least = strongest;
        Row<S> weakest = first;
        Row<S> position = first;
        Row<S> signs = word[k / kLaneBits] << (kLaneBits - 1 - k % kLaneBits);
        for (Row<S>* value = llr + k; value < llr + length; value += count) {
            const Row<S> own = by_parent(*value);
            const Row<S> size = min(magnitude(own), strongest);
            *value = own;
            signs = signs ^ own;
            weakest = choose(llr_less(size, least), position, weakest);
            least = min(least, size);
            position = position + stride;
        }
        odd[k] = sign_lanes(signs);
        subcodes[2 * k] = weakest;
        subcodes[2 * k + 1] = (least ^ odd[k]) - odd[k];
    }

    const int span = std::min(length, kLaneBits);
    Row<S> position = all<S>(0);
    for (int start = 0; start < length; start += span) {
        Row<S> bits = all<S>(0);
        for (int i = start; i < start + span; ++i, position = position + one) {
            const int k = i & (count - 1);
            const Flags<S> is_weakest = subcodes[2 * k] == position;
            const Row<S> toggle_cost = subcodes[2 * k + 1];
            const Row<S> value = fetch(llr[i]);
            const Row<S> size = min(magnitude(value), strongest);
            bits = push_sign(bits, value ^ only_where(is_weakest, odd[k]));
            llr[i] = choose(is_weakest, toggle_cost, size);
            keys[i] = as_lanes(is_weakest) |
                      weakness_key(size + toggle_cost, position & constant<S, kChunkLength - 1>());
        }
        word[start / kLaneBits] = bits >> (kLaneBits - span);
    }
}

/// Ranks the splits by delta, only as far as anybody asks.
template <class S>
class SplitRanking
{
public:
    HWY_INLINE
    SplitRanking(const Step& step, const Row<S>* subcodes, const Row<S>* keys, Row<S>* memory)
        : d_ranks(keys, step.length), d_step(step), d_subcodes(subcodes),
          d_splits(reinterpret_cast<Split<S>*>(memory))
    {
        static_assert(sizeof(Split<S>) == kSplitRows * sizeof(Row<S>));
    }

    HWY_INLINE const Split<S>& operator[](int rank) const { return d_splits[rank]; }

    /// Ranks must be reached in order.
    HWY_INLINE const Split<S>& reach(int rank)
    {
        if (rank == d_count) {
            add_rank(d_splits[d_count++]);
        }
        return d_splits[rank];
    }

private:
    /// Up to this many, choosing among all subcodes is quicker than reading lane by lane.
    static constexpr int kFewSubcodes = 16;

    HWY_NOINLINE void add_rank(Split<S>& split)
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
    Split<S>* d_splits;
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
struct StageTwo {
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
