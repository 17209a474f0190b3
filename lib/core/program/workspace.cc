// SPDX-License-Identifier: GPL-3.0-or-later
#include "workspace.h"

#include <numeric>

namespace fastpolar {
namespace {

using Sizes = std::array<std::size_t, 9>;

/// In lanes.
Sizes sizes_of(const Program& program, RowFormat format)
{
    // A node shorter than a lane parks its right child's word in the next row.
    constexpr int kSpareWords = 5;
    constexpr int kLineLanes = 32;
    const auto rows = [&format](std::size_t count) {
        return (count * format.lanes + kLineLanes - 1) / kLineLanes * kLineLanes;
    };
    const int shortcut_rows =
        program.list_size == 1 ? std::min(program.n, kLongestShortcut) / kLaneBits : 0;
    const bool has_arrays = format.arrays > 0;
    return {
        has_arrays ? static_cast<std::size_t>(format.arrays) * array_spacing(program)
                   : rows(2 * std::max(program.n, kMinChannelLength) / program.list_size),
        rows(2 * std::max(has_arrays ? program.longest_walk_end : program.longest_unshared, 8)),
        rows(words_for(program.n, kLaneBits) + kSpareWords) + kLineLanes, // Read by whole vectors.
        rows(std::max(shortcut_rows, 2 * std::max(program.list_size, 1 << kMaxRepBlocks))),
        rows(stage2_rows(program)),
        rows(program.crc.words),
        rows(kMaxCrcBits / kLaneBits),
        rows(3),
        rows(1),
    };
}

} // namespace

std::size_t Rows::size(const Program& program, RowFormat format)
{
    const Sizes sizes = sizes_of(program, format);
    return std::accumulate(sizes.begin(), sizes.end(), std::size_t{ 0 });
}

Rows::Rows(const Program& program, RowFormat format, std::uint16_t* memory)
    : lanes(format.lanes), back_offs(program.list_size == 1 ? 2 * program.shortcuts : 0)
{
    const Sizes sizes = sizes_of(program, format);
    const std::size_t* size = sizes.data();
    for (std::uint16_t** array :
         { &shared, &llr, &word, &scratch, &stage2, &message, &crc_sum, &metric, &tau }) {
        *array = memory;
        memory += *size++;
    }
}

} // namespace fastpolar
