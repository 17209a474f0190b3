// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Finding every path's least reliable positions, one rank at a time and only when asked.

#include "packed_rows.h"

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// A key holds a magnitude, capped at `kLost`, above a position within a chunk of this length.
inline constexpr int kChunkLength = 1 << kTagBits;
inline constexpr int kNoKey = kAllOnes;

template <class S>
HWY_INLINE Row<S> weakness_key(const Row<S>& magnitudes, const Row<S>& index_in_chunk)
{
    return shift_left<kTagBits>(min(magnitudes, constant<S, kLost>())) | index_in_chunk;
}

template <class S>
struct Weak {
    Row<S> magnitude;
    Row<S> position;
};

template <class S>
class WeakestFirst
{
public:
    /// Takes the hard decisions into `word`, and turns the LLRs into keys in place.
    HWY_INLINE WeakestFirst(Row<S>* llr, int length, Row<S>* word) : d_keys(llr), d_length(length)
    {
        const int span = std::min(length, kLaneBits);
        for (int chunk = 0; chunk < chunks(); ++chunk) {
            Row<S> least = constant<S, kNoKey>();
            Row<S> index = all<S>(0);
            for (int row = 0; row < word_rows(chunk_length()); ++row, llr += span) {
                Row<S> bits = all<S>(0);
                for (int i = 0; i < span; ++i) {
                    const Row<S> value = load_once(llr[i]);
                    const Row<S> key = weakness_key(magnitude(value), index);
                    bits = push_sign(bits, value);
                    store(llr[i], key);
                    least = min(least, key);
                    index = index + constant<S, 1>();
                }
                *word++ = bits >> (kLaneBits - span);
            }
            d_least[chunk] = least;
        }
    }

    /// From keys that are ready. Those equal to `kNoKey` come last.
    HWY_INLINE WeakestFirst(const Row<S>* keys, int length) : d_keys(keys), d_length(length)
    {
        for (int chunk = 0; chunk < chunks(); ++chunk) {
            d_least[chunk] = least_from(chunk, all<S>(0));
        }
    }

    /// The next rank. Equal magnitudes come in order of position.
    HWY_INLINE Weak<S> next()
    {
        if (d_length > kChunkLength) {
            next_of_chunks();
        } else {
            d_key = d_started ? least_from(0, d_key + constant<S, 1>()) : d_least[0];
            d_chunk_start = all<S>(0);
        }
        d_started = true;
        return { shift_right<kTagBits>(d_key),
                 (d_key & constant<S, kChunkLength - 1>()) | d_chunk_start };
    }

private:
    int chunks() const { return (d_length + kChunkLength - 1) / kChunkLength; }
    int chunk_length() const { return std::min(d_length, kChunkLength); }

    /// By halves, so that the minimums need not wait for one another.
    template <int Count>
    static HWY_INLINE Row<S> least_of(const Row<S>* keys, const Row<S>& floor)
    {
        if constexpr (Count == 1) {
            return *keys - floor;
        } else {
            return min(least_of<Count / 2>(keys, floor),
                       least_of<Count / 2>(keys + Count / 2, floor));
        }
    }

    /// The least key that is at least `floor`: smaller ones wrap around to the top.
    HWY_INLINE Row<S> least_from(int chunk, const Row<S>& floor) const
    {
        const Row<S>* const keys = d_keys + chunk * kChunkLength;
        Row<S> least = constant<S, kNoKey>();
        if (S::kParts == 1 && d_length >= kLaneBits) {
            for (int first = 0; first < chunk_length(); first += kLaneBits) {
                least = min(least, least_of<kLaneBits>(keys + first, floor));
            }
        } else {
            for (int i = 0; i < chunk_length(); ++i) {
                least = min(least, keys[i] - floor);
            }
        }
        return saturated_sum(least, floor);
    }

    HWY_NOINLINE void next_of_chunks()
    {
        Row<S> key = constant<S, kNoKey>();
        Row<S> key_start = all<S>(0);
        for (int chunk = 0; chunk < chunks(); ++chunk) {
            const Row<S> start = all<S>(chunk * kChunkLength);
            if (d_started && any(d_chunk_start == start)) {
                const Row<S> after = least_from(chunk, d_least[chunk] + constant<S, 1>());
                d_least[chunk] = choose(d_chunk_start == start, after, d_least[chunk]);
            }
            const Flags<S> weaker =
                llr_less(shift_right<kTagBits>(d_least[chunk]), shift_right<kTagBits>(key));
            key = choose(weaker, d_least[chunk], key);
            key_start = choose(weaker, start, key_start);
        }
        d_key = key;
        d_chunk_start = key_start;
    }

    Row<S> d_key; ///< Of the last rank given out.
    Row<S> d_chunk_start;
    Row<S> d_least[kMaxNodeLength / kChunkLength];
    const Row<S>* d_keys;
    int d_length;
    bool d_started = false;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
