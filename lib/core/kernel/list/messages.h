// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// From codewords to messages, in rows.

#include "packed_rows.h"

#include "core/kernel/simd/constants.h"
#include "core/kernel/simd/primitives.h"
#include "core/kernel/simd/row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// Turns the codewords in `Count` rows into u, in registers.
template <int Count, class S>
HWY_INLINE void transform_few(const Row<S>* word, Row<S>* u)
{
    Row<S> rows[Count];
    for (int row = 0; row < Count; ++row) {
        Row<S> bits = load_once(word[row]);
        bits = bits ^ (shift_right<1>(bits) & constant<S, 0x5555>());
        bits = bits ^ (shift_right<2>(bits) & constant<S, 0x3333>());
        bits = bits ^ (shift_right<4>(bits) & constant<S, 0x0F0F>());
        rows[row] = bits ^ shift_right<8>(bits);
    }
    for (int half = 1; half < Count; half *= 2) {
        for (int row = 0; row < Count; ++row) {
            rows[row] = (row & half) == 0 ? rows[row] ^ rows[row | half] : rows[row];
        }
    }
    for (int row = 0; row < Count; ++row) {
        store(u[row], rows[row]);
    }
}

/// Turns codewords into u, which may take their place.
template <int Few, class S>
HWY_INLINE void transform_rows(const Row<S>* word, int count, Row<S>* u)
{
    for (int first = 0; first < count; first += Few) {
        transform_few<Few>(word + first, u + first);
    }
    for (int half = Few; half < count; half *= 2) {
        for (int first = 0; first < count; first = (first + half + Few) & ~half) {
            Row<S>* const lower = u + first;
            for (int row = 0; row < Few; ++row) {
                store(lower[row], lower[row] ^ (lower + half)[row]);
            }
        }
    }
}

template <class S>
HWY_NOINLINE void read_messages(const Program& program, Row<S>* word, Row<S>* message)
{
    constexpr int kFew = std::max(8 / S::kParts, 1);
    if (!program.systematic && word_rows(program.n) >= kFew) {
        transform_rows<kFew>(word, word_rows(program.n), word);
    } else if (!program.systematic) {
        transform_rows<1>(word, word_rows(program.n), word);
    }
    Row<S> bits = all<S>(0);
    for (const LaneRun& run : program.runs) {
        const Row<S> source = word[run.code_word];
        const Row<S> factor = all_pairs<S>(run.factor);
        const Row<S> rotated = source * factor | high_product(source, factor);
        bits = (bits & all_pairs<S>(run.kept)) | (rotated & all_pairs<S>(run.mask));
        message[run.message_word] = bits;
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
