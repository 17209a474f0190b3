// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Stage I of SR1/SPC nodes (the paper's section IV-B).

#include "core/kernel/list/packed_rows.h"
#include "core/kernel/list/path_list.h"
#include "core/kernel/list/weakest.h"
#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"
#include "core/kernel/simd/shuffle.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// The XOR of the positions at which a word is 1, in the bits of `mask`.
template <class S>
HWY_INLINE Row<S> syndrome_of(const Row<S>* word, int length, int mask)
{
    Row<S> syndrome = all<S>(0);
    for (; mask != 0; mask &= mask - 1) {
        const int level = __builtin_ctz(mask);
        const int step = std::max(1, (1 << level) / kLaneBits);
        Row<S> sum = all<S>(0);
        for (int row = level < 4 ? 0 : step; row < word_rows(length);
             row = level < 4 ? row + 1 : (row + 1) | step) {
            sum = sum ^ word[row];
        }
        syndrome = syndrome | lane_parity(sum & all<S>(level < 4 ? ~kLowHalves[level] : kAllOnes))
                                  << level;
    }
    return syndrome;
}

/// Wagner decoding of each subcode: flips its weakest bit where its parity differs from the
/// source's bit (eq. 14). The source's metric has already paid for that (Theorem 3).
///
/// Leaves each subcode's weakest position and toggle cost in `subcodes`, the cost of flipping each
/// position in place of its LLR, and the keys of the deltas (eq. 21) in `keys`.
template <class S>
HWY_NOINLINE void
wagner_decode(PathList<S>& list, const Step& step, Row<S>* word, Row<S>* subcodes, Row<S>* keys)
{
    const int length = step.length;
    const int count = step.source_length;
    Row<S>* const llr = list.llr(length);
    const Shuffle<S> by_parent(list.order);
    const Row<S> strongest = constant<S, 0x7FFF>();
    const Row<S> one = constant<S, 1>();
    const Row<S> stride = all<S>(count);
    Row<S>* const odd = subcodes + 2 * count;
    Row<S> first = all<S>(0);
    for (int k = 0; k < count; ++k, first = first + one) {
        Row<S> least = strongest;
        Row<S> weakest = first;
        Row<S> position = first;
        Row<S> signs = word[k / kLaneBits] << (kLaneBits - 1 - k % kLaneBits);
        for (Row<S>* value = llr + k; value < llr + length; value += count) {
            const Row<S> own = by_parent(*value);
            const Row<S> size = min(magnitude(own), strongest);
            *value = own;
            signs = signs ^ own;
            weakest = choose(llr_less(size, least), position, weakest);
            least = min(least, size);
            position = position + stride;
        }
        odd[k] = sign_lanes(signs);
        subcodes[2 * k] = weakest;
        subcodes[2 * k + 1] = (least ^ odd[k]) - odd[k];
    }

    const int span = std::min(length, kLaneBits);
    Row<S> position = all<S>(0);
    for (int start = 0; start < length; start += span) {
        Row<S> bits = all<S>(0);
        for (int i = start; i < start + span; ++i, position = position + one) {
            const int k = i & (count - 1);
            const Flags<S> is_weakest = subcodes[2 * k] == position;
            const Row<S> toggle_cost = subcodes[2 * k + 1];
            const Row<S> value = load_once(llr[i]);
            const Row<S> size = min(magnitude(value), strongest);
            bits = push_sign(bits, value ^ only_where(is_weakest, odd[k]));
            llr[i] = choose(is_weakest, toggle_cost, size);
            keys[i] = as_lanes(is_weakest) |
                      weakness_key(size + toggle_cost, position & constant<S, kChunkLength - 1>());
        }
        word[start / kLaneBits] = bits >> (kLaneBits - span);
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
