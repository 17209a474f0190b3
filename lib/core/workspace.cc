// SPDX-License-Identifier: GPL-3.0-or-later
#include "workspace.h"

namespace fastpolar {
namespace {

using RowCounts = std::array<int, 9>;

RowCounts row_counts(const Program& program)
{
    // A node shorter than a lane parks its right child's word in the next row.
    constexpr int kSpareWords = 5;
    return {
        2 * std::max(program.n, kMinChannelLength) / program.list_size,
        2 * program.longest_unshared,
        words_for(program.n, kLaneBits) + kSpareWords,
        2 * std::max(program.list_size, 1 << kMaxRepBlocks),
        program.longest_sr1_spc > 0 ? 3 * program.longest_sr1_spc + 2 + kMaxNodeLength / kLaneBits
                                    : 0,
        program.crc.words,
        kMaxCrcBits / kLaneBits,
        3,
        1,
    };
}

} // namespace

std::size_t Rows::size(const Program& program, int lanes)
{
    std::size_t rows = 0;
    for (const int count : row_counts(program)) {
        rows += count;
    }
    return rows * lanes;
}

Rows::Rows(const Program& program, int lanes, std::uint16_t* memory) : lanes(lanes), end(memory)
{
    const RowCounts counts = row_counts(program);
    const int* count = counts.data();
    for (std::uint16_t** array :
         { &shared, &llr, &word, &scratch, &stage2, &message, &crc_sum, &metric, &tau }) {
        *array = end;
        end += static_cast<std::size_t>(*count++) * lanes;
    }
}

} // namespace fastpolar
