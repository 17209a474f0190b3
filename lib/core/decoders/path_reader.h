// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codeword_decoder.h"
#include "core/target.h"

namespace fastpolar {

/// Reads one path's results from its lane of the rows that a pass has left.
class PathReader
{
public:
    PathReader(const FrameLayout& layout, const Target& target)
        : d_layout(layout), d_target(target), d_data_bits(layout.segment_data_bits()),
          d_word(words_for(layout.n))
    {
    }

    /// The path's CRC XOR the one that its data would have.
    std::uint64_t crc_mismatch(const Rows& rows, int lane) const
    {
        std::uint64_t sum = 0;
        for (int word = words_for(d_layout.crc_bits, kLaneBits) - 1; word >= 0; --word) {
            sum = sum << kLaneBits | rows.crc_sum[word * rows.lanes + lane];
        }
        return sum ^ d_layout.crc_offset;
    }

    /// In steps of the LLRs in `channel`, which the pass decoded.
    std::int64_t metric(const Rows& rows, int lane, const std::int16_t* channel)
    {
        const std::uint16_t* const metric = rows.metric + lane;
        if (metric[0] != kLost) {
            return metric[0] + metric[rows.lanes] +
                   (std::int64_t{ metric[2 * rows.lanes] } << kLaneBits);
        }
        // The kernel's metric saturated.
        return distance(rows, lane, channel);
    }

    /// A min-sum metric is also the codeword's distance from the LLRs.
    std::int64_t distance(const Rows& rows, int lane, const std::int16_t* channel)
    {
        const Words& x = codeword(rows, lane);
        std::int64_t sum = 0;
        for (int i = 0; i < d_layout.n; ++i) {
            const int sign = 2 * static_cast<int>(get_bit(x.data(), i)) - 1;
            sum += std::max(0, sign * channel[i]);
        }
        return sum;
    }

    /// Valid until the next call.
    const Words& codeword(const Rows& rows, int lane)
    {
        std::fill(d_word.begin(), d_word.end(), 0);
        for (int row = 0; row < words_for(d_layout.n, kLaneBits); ++row) {
            toggle_bit(d_word.data(), row * kLaneBits, rows.word[row * rows.lanes + lane]);
        }
        if (!d_layout.systematic) {
            polar_transform(d_word.data(), static_cast<int>(d_word.size()));
        }
        return d_word;
    }

    bool has_zero_message(const Rows& rows, int lane) const
    {
        for (int row = 0; row < words_for(d_data_bits + d_layout.crc_bits, kLaneBits); ++row) {
            if (rows.message[row * rows.lanes + lane] != 0) {
                return false;
            }
        }
        return true;
    }

    bool have_same_word(const Rows& rows, int lane, int other_lane) const
    {
        for (int row = 0; row < words_for(d_layout.n, kLaneBits); ++row) {
            if (rows.word[row * rows.lanes + lane] != rows.word[row * rows.lanes + other_lane]) {
                return false;
            }
        }
        return true;
    }

    void write_data(const Rows& rows, int lane, const DecodeOutput& output, std::size_t place) const
    {
        std::uint8_t* const out = advanced(output, place, d_data_bits).bits;
        if (output.packed) {
            write_packed(rows.message + lane, rows.lanes, out);
        } else {
            d_target.unpack(rows.message + lane, rows.lanes, d_data_bits, out);
        }
    }

private:
    void write_packed(const std::uint16_t* lane, std::size_t lanes, std::uint8_t* out) const
    {
        static constexpr auto kMirrored = [] {
            std::array<std::uint8_t, 256> table{};
            for (std::size_t value = 0; value < table.size(); ++value) {
                table[value] = mirror_bytes(value);
            }
            return table;
        }();
        const int bytes = words_for(d_data_bits, 8);
        for (int i = 0; i < bytes; ++i) {
            out[i] = kMirrored[(lane[i / 2 * lanes] >> (i % 2 * 8)) & 0xFF];
        }
        out[bytes - 1] &= 0xFF << (8 * bytes - d_data_bits);
    }

    const FrameLayout& d_layout;
    const Target& d_target;
    int d_data_bits;
    Words d_word;
};

} // namespace fastpolar
