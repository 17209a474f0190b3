// SPDX-License-Identifier: GPL-3.0-or-later
// The format of docs/messages.md, with no GNU Radio in it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::fastpolar::fragments {

using Bytes = std::vector<std::uint8_t>;

constexpr std::size_t kLongestMessage = 65535;
constexpr std::size_t kHeaderBytes = 4;

struct Header {
    std::uint32_t number;
    std::uint32_t index;
    bool last;
};

/// A message's body is an epoch byte, the message, a CRC-32 and an end mark. It is cut into
/// shares, each sent behind a header.
class Format
{
public:
    explicit Format(int payload_bits);

    /// The size of a PDU, in which a last byte that the code cannot carry whole goes unused.
    std::size_t fragment_bytes() const { return d_fragment_bytes; }
    std::size_t share_bytes() const { return d_share_bytes; }

    /// `serial` counts a sender's messages. It gives the header's number, and then the epoch.
    Bytes body(std::uint64_t serial, const std::uint8_t* message, std::size_t size) const;
    Bytes fragment(std::uint64_t serial, const Bytes& body, std::size_t index) const;

    /// Parses a header. Returns nothing if no sender of this version could have written it.
    std::optional<Header> header(const std::uint8_t* fragment) const;

private:
    std::size_t d_fragment_bytes;
    std::size_t d_share_bytes;
    std::size_t d_max_fragments;
    int d_index_bits = 0;
    int d_number_bits;
};

/// The shares that have arrived under one number. Each index keeps its latest share, so a
/// new message simply overwrites an earlier one that had the same number.
class Assembly
{
public:
    /// Returns the message that this share completes, unless it was the last one returned.
    std::optional<Bytes> add(const Header& header, const std::uint8_t* share, std::size_t size);

    bool incomplete() const { return d_incomplete; }
    std::size_t memory() const { return d_body.capacity() + d_arrived.capacity() / 8; }

private:
    Bytes d_body;
    std::vector<bool> d_arrived;
    std::size_t d_first_missing = 0;
    std::optional<std::uint32_t> d_last;
    std::optional<std::uint32_t> d_returned_crc;
    bool d_incomplete = false;
};

} // namespace gr::fastpolar::fragments
