// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Positions in the lanes: operations on one path's LLRs, held one after another in an array.
//
// Its word is held 16 positions to a lane as ever, in rows of `Lanes` lanes.

#include "core/kernel/list/child_llrs.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/nodes/r0_rep.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// This many neighbouring positions.
using Stretch = Shape<kStretchLength, kVectorLanes>;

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
HWY_INLINE Flags<Stretch> load_flags(const std::uint16_t* word)
{
    using S = Stretch;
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

HWY_INLINE const Row<Stretch>* as_stretches(const std::int16_t* llr)
{
    return reinterpret_cast<const Row<Stretch>*>(llr);
}

/// A node's LLRs, stretch by stretch: as they are stored, or made from its parent's.
struct StoredStretches {
    HWY_INLINE Row<Stretch> operator()(std::size_t i) const { return fetch(llr[i]); }

    const Row<Stretch>* llr;
};

struct LeftStretches {
    HWY_INLINE Row<Stretch> operator()(std::size_t i) const
    {
        return f(fetch(lower[i]), fetch(upper[i]));
    }

    const Row<Stretch>* lower;
    const Row<Stretch>* upper;
};

template <int Lanes>
struct RightStretches {
    HWY_INLINE Row<Stretch> operator()(std::size_t i) const
    {
        return g(fetch(lower[i]), fetch(upper[i]), load_flags<Lanes>(left_word + 2 * i * Lanes));
    }

    const Row<Stretch>* lower;
    const Row<Stretch>* upper;
    const std::uint16_t* left_word;
};

template <class Llrs>
HWY_INLINE void store_stretches(const Llrs& llrs, std::size_t count, Row<Stretch>* out)
{
    std::size_t i = 0;
    do {
        store(out[i], llrs(i));
    } while (++i != count);
}

/// Stores the left child's too, while they are in registers.
template <class Llrs>
HWY_INLINE void
store_with_left(const Llrs& llrs, std::size_t half, Row<Stretch>* out, Row<Stretch>* left)
{
    std::size_t i = 0;
    do {
        const Row<Stretch> lower = llrs(i);
        const Row<Stretch> upper = llrs(half + i);
        store(out[i], lower);
        store(out[half + i], upper);
        store(left[i], f(lower, upper));
    } while (++i != half);
}

/// Takes the hard decisions, and returns whether they are odd.
template <int Lanes, class Llrs>
HWY_INLINE bool decide_stretches(const Llrs& llrs, std::size_t count, std::uint16_t* word)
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

/// Takes the hard decisions, and returns whether any was a tie.
template <int Lanes, class Llrs>
HWY_INLINE bool guess_stretches(const Llrs& llrs, std::size_t count, std::uint16_t* word)
{
    Row<Stretch> least = constant<Stretch, kAllOnes>();
    std::size_t i = 0;
    do {
        const Row<Stretch> llr = llrs(i);
        store_bits<Lanes>(sign_bits(llr), word + 2 * i * Lanes);
        least = min(least, llr);
    } while (++i != count);
    return any(least == all<Stretch>(0));
}

struct WeakBit {
    int magnitude;
    int position;
};

/// From keys that hold a stretch's number, each lane's least. Ties fall as in `WeakestFirst`.
HWY_INLINE WeakBit weakest_of(const Row<Stretch>& keys)
{
    const Row<Stretch> least = frame_minimum(keys);
    const int key = first_lane(least);
    return { key >> kTagBits,
             key % kChunkLength * kStretchLength +
                 __builtin_ctz(sign_bits(as_lanes(keys == least))) };
}

/// Mends an SPC node's parity for a list of one. Returns what that adds to a wide metric.
template <int Lanes, class Llrs>
HWY_INLINE unsigned flip_weakest(const Llrs& llrs, int count, std::uint16_t* word)
{
    Row<Stretch> keys = constant<Stretch, kNoKey>();
    Row<Stretch> index = all<Stretch>(0);
    for (int i = 0; i < count; ++i, index = index + constant<Stretch, 1>()) {
        keys = min(keys, weakness_key(magnitude(llrs(i)), index));
    }
    const WeakBit weakest = weakest_of(keys);
    word += weakest.position / kStretchLength * 2 * Lanes;
    store_bits<Lanes>(load_bits<Lanes>(word) ^ 1U << weakest.position % kStretchLength, word);
    return weakest.magnitude == kLost ? kAllOnes : weakest.magnitude;
}

/// Decodes an R0 or REP node for a list of one, and returns the same.
template <int Lanes, class Llrs>
HWY_INLINE unsigned decode_low_rate(NodeKind kind, const Llrs& llrs, int count, std::uint16_t* word)
{
    Penalties<Stretch> sums{ all<Stretch>(0), all<Stretch>(0) };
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
