// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace fastpolar {

inline constexpr int kMaxLength = 65536;
inline constexpr int kMaxCrcBits = 64;
inline constexpr int kMaxParityBits = 16;
inline constexpr int kMaxSegments = 16;

/// A bit of u that is the XOR of earlier message bits.
struct ParityBit {
    int position = 0;
    std::vector<int> sources; ///< Positions in u, each a message position below `position`.
};

/// How a frame's payload becomes its coded bits. The transform is x = u F^(kron n).
struct FrameLayout {
    int n = 0;
    int payload_bits = 0; ///< Of the whole frame, without CRC or filler.
    int coded_bits = 0;   ///< Of the whole frame. Bits after the last segment are zero.

    /// A frame is `filler_bits` zeros and the payload, cut evenly into this many codewords.
    int segments = 1;
    int filler_bits = 0;

    /// Where a segment's data bits, then its CRC bits (high bit first), sit: in u, or in x if
    /// systematic. Every position of u that is neither here nor a parity bit is zero.
    std::vector<int> message_positions;
    bool systematic = false;
    std::vector<ParityBit> parity_bits;

    /// CRC = crc_offset XOR the columns of the data bits that are 1.
    int crc_bits = 0;
    std::vector<std::uint64_t> crc_columns;
    std::uint64_t crc_offset = 0;
    /// The bits of `crc_offset` that name the addressee, as 5G's RNTI does.
    std::uint64_t crc_address_mask = 0;

    /// A segment's i-th coded bit is x[transmit_order[i]]. Empty means x as it is.
    std::vector<int> transmit_order;
    /// Positions of x that are always zero and are not sent.
    std::vector<int> shortened;
    /// A 0 or 1 to XOR into each of a segment's coded bits, last of all. Empty means none.
    std::vector<std::uint8_t> scrambling = {};

    int segment_data_bits() const { return (payload_bits + filler_bits) / segments; }
    int segment_coded_bits() const
    {
        return transmit_order.empty() ? n : static_cast<int>(transmit_order.size());
    }
    /// Bytes in a frame's payload: one a bit, or eight bits a byte with zeros after the last.
    int payload_bytes(bool packed) const { return packed ? (payload_bits + 7) / 8 : payload_bits; }

    /// Throws std::invalid_argument naming the first inconsistency.
    void check() const;
};

} // namespace fastpolar
