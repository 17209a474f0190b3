// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/test_packets.h>

#include <atomic>
#include <optional>

namespace gr::fastpolar {

struct test_packet {
    test_run run;
    std::uint32_t number = 0;
};

/// Returns nothing unless every byte is that of a test packet.
std::optional<test_packet> parse_test_packet(const std::uint8_t* bytes, std::size_t size);

/// A packet_source tells the checkers downstream its count, so that they know what is lost even
/// if no packet arrives.
class expects_test_run
{
public:
    virtual ~expects_test_run() = default;

    std::atomic<std::uint32_t> announced_count = 0;
};

} // namespace gr::fastpolar
