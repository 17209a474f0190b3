// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// SR1/SPC nodes (the paper's section IV): stage I here, and the hand-over to stage II.

#include "node_r1_spc.h"
#include "sweeps.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
class DeltaRanking final : public SplitRanking
{
public:
    HWY_INLINE DeltaRanking(const Row<S>* keys, int length, Row<S>* ranked)
        : d_ranks(keys, length), d_ranked(reinterpret_cast<Weak<S>*>(ranked))
    {
    }

private:
    void add_rank(int rank) override { d_ranked[rank] = d_ranks.next(); }

    WeakestFirst<S> d_ranks;
    Weak<S>* d_ranked;
};

/// The rows that stage II reads; `Survivors` explains them.
template <class S>
struct StageOneRows {
    Row<S>* flip_costs;
    Row<S>* delta_keys;
    Row<S>* weakest_positions;
    Row<S>* ranked;
    Row<S>* syndrome;
};

/// Wagner decoding of subcode k: flips its weakest bit where its parity differs from the source's
/// bit (eq. 15). The source's metric has already paid for that (Theorem 3).
template <class S>
HWY_INLINE void mend_subcode(
    const Step& step, int k, const Flags<S>& source_bit, const StageOneRows<S>& rows, Row<S>* word)
{
    Row<S>* const llr = rows.flip_costs;
    const Row<S> strongest = constant<S, 0x7FFF>();
    const Row<S> sign = constant<S, 0x8000>();
    Row<S> least = constant<S, kAllOnes>();
    Row<S> weakest = all<S>(0);
    Row<S> signs = only_where(source_bit, sign);
    Row<S> syndrome = all<S>(0);
    for (int i = k; i < step.length; i += step.source_length) {
        signs = signs ^ llr[i];
        syndrome = syndrome ^ only_where(has_bit(llr[i], sign), all<S>(i));
        llr[i] = min(magnitude(llr[i]), strongest);
        weakest = choose(llr[i] < least, all<S>(i), weakest);
        least = min(least, llr[i]);
    }
    const Flags<S> odd = has_bit(signs, sign);
    const Row<S> toggle_cost = choose(odd, all<S>(0) - least, least);
    for (int i = k; i < step.length; i += step.source_length) {
        const Flags<S> is_weakest = weakest == all<S>(i);
        const Row<S> key = weakness_key(llr[i] + toggle_cost, all<S>(i % kChunkLength));
        rows.delta_keys[i] = choose(is_weakest, constant<S, kNoKey>(), key);
        llr[i] = choose(is_weakest, toggle_cost, llr[i]);
        Row<S>& bits = word[i / kLaneBits];
        bits = bits ^ only_where(is_weakest, only_where(odd, all<S>(1U << i % kLaneBits)));
    }
    rows.weakest_positions[k] = weakest;
    *rows.syndrome =
        *rows.syndrome ^ ((syndrome ^ only_where(odd, weakest)) & all<S>(step.block_mask));
}

/// Writes one frame's lanes: a row of metrics, a row of survivors, then the bits that differ.
template <class S>
HWY_INLINE void write_frame(const Survivors& survivors, const BestWords& best, std::uint16_t* out)
{
    for (int path = 0; path < S::kPaths; ++path, ++out) {
        // A list that is too short is filled with lost copies.
        const Candidate& chosen = best[path < best.size() ? path : 0];
        out[0] = path < best.size() ? chosen.metric : kLost;
        out[S::kLanes] = chosen.survivor;
        for (int i = 0; i < chosen.split_count; ++i) {
            const int split = chosen.splits[i];
            for (const unsigned position : { split, survivors.weakest(chosen.survivor, split) }) {
                out[(2 + position / kLaneBits) * S::kLanes] ^= 1U << position % kLaneBits;
            }
        }
    }
}

/// Everything after the source, whose word is in `word`.
template <class S>
HWY_NOINLINE void finish_sr1_spc(PathList<S>& list, const Step& step, Row<S>* word)
{
    const int length = step.length;
    Row<S>* const memory = as_rows<S>(list.rows.stage2);
    Row<S> syndrome = all<S>(0);
    const StageOneRows<S> rows{
        list.llr(length), memory, list.llr(step.source_length), memory + length, &syndrome
    };
    Row<S>* const results = memory + 3 * length;

    Row<S>* const source_word = results;
    std::copy_n(lanes_of(word), word_rows(step.source_length) * S::kLanes, lanes_of(source_word));
    shuffle_rows(rows.flip_costs, length, Shuffle<S>(list.order));
    decide(rows.flip_costs, length, word);
    for (int k = 0; k < step.source_length; ++k) {
        const Flags<S> bit = has_bit(source_word[k / kLaneBits], all<S>(1U << k % kLaneBits));
        mend_subcode(step, k, bit, rows, word);
    }

    DeltaRanking<S> ranking(rows.delta_keys, length, rows.ranked);
    std::fill_n(lanes_of(results + 2), word_rows(length) * S::kLanes, 0);
    for (int lane = 0; lane < S::kLanes; lane += S::kPaths) {
        const Survivors survivors{ list.program,
                                   step,
                                   ranking,
                                   S::kLanes,
                                   lanes_of(&list.metric) + lane,
                                   lanes_of(rows.syndrome) + lane,
                                   lanes_of(rows.flip_costs) + lane,
                                   lanes_of(rows.weakest_positions) + lane,
                                   lanes_of(rows.ranked) + lane };
        const int tau = list.stage2.decode(survivors);
        for (int path = 0; path < S::kPaths && step.block_mask != 0; ++path) {
            list.rows.tau[lane + path] += tau;
        }
        write_frame<S>(survivors, list.stage2.best(), lanes_of(results) + lane);
    }

    const Shuffle<S> by_survivor(results[1]);
    for (int row = 0; row < word_rows(length); ++row) {
        word[row] = by_survivor(word[row]) ^ results[2 + row];
    }
    list.order = by_survivor(list.order);
    list.set_sorted(results[0]);
}

template <class S>
HWY_NOINLINE void decode_sr1_spc(PathList<S>& list, const Step& step, Row<S>* word)
{
    // Eq. 17 is f, applied once for each block.
    for (int half = step.length / 2; half >= step.source_length; half /= 2) {
        left_llrs(list.llr(2 * half), half, list.llr(half));
    }
    decode_node(list, *(&step + 1), word);
    finish_sr1_spc(list, step, word);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
