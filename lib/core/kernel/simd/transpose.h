// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// From arrays, which hold one frame or path each, into rows.

#include "row.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// One 128-bit block from each of the arrays 0, `stride`, 2 * `stride` and so on.
template <int Width>
HWY_INLINE auto load_blocks(const std::int16_t* const* arrays, int stride, int position)
{
    const hn::FixedTag<std::int16_t, Width> tag;
    if constexpr (Width == kBlockLanes) {
        return hn::Load(tag, arrays[0] + position);
    } else {
        const std::int16_t* const* const upper = arrays + Width / 2 / kBlockLanes * stride;
        return hn::Combine(tag,
                           load_blocks<Width / 2>(upper, stride, position),
                           load_blocks<Width / 2>(arrays, stride, position));
    }
}

/// Fills rows in which each array has `Cell` lanes, for as many neighbouring positions. If there
/// are only `Arrays`, they are repeated. Takes at least a block of positions.
template <int Cell, int Arrays, class S>
HWY_NOINLINE void transpose(const std::int16_t* const* arrays, int length, Row<S>* rows)
{
    if constexpr (Cell >= kBlockLanes) {
        for (int position = 0; position < length; position += Cell, ++rows) {
            for (int array = 0; array < Arrays; ++array) {
                std::memcpy(lanes_of(rows) + array * Cell, arrays[array] + position, 2 * Cell);
            }
        }
    } else {
        // Each block is a small square matrix to transpose, by rounds of perfect shuffles.
        constexpr int kSide = kBlockLanes / Cell;
        const hn::Repartition<hwy::UnsignedFromSize<2 * Cell>, typename S::Tag> cells;
        for (int k = 0; k < S::kParts; ++k, arrays += S::kWidth / Cell) {
            for (int position = 0; position < length; position += kBlockLanes) {
                hn::Vec<decltype(cells)> lines[kSide];
                for (int i = 0; i < kSide; ++i) {
                    lines[i] = hn::BitCast(
                        cells, load_blocks<S::kWidth>(arrays + i % Arrays, kSide, position));
                }
                for (int round = 1; round < kSide; round *= 2) {
                    hn::Vec<decltype(cells)> next[kSide];
                    for (int i = 0; i < kSide / 2; ++i) {
                        next[2 * i] = hn::InterleaveLower(cells, lines[i], lines[i + kSide / 2]);
                        next[2 * i + 1] =
                            hn::InterleaveUpper(cells, lines[i], lines[i + kSide / 2]);
                    }
                    for (int i = 0; i < kSide; ++i) {
                        lines[i] = next[i];
                    }
                }
                for (int i = 0; i < kSide; ++i) {
                    rows[position / Cell + i].part[k] = hn::BitCast(S::kTag, lines[i]);
                }
            }
        }
    }
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
