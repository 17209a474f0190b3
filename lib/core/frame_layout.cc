// SPDX-License-Identifier: GPL-3.0-or-later
#include <fastpolar/frame_layout.h>

#include "require.h"

#include <algorithm>

namespace fastpolar {
namespace {

bool all_below(const std::vector<int>& positions, int limit)
{
    return std::all_of(positions.begin(), positions.end(), [limit](int position) {
        return position >= 0 && position < limit;
    });
}

void check_sizes(const FrameLayout& layout)
{
    constexpr int kMaxFrameBits = 1 << 24;
    require(layout.n >= 2 && layout.n <= kMaxLength && is_power_of_two(layout.n),
            "layout: n must be a power of two from 2 to 65536");
    require(layout.segments >= 1 && layout.segments <= kMaxSegments,
            "layout: segments must be 1 to 16");
    require(layout.payload_bits >= 1 && layout.payload_bits <= kMaxFrameBits,
            "layout: payload_bits must be 1 to 2^24");
    require(layout.filler_bits >= 0 && layout.filler_bits < layout.n &&
                (layout.payload_bits + layout.filler_bits) % layout.segments == 0,
            "layout: filler and payload must divide evenly into the segments");
    require(layout.coded_bits <= kMaxFrameBits && layout.transmit_order.size() <= kMaxFrameBits &&
                layout.segments * layout.segment_coded_bits() <= layout.coded_bits,
            "layout: coded_bits must hold every segment, and be at most 2^24");
}

void check_scrambling(const FrameLayout& layout)
{
    const std::vector<std::uint8_t>& bits = layout.scrambling;
    require(bits.empty() || static_cast<int>(bits.size()) == layout.segment_coded_bits(),
            "layout: scrambling needs one entry for each coded bit of a segment");
    require(std::all_of(bits.begin(), bits.end(), [](int bit) { return bit <= 1; }),
            "layout: scrambling must hold only 0 and 1");
}

void check_crc(const FrameLayout& layout)
{
    require(layout.crc_bits >= 0 && layout.crc_bits <= kMaxCrcBits,
            "layout: crc_bits must be 0 to 64");
    require(layout.crc_bits == 0 ||
                static_cast<int>(layout.crc_columns.size()) == layout.segment_data_bits(),
            "layout: crc_columns needs one entry for each data bit");
    require(layout.crc_bits == kMaxCrcBits || layout.crc_offset >> layout.crc_bits == 0,
            "layout: crc_offset is wider than the CRC");
}

void check_positions(const FrameLayout& layout)
{
    require(static_cast<int>(layout.message_positions.size()) ==
                layout.segment_data_bits() + layout.crc_bits,
            "layout: message_positions needs one entry for each data and CRC bit");
    require(all_below(layout.message_positions, layout.n) &&
                all_below(layout.transmit_order, layout.n) && all_below(layout.shortened, layout.n),
            "layout: a position is outside the code");
    require(layout.shortened.empty() || !layout.transmit_order.empty(),
            "layout: shortened positions need a transmit_order that leaves them out");
    std::vector<bool> in_message(layout.n);
    for (const int position : layout.message_positions) {
        require(!in_message[position], "layout: a message position is repeated");
        in_message[position] = true;
    }

    require(layout.parity_bits.size() <= kMaxParityBits, "layout: more than 16 parity bits");
    require(layout.parity_bits.empty() || !layout.systematic,
            "layout: a systematic code cannot have parity bits");
    int previous = -1;
    for (const ParityBit& parity : layout.parity_bits) {
        require(parity.position > previous && parity.position < layout.n &&
                    !in_message[parity.position],
                "layout: parity bits must rise, and lie outside the message");
        require(all_below(parity.sources, parity.position) &&
                    std::all_of(parity.sources.begin(),
                                parity.sources.end(),
                                [&](int source) { return in_message[source]; }),
                "layout: a parity bit's sources must be earlier message positions");
        previous = parity.position;
    }
}

} // namespace

void FrameLayout::check() const
{
    check_sizes(*this);
    check_scrambling(*this);
    check_crc(*this);
    check_positions(*this);
}

} // namespace fastpolar
