// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Unpacks decoded words to one bit a byte.

#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// A word in every lane of each block.
template <int Words>
HWY_INLINE auto repeated_words(const std::uint16_t* words, std::size_t step)
{
    const hn::FixedTag<std::uint16_t, Words * kBlockLanes> tag;
    if constexpr (Words == 1) {
        return hn::Set(tag, *words);
    } else {
        return hn::Combine(tag,
                           repeated_words<Words / 2>(words + Words / 2 * step, step),
                           repeated_words<Words / 2>(words, step));
    }
}

template <int Words>
HWY_INLINE void unpack_some(const std::uint16_t* words, std::size_t step, std::uint8_t* out)
{
    const hn::FixedTag<std::uint8_t, Words * kLaneBits> tag;
    const hn::Repartition<std::uint64_t, decltype(tag)> octets;
    alignas(16) static constexpr std::array<std::uint8_t, 16> kByteOfBit = {
        0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1
    };
    const auto bytes = hn::TableLookupBytes(hn::BitCast(tag, repeated_words<Words>(words, step)),
                                            hn::LoadDup128(tag, kByteOfBit.data()));
    const auto bits = hn::And(bytes, hn::BitCast(tag, hn::Set(octets, 0x8040201008040201)));
    hn::StoreU(hn::Min(bits, hn::Set(tag, 1)), tag, out);
}

inline void unpack(const std::uint16_t* words, int step, int count, std::uint8_t* out)
{
    constexpr int kWords = kVectorLanes / kBlockLanes;
    const std::uint8_t* const end = out + count;
#pragma GCC unroll 4
    for (int left = count / (kWords * kLaneBits); left > 0; --left) {
        unpack_some<kWords>(words, step, out);
        words += kWords * step;
        out += kWords * kLaneBits;
    }
    for (; end - out >= kLaneBits; out += kLaneBits, words += step) {
        unpack_some<1>(words, 0, out);
    }
    if (const auto rest = static_cast<int>(end - out); rest > 0 && count >= kLaneBits) {
        // The last 16 bits, some of them for the second time.
        const std::uint16_t last = (std::uint32_t{ *words } << kLaneBits | *(words - step)) >> rest;
        unpack_some<1>(&last, 0, out + rest - kLaneBits);
    } else if (rest > 0) {
        const std::uint64_t bits = *words;
        unpack_bits(&bits, rest, out);
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
