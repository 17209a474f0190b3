// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Words and messages of one path, as plain strings of bits.

#include "tiles.h"

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/exchange.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

using BitsTag = hn::ScalableTag<std::uint64_t>;
inline constexpr int kVectorWords = kVectorLanes / 4;

/// XORs the second half of a word into its first.
HWY_INLINE void add_upper_half(std::uint16_t* word, int half)
{
    // Short halves were stored just now, 32 bits at a time, and a wider load would wait for that.
    const int rows = half / kLaneBits;
    if (rows < kVectorLanes) {
        for (int row = 0; row < rows; row += 2) {
            store_bits<1>(load_bits<1>(word + row) ^ load_bits<1>(word + rows + row), word + row);
        }
        return;
    }
    using Line = Shape<1, kVectorLanes>;
    for (int row = 0; row < rows; row += kVectorLanes) {
        *as_rows<Line>(word + row) = load<Line>(word + row) ^ load<Line>(word + rows + row);
    }
}

/// The stages of the transform between the words of one vector.
template <int Half>
HWY_INLINE hn::Vec<BitsTag> transform_words(hn::Vec<BitsTag> words, int count)
{
    if constexpr (Half == 0) {
        return words;
    } else {
        using Line = Shape<1, kVectorLanes>;
        const Row<Line> row{ { hn::BitCast(Line::kTag, words) } };
        const Row<Line> sum =
            row ^ (exchange<4 * Half>(row) & constant_row<Line, LowerHalf<8 * Half>>());
        return transform_words<Half / 2>(Half < count ? hn::BitCast(BitsTag(), sum.part[0]) : words,
                                         count);
    }
}

/// Turns a codeword into u. Reads and writes whole vectors.
HWY_INLINE void transform_bits(const std::uint64_t* codeword, int count, std::uint64_t* words)
{
    const BitsTag tag;
    for (int first = 0; first < count; first += kVectorWords) {
        auto bits = hn::LoadU(tag, codeword + first);
#pragma GCC unroll 6
        for (unsigned stage = 0; stage < kLowHalves.size(); ++stage) {
            const auto upper = hn::ShiftRightSame(bits, 1 << stage);
            bits = hn::Xor(bits, hn::And(upper, hn::Set(tag, kLowHalves[stage])));
        }
        hn::Store(transform_words<kVectorWords / 2>(bits, count), tag, words + first);
    }
    for (int half = count / 2; half >= kVectorWords; half /= 2) {
        for (int first = 0; first < count; first = (first + half + kVectorWords) & ~half) {
            const auto sum =
                hn::Xor(hn::Load(tag, words + first), hn::Load(tag, words + first + half));
            hn::Store(sum, tag, words + first);
        }
    }
}

/// Returns a bit for each check. Each check has a lane of its own, so no horizontal sum is needed.
HWY_INLINE std::uint64_t evaluate_checks(const WordChecks& checks, const std::uint64_t* words)
{
    constexpr int kGroup = WordChecks::kGroup;
    const BitsTag tag;
    const std::uint64_t* mask = checks.masks.data();
    std::uint64_t sums = 0;
    for (int group = 0; group < checks.groups; ++group) {
        hn::Vec<BitsTag> totals[kGroup / kVectorWords];
        for (auto& total : totals) {
            total = hn::Zero(tag);
        }
#pragma GCC unroll 2
        for (int word = 0; word < checks.words; ++word) {
            const auto bits = hn::Set(tag, words[word]);
            for (auto& total : totals) {
                total = hn::Xor(total, hn::And(bits, hn::Load(tag, mask)));
                mask += kVectorWords;
            }
        }
        std::array<std::uint64_t, kGroup> lanes;
        for (int check = 0; check < kGroup; check += kVectorWords) {
            hn::StoreU(totals[check / kVectorWords], tag, lanes.data() + check);
        }
        std::uint64_t byte = 0;
        for (int check = 0; check < kGroup; ++check) {
            byte |= __builtin_parityll(lanes[check]) << check;
        }
        sums |= byte << group * kGroup;
    }
    return sums;
}

/// Extracts the message from `word`, which it overwrites, and returns the CRC syndrome.
inline std::uint64_t
read_single_message(const Program& program, std::uint64_t* word, std::uint64_t* message)
{
    if (!program.systematic) {
        transform_bits(word, words_for(program.n), word);
    }
    std::uint64_t bits = 0;
    for (const WordRun& run : program.word_runs) {
        const std::uint64_t source = word[run.code_word];
        const std::uint64_t rotated = source << run.rotation | source >> (-run.rotation & 63);
        bits = (bits & run.kept) | (rotated & run.mask);
        message[run.message_word] = bits;
    }
    return evaluate_checks(program.word_crc, message);
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
