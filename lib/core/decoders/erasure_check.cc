// SPDX-License-Identifier: GPL-3.0-or-later
#include "erasure_check.h"

#include "core/packed_bits.h"

#include <fastpolar/frame_encoder.h>

#include <cmath>
#include <random>

namespace fastpolar {
namespace {

constexpr int kTestPayloads = 64;

/// Values that fix this many independent bits fit the word of zeros once in 2^48 frames.
constexpr int kSafeRank = 48;

template <class Soft>
bool is_erased(Soft value)
{
    if constexpr (std::is_floating_point_v<Soft>) {
        return !(std::abs(value) >= std::numeric_limits<Soft>::min());
    } else {
        return value == 0;
    }
}

/// One segment's code as a linear map from its data bits to x.
FrameLayout linear_part(FrameLayout layout)
{
    layout.payload_bits = layout.segment_data_bits();
    layout.coded_bits = layout.n;
    layout.segments = 1;
    layout.filler_bits = 0;
    layout.crc_offset = 0;
    layout.transmit_order.clear();
    layout.shortened.clear();
    layout.scrambling.clear();
    return layout;
}

/// The generator matrix, projected onto 64 rows. The first 64 data bits have a row each, and any
/// others are added to pseudo-random rows.
std::vector<std::uint64_t> projected_generator(const FrameLayout& layout)
{
    const FrameEncoder encoder(linear_part(layout));
    std::mt19937_64 random; // NOLINT(cert-msc32-c,cert-msc51-cpp): results must be repeatable.
    std::vector<std::uint64_t> rows_of_bit(layout.segment_data_bits());
    for (std::size_t i = 0; i < rows_of_bit.size(); ++i) {
        rows_of_bit[i] = i < kTestPayloads ? std::uint64_t{ 1 } << i : random();
    }
    std::vector<std::uint8_t> payload(rows_of_bit.size());
    std::vector<std::uint8_t> word(layout.n);
    std::vector<std::uint64_t> columns(layout.n);
    for (int row = 0; row < kTestPayloads; ++row) {
        std::transform(rows_of_bit.begin(),
                       rows_of_bit.end(),
                       payload.begin(),
                       [row](std::uint64_t rows) { return rows >> row & 1; });
        encoder.encode(payload.data(), 1, word.data());
        std::transform(columns.begin(),
                       columns.end(),
                       word.begin(),
                       columns.begin(),
                       [](std::uint64_t column, int bit) { return column << 1 | bit; });
    }
    return columns;
}

} // namespace

ErasureCheck::ErasureCheck(const FrameLayout& layout)
    : d_layout(layout), d_count(layout.segment_coded_bits()),
      d_payload_bits(std::max(1, layout.segment_data_bits() - layout.filler_bits))
{
    std::vector<int> copies(layout.n);
    for (int value = 0; value < d_count; ++value) {
        ++copies[position_of(value)];
    }
    copies.erase(std::remove(copies.begin(), copies.end(), 0), copies.end());
    const int spare_positions = static_cast<int>(copies.size()) - d_payload_bits;
    d_harmless_erasures =
        std::min(d_count / 2, spare_positions * *std::min_element(copies.begin(), copies.end()));
    if (layout.crc_bits > 0) {
        d_columns = projected_generator(layout);
    }
}

int ErasureCheck::count_erasures(SoftPointer soft) const
{
    const auto count = [this](auto* values) {
        int erasures = 0;
        for (int i = 0; i < d_count; ++i) {
            erasures += is_erased(values[i]);
        }
        return erasures;
    };
    return std::visit(count, soft);
}

bool ErasureCheck::passes(SoftPointer soft) const
{
    const int erasures = count_erasures(soft);
    if (erasures <= d_harmless_erasures) {
        return true;
    }
    const bool checks_rank = !d_columns.empty() && 2 * erasures > d_count;
    return std::visit(
        [&](auto* values) {
            return has_enough_positions(values) && (!checks_rank || has_enough_rank(values));
        },
        soft);
}

/// Repeats of a position count once.
template <class Soft>
bool ErasureCheck::has_enough_positions(const Soft* soft) const
{
    std::array<std::uint64_t, kMaxLength / 64> seen;
    std::fill_n(seen.begin(), words_for(d_layout.n), 0);
    int positions = 0;
    for (int value = 0; value < d_count && positions < d_payload_bits; ++value) {
        const int position = position_of(value);
        const unsigned is_new = is_erased(soft[value]) ? 0 : 1 - get_bit(seen.data(), position);
        toggle_bit(seen.data(), position, is_new);
        positions += static_cast<int>(is_new);
    }
    return positions >= d_payload_bits;
}

/// In a low-rate code, neighbouring positions repeat one another, so many values may still fix
/// only a few bits. Gaussian elimination counts those.
template <class Soft>
bool ErasureCheck::has_enough_rank(const Soft* soft) const
{
    const int needed = std::min(d_payload_bits, kSafeRank);
    std::array<std::uint64_t, kTestPayloads> by_lowest_bit{};
    int rank = 0;
    for (int value = 0; value < d_count && rank < needed; ++value) {
        std::uint64_t column = is_erased(soft[value]) ? 0 : d_columns[position_of(value)];
        while (column != 0) {
            std::uint64_t& pivot = by_lowest_bit[__builtin_ctzll(column)];
            if (pivot == 0) {
                pivot = column;
                ++rank;
            }
            column ^= pivot;
        }
    }
    return rank >= needed;
}

int ErasureCheck::position_of(int value) const
{
    return d_layout.transmit_order.empty() ? value : d_layout.transmit_order[value];
}

} // namespace fastpolar
