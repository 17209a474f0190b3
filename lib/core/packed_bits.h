// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bit packing assumes little endian");

namespace fastpolar {

/// Bit i sits in word i / 64, at weight 2^(i % 64).
using Words = std::vector<std::uint64_t>;

constexpr int words_for(int bits, int word_bits = 64) { return (bits + word_bits - 1) / word_bits; }

inline unsigned get_bit(const std::uint64_t* words, int i)
{
    return (words[i >> 6] >> (i & 63)) & 1U;
}

inline void toggle_bit(std::uint64_t* words, int i, std::uint64_t bit = 1)
{
    words[i >> 6] ^= bit << (i & 63);
}

/// The XOR of the bits that `mask` selects.
inline unsigned masked_parity(const std::uint64_t* words, const Words& mask)
{
    std::uint64_t sum = 0;
    for (std::size_t w = 0; w < mask.size(); ++w) {
        sum ^= words[w] & mask[w];
    }
    return __builtin_parityll(sum);
}

/// For each stage within a word, the positions that take the XOR.
inline constexpr std::array<std::uint64_t, 6> kLowHalves = {
    0x5555555555555555, 0x3333333333333333, 0x0F0F0F0F0F0F0F0F,
    0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF,
};

/// Multiplies by F^(kron n), which is its own inverse. Unused high bits must be zero.
inline void polar_transform(std::uint64_t* words, int count)
{
    for (int w = 0; w < count; ++w) {
        for (unsigned stage = 0; stage < kLowHalves.size(); ++stage) {
            words[w] ^= (words[w] >> (1U << stage)) & kLowHalves[stage];
        }
    }
    for (int half = 1; half < count; half *= 2) {
        for (int start = 0; start < count; start += 2 * half) {
            for (int w = start; w < start + half; ++w) {
                words[w] ^= words[w + half];
            }
        }
    }
}

/// Mirrors the bits of every byte: users' packed bytes start with their high bit.
constexpr std::uint64_t mirror_bytes(std::uint64_t word)
{
    for (unsigned stage = 0; stage < 3; ++stage) {
        const unsigned shift = 1U << stage;
        word = ((word >> shift) & kLowHalves[stage]) | ((word & kLowHalves[stage]) << shift);
    }
    return word;
}

/// Puts the low bit of `count` bytes into zeroed `words`, from bit `first` on.
inline void pack_bits(const std::uint8_t* bytes, int count, std::uint64_t* words, int first)
{
    auto* const octets = reinterpret_cast<std::uint8_t*>(words) + first / 8;
    const int whole = first % 8 == 0 ? count / 8 : 0;
#pragma GCC unroll 4
    for (int i = 0; i < whole; ++i) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, bytes + 8 * i, sizeof eight);
        octets[i] = ((eight & 0x0101010101010101) * 0x0102040810204080) >> 56;
    }
    for (int i = 8 * whole; i < count; ++i) {
        toggle_bit(words, first + i, bytes[i] & 1U);
    }
}

inline void unpack_bits(const std::uint64_t* words, int count, std::uint8_t* bytes)
{
    static constexpr auto kSpread = [] {
        std::array<std::uint64_t, 256> table{};
        for (std::uint64_t value = 0; value < table.size(); ++value) {
            for (int bit = 0; bit < 8; ++bit) {
                table[value] |= ((value >> bit) & 1U) << (8 * bit);
            }
        }
        return table;
    }();
    const auto* octets = reinterpret_cast<const std::uint8_t*>(words);
    int i = 0;
#pragma GCC unroll 4
    for (; i + 8 <= count; i += 8) {
        std::memcpy(bytes + i, &kSpread[octets[i >> 3]], 8);
    }
    for (; i < count; ++i) {
        bytes[i] = get_bit(words, i);
    }
}

/// Writes bits held one a byte in the form that the caller asked for.
inline void write_bits(const std::uint8_t* bits, int count, bool packed, std::uint8_t* out)
{
    if (!packed) {
        std::copy_n(bits, count, out);
        return;
    }
    std::fill_n(out, words_for(count, 8), 0);
    for (int i = 0; i < count; ++i) {
        out[i / 8] |= bits[i] << (7 - i % 8);
    }
}

} // namespace fastpolar
