// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Does what `WeakestFirst` does, for the few paths of a single frame whose LLRs are in arrays.

#include "tiles.h"

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

template <class S>
class WeakestInArrays
{
public:
    /// Takes the hard decisions into `word`, and keeps its keys in `memory`.
    HWY_INLINE
    WeakestInArrays(const std::int16_t* const* arrays, int length, Row<S>* word, Row<S>* memory)
        : d_count(length / kTileLength), d_keys(reinterpret_cast<Row<Tile>*>(memory))
    {
        Row<Tile>* key = d_keys;
        for (int path = 0; path < S::kPaths; ++path) {
            Row<Tile> index = all<Tile>(0);
            for (int i = 0; i < d_count; ++i, index = index + constant<Tile, 1>()) {
                const Row<Tile> llr = load_once(as_tiles(arrays[path])[i]);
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
            Row<Tile>* const keys = d_keys + path * d_count;
            Row<Tile> least = load_once(keys[0]);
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
    /// Copies the first frame into the unused lanes, so that they never cause an extra splitting
    /// step.
    static HWY_INLINE Row<S> repeated(const Row<S>& row)
    {
        return shuffle_blocks(
            row, constant_row<S, LaneRule<S::kPaths - 1, 0, kByteScale, kByteOffset>>());
    }

    int d_count;
    Row<Tile>* d_keys;
};

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
