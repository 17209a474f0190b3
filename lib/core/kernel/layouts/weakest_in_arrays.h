// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What `WeakestFirst` does, for the few paths of a lone frame, with positions in the lanes.

#include "tiles.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
class WeakestInArrays
{
public:
    /// Takes the hard decisions into `word`, and keeps its keys in `memory`.
    HWY_INLINE
    WeakestInArrays(const std::int16_t* const* arrays, int length, Row<S>* word, Row<S>* memory)
        : d_count(length / kStretchLength), d_keys(reinterpret_cast<Row<Stretch>*>(memory))
    {
        Row<Stretch>* key = d_keys;
        for (int path = 0; path < S::kPaths; ++path) {
            Row<Stretch> index = all<Stretch>(0);
            for (int i = 0; i < d_count; ++i, index = index + constant<Stretch, 1>()) {
                const Row<Stretch> llr = fetch(as_stretches(arrays[path])[i]);
                store_bits<S::kLanes>(sign_bits(llr), lanes_of(word + 2 * i) + path);
                store(*key++, weakness_key(magnitude(llr), index));
            }
        }
        if constexpr (S::kFrames > 1) {
            for (int row = 0; row < word_rows(length); ++row) {
                word[row] = repeated(word[row]);
            }
        }
    }

    HWY_NOINLINE Weak<S> next()
    {
        Weak<S> weak{ all<S>(0), all<S>(0) };
        for (int path = 0; path < S::kPaths; ++path) {
            Row<Stretch>* const keys = d_keys + path * d_count;
            Row<Stretch> least = fetch(keys[0]);
            for (int i = 1; i < d_count; ++i) {
                least = min(least, keys[i]);
            }
            const WeakBit bit = weakest_of(least);
            lanes_of(keys)[bit.position] = kNoKey;
            const Flags<S> is_own = path_numbers<S>() == all<S>(path);
            weak = { choose(is_own, all<S>(bit.magnitude), weak.magnitude),
                     choose(is_own, all<S>(bit.position), weak.position) };
        }
        return weak;
    }

private:
    /// The spare lanes follow the first frame's, so that they never ask for a step of their own.
    static HWY_INLINE Row<S> repeated(const Row<S>& row)
    {
        return shuffle_blocks(
            row, constant_row<S, LaneRule<S::kPaths - 1, 0, kByteScale, kByteOffset>>());
    }

    int d_count;
    Row<Stretch>* d_keys;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
