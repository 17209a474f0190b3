// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Operations on one path's LLRs, which lie one after another in an array, so that the lanes of a
// vector are neighbouring positions.
//
// The path's word is packed 16 positions to a lane, in rows of `Lanes` lanes.

#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/min_sum.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/sorting.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// A tile is the LLRs of `kTileLength` neighbouring positions of one path.
using Tile = Shape<kTileLength, kVectorLanes>;

template <int Lanes>
HWY_INLINE std::uint32_t load_bits(const std::uint16_t* word)
{
    if constexpr (Lanes == 1) {
        std::uint32_t bits = 0;
        std::memcpy(&bits, word, sizeof bits);
        return bits;
    } else {
        return word[0] | std::uint32_t{ word[Lanes] } << kLaneBits;
    }
}

template <int Lanes>
HWY_INLINE void store_bits(std::uint32_t bits, std::uint16_t* word)
{
    if constexpr (Lanes == 1) {
        std::memcpy(word, &bits, sizeof bits);
    } else {
        word[0] = static_cast<std::uint16_t>(bits);
        word[Lanes] = static_cast<std::uint16_t>(bits >> kLaneBits);
    }
}

template <int Lanes>
HWY_INLINE Flags<Tile> load_flags(const std::uint16_t* word)
{
    using S = Tile;
    if constexpr (S::kParts == 1) {
        const std::uint64_t bits = load_bits<Lanes>(word);
        return { { hn::LoadMaskBits(S::kTag, reinterpret_cast<const std::uint8_t*>(&bits)) } };
    } else {
        const Row<S> bit = constant_row<S, LaneBit>();
        FASTPOLAR_EACH_PART(
            Flags,
            hn::TestBit(hn::Set(S::kTag, word[k * S::kWidth / kLaneBits * Lanes]), bit.part[k]));
    }
}

HWY_INLINE const Row<Tile>* as_tiles(const std::int16_t* llr)
{
    return reinterpret_cast<const Row<Tile>*>(llr);
}

/// A node's LLRs, tile by tile: as they are stored, or made from its parent's.
struct StoredTiles {
    HWY_INLINE Row<Tile> operator()(std::size_t i) const { return load_once(llr[i]); }

    const Row<Tile>* llr;
};

struct LeftTiles {
    HWY_INLINE Row<Tile> operator()(std::size_t i) const
    {
        return f(load_once(lower[i]), load_once(upper[i]));
    }

    const Row<Tile>* lower;
    const Row<Tile>* upper;
};

template <int Lanes>
struct RightTiles {
    HWY_INLINE Row<Tile> operator()(std::size_t i) const
    {
        return g(
            load_once(lower[i]), load_once(upper[i]), load_flags<Lanes>(left_word + 2 * i * Lanes));
    }

    const Row<Tile>* lower;
    const Row<Tile>* upper;
    const std::uint16_t* left_word;
};

template <class Llrs>
HWY_INLINE void store_tiles(const Llrs& llrs, std::size_t count, Row<Tile>* out)
{
    std::size_t i = 0;
    do {
        store(out[i], llrs(i));
    } while (++i != count);
}

/// Stores the left child's too, while they are in registers.
template <class Llrs>
HWY_INLINE void store_with_left(const Llrs& llrs, std::size_t half, Row<Tile>* out, Row<Tile>* left)
{
    std::size_t i = 0;
    do {
        const Row<Tile> lower = llrs(i);
        const Row<Tile> upper = llrs(half + i);
        store(out[i], lower);
        store(out[half + i], upper);
        store(left[i], f(lower, upper));
    } while (++i != half);
}

/// Takes the hard decisions, and returns whether they are odd.
template <int Lanes, class Llrs>
HWY_INLINE bool decide_tiles(const Llrs& llrs, std::size_t count, std::uint16_t* word)
{
    std::uint32_t sum = 0;
    std::size_t i = 0;
    do {
        const std::uint32_t bits = sign_bits(llrs(i));
        store_bits<Lanes>(bits, word + 2 * i * Lanes);
        sum ^= bits;
    } while (++i != count);
    return __builtin_parity(sum) != 0;
}

/// Takes the hard decisions, and returns whether any LLR was zero.
template <int Lanes, class Llrs>
HWY_INLINE bool decide_and_find_ties(const Llrs& llrs, std::size_t count, std::uint16_t* word)
{
    Row<Tile> least = constant<Tile, kAllOnes>();
    std::size_t i = 0;
    do {
        const Row<Tile> llr = llrs(i);
        store_bits<Lanes>(sign_bits(llr), word + 2 * i * Lanes);
        least = min(least, llr);
    } while (++i != count);
    return any(least == all<Tile>(0));
}

struct WeakBit {
    int magnitude;
    int position;
};

/// Finds the weakest bit, given each lane's least key over the tiles. A key holds its tile's
/// number. Ties are broken as in `WeakestFirst`.
HWY_INLINE WeakBit weakest_of(const Row<Tile>& keys)
{
    const Row<Tile> least = frame_minimum(keys);
    const int key = first_lane(least);
    return { key >> kTagBits,
             key % kChunkLength * kTileLength + __builtin_ctz(sign_bits(as_lanes(keys == least))) };
}

/// Makes an SPC node's parity even, for a list of one. Returns what that adds to a wide metric.
template <int Lanes, class Llrs>
HWY_INLINE unsigned flip_weakest(const Llrs& llrs, int count, std::uint16_t* word)
{
    Row<Tile> keys = constant<Tile, kNoKey>();
    Row<Tile> index = all<Tile>(0);
    for (int i = 0; i < count; ++i, index = index + constant<Tile, 1>()) {
        keys = min(keys, weakness_key(magnitude(llrs(i)), index));
    }
    const WeakBit weakest = weakest_of(keys);
    word += weakest.position / kTileLength * 2 * Lanes;
    store_bits<Lanes>(load_bits<Lanes>(word) ^ 1U << weakest.position % kTileLength, word);
    return weakest.magnitude == kLost ? kAllOnes : weakest.magnitude;
}

/// Decodes an R0 or REP node for a list of one. Returns what that adds to a wide metric.
template <int Lanes, class Llrs>
HWY_INLINE unsigned decode_low_rate(NodeKind kind, const Llrs& llrs, int count, std::uint16_t* word)
{
    Penalties<Tile> sums{ all<Tile>(0), all<Tile>(0) };
    for (int i = 0; i < count; ++i) {
        sums.add(llrs(i));
    }
    const unsigned zeros = first_lane(frame_sum(sums.zeros));
    const unsigned ones = kind == NodeKind::Rep ? first_lane(frame_sum(sums.ones)) : zeros;
    for (int i = 0; i < count; ++i) {
        store_bits<Lanes>(0U - (ones < zeros), word + 2 * i * Lanes);
    }
    return std::min(zeros, ones);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
