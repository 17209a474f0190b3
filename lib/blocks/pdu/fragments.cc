// SPDX-License-Identifier: GPL-3.0-or-later
#include "fragments.h"

#include "core/require.h"

#include "modem/formats/crc32.h"

#include <algorithm>

namespace gr::fastpolar::fragments {
namespace {

// Neither all zeros nor all ones, which are what a dead channel decodes to.
constexpr std::uint32_t kVersion = 1;
constexpr int kVersionShift = 30;
constexpr int kLastShift = 29;

constexpr std::size_t kCrcBytes = 4;
constexpr std::size_t kOverhead = 1 + kCrcBytes + 1;
constexpr std::uint8_t kEndMark = 0x80;

constexpr std::uint32_t low_bits(std::uint64_t value, int bits)
{
    return value & ((1U << bits) - 1);
}

void write_word(std::uint32_t word, std::uint8_t* out)
{
    for (int i = 0; i < 4; ++i) {
        out[i] = word >> (24 - 8 * i);
    }
}

std::uint32_t read_word(const std::uint8_t* in)
{
    std::uint32_t word = 0;
    for (int i = 0; i < 4; ++i) {
        word = word << 8 | in[i];
    }
    return word;
}

using ::fastpolar::modem::crc32;

std::size_t share_of(int payload_bits)
{
    ::fastpolar::require(payload_bits / 8 > static_cast<int>(kHeaderBytes),
                         "payload_bits must be at least 40, to hold a fragment");
    return payload_bits / 8 - kHeaderBytes;
}

std::size_t shares_in(std::size_t message_bytes, std::size_t share_bytes)
{
    return (message_bytes + kOverhead + share_bytes - 1) / share_bytes;
}

struct Message {
    Bytes bytes;
    std::uint32_t crc;
};

/// The message in a body, if its CRC passes.
std::optional<Message> open(const std::uint8_t* body, std::size_t size)
{
    while (size > 0 && body[size - 1] == 0) {
        --size;
    }
    if (size <= kOverhead || size > kLongestMessage + kOverhead || body[size - 1] != kEndMark) {
        return std::nullopt;
    }
    const std::size_t checked = size - 1 - kCrcBytes;
    const std::uint32_t crc = read_word(body + checked);
    if (crc != crc32(body, checked)) {
        return std::nullopt;
    }
    return Message{ Bytes(body + 1, body + checked), crc };
}

} // namespace

Format::Format(int payload_bits)
    : d_fragment_bytes((static_cast<std::size_t>(payload_bits) + 7) / 8),
      d_share_bytes(share_of(payload_bits)),
      d_max_fragments(shares_in(kLongestMessage, d_share_bytes))
{
    while ((d_max_fragments - 1) >> d_index_bits != 0) {
        ++d_index_bits;
    }
    d_number_bits = kLastShift - d_index_bits;
}

Bytes Format::body(std::uint64_t serial, const std::uint8_t* message, std::size_t size) const
{
    Bytes body(shares_in(size, d_share_bytes) * d_share_bytes);
    body[0] = serial >> d_number_bits;
    std::copy_n(message, size, &body[1]);
    write_word(crc32(body.data(), 1 + size), &body[1 + size]);
    body[1 + size + kCrcBytes] = kEndMark;
    return body;
}

Bytes Format::fragment(std::uint64_t serial, const Bytes& body, std::size_t index) const
{
    const std::uint32_t last = (index + 1) * d_share_bytes == body.size() ? 1 : 0;
    Bytes fragment(d_fragment_bytes);
    write_word(kVersion << kVersionShift | last << kLastShift |
                   low_bits(serial, d_number_bits) << d_index_bits | index,
               fragment.data());
    std::copy_n(&body[index * d_share_bytes], d_share_bytes, &fragment[kHeaderBytes]);
    return fragment;
}

std::optional<Header> Format::header(const std::uint8_t* fragment) const
{
    const std::uint32_t word = read_word(fragment);
    const Header header{ low_bits(word >> d_index_bits, d_number_bits),
                         low_bits(word, d_index_bits),
                         low_bits(word >> kLastShift, 1) != 0 };
    if (word >> kVersionShift != kVersion || header.index >= d_max_fragments) {
        return std::nullopt;
    }
    return header;
}

std::optional<Bytes>
Assembly::add(const Header& header, const std::uint8_t* share, std::size_t size)
{
    if (header.index >= d_arrived.size()) {
        d_arrived.resize(header.index + 1);
        d_body.resize(d_arrived.size() * size);
    }
    std::uint8_t* place = &d_body[header.index * size];
    const bool was_last = d_last == header.index;
    if (d_arrived[header.index] && header.last == was_last &&
        std::equal(share, share + size, place)) {
        return std::nullopt;
    }

    std::copy_n(share, size, place);
    d_arrived[header.index] = true;
    if (header.last) {
        d_last = header.index;
    } else if (was_last) {
        d_last.reset();
    }
    while (d_first_missing < d_arrived.size() && d_arrived[d_first_missing]) {
        ++d_first_missing;
    }

    std::optional<Message> message;
    if (d_last && *d_last < d_first_missing) {
        message = open(d_body.data(), (*d_last + 1) * size);
    }
    d_incomplete = !message;
    if (!message || d_returned_crc == message->crc) {
        return std::nullopt;
    }
    d_returned_crc = message->crc;
    return std::move(message->bytes);
}

} // namespace gr::fastpolar::fragments
