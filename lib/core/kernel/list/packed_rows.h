// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Words are held 16 positions to a lane, the first position in the lowest bit.

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// A position that `flip` ignores.
inline constexpr int kNowhere = kAllOnes;

constexpr int word_rows(int length) { return (length + kLaneBits - 1) / kLaneBits; }

/// The bits of a lane that a word of this length uses.
constexpr unsigned word_mask(int length)
{
    return length < kLaneBits ? (1U << length) - 1 : kAllOnes;
}

template <class S>
HWY_INLINE void fill_word(Row<S>* word, int length, const Flags<S>& ones)
{
    const Row<S> bits = only_where(ones, all<S>(word_mask(length)));
    for (int row = 0; row < word_rows(length); ++row) {
        word[row] = bits;
    }
}

template <class S>
HWY_INLINE void flip(Row<S>* word, int length, const Row<S>& position)
{
    const Row<S> bit = one_hot(position & constant<S, kLaneBits - 1>());
    Row<S> rows_ahead = shift_right<4>(position);
    for (int row = 0; row < word_rows(length); ++row) {
        word[row] = word[row] ^ only_where(rows_ahead == all<S>(0), bit);
        rows_ahead = rows_ahead - constant<S, 1>();
    }
}

/// `position` where the flag is set, for `flip`.
template <class S>
HWY_INLINE Row<S> position_if(const Flags<S>& flags, const Row<S>& position)
{
    return choose(flags, position, constant<S, kNowhere>());
}

/// Where the right child's word goes.
template <class S>
HWY_INLINE Row<S>* right_word(Row<S>* word, int half)
{
    return word + word_rows(half);
}

/// Shifts a hard decision into the top of `bits`, whose lowest bit must be zero.
template <class S>
HWY_INLINE Row<S> push_sign(const Row<S>& bits, const Row<S>& llr)
{
    return rounded_mean(bits, sign_lanes(llr));
}

template <class S>
HWY_INLINE void decide(const Row<S>* llr, int length, Row<S>* word)
{
    const int span = std::min(length, kLaneBits);
    for (int row = 0; row < word_rows(length); ++row, llr += span) {
        Row<S> bits = all<S>(0);
        for (int i = 0; i < span; ++i) {
            bits = push_sign(bits, llr[i]);
        }
        word[row] = bits >> (kLaneBits - span);
    }
}

/// The XOR of each lane's bits, as 0 or 1.
template <class S>
HWY_INLINE Row<S> lane_parity(Row<S> bits)
{
    bits = bits ^ shift_left<8>(bits);
    bits = bits ^ shift_left<4>(bits);
    bits = bits ^ shift_left<2>(bits);
    return shift_right<kLaneBits - 1>(bits ^ shift_left<1>(bits));
}

/// Packs the result of each check on `word` into `sums`.
template <class S>
HWY_NOINLINE void evaluate_checks(const CheckMatrix& checks, const Row<S>* word, Row<S>* sums)
{
    constexpr int kGroup = CheckMatrix::kGroup;
    const std::uint32_t* mask = checks.masks.data();
    for (int group = 0; group < checks.groups; ++group) {
        Row<S> totals[kGroup];
        for (Row<S>& total : totals) {
            total = all<S>(0);
        }
        for (int row = 0; row < checks.words; ++row) {
            const Row<S> bits = word[row];
            for (Row<S>& total : totals) {
                total = load_once(total ^ (bits & all_pairs<S>(*mask++)));
            }
        }
        Row<S> byte = all<S>(0);
        for (int check = kGroup - 1; check >= 0; --check) {
            byte = shift_left<1>(byte) | lane_parity(totals[check]);
        }
        sums[group / 2] = group % 2 == 0 ? byte : sums[group / 2] | shift_left<kGroup>(byte);
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
