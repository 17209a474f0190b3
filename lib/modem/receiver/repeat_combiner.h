// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/format_2.h"

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace fastpolar::modem {

/// Remembers recent packets by their numbers: the CRC of each that was delivered, so that it is
/// delivered once, and the LLRs of each that failed, so that a repeat can add to them. This is
/// known as Chase combining.
class RepeatCombiner
{
public:
    static constexpr std::size_t kPacketsKept = 4096;
    /// At one byte each. It holds 2,000 failed packets of 1,400 bytes at rate 3/4.
    static constexpr std::size_t kLlrsKept = std::size_t{ 32 } << 20;

    /// Notes a packet that passed. Returns false if it has been delivered before.
    bool deliver(const PacketHeader& header, std::uint32_t crc);

    /// Adds what is kept of a failed packet to `llrs`, which hold one codeword after another, and
    /// keeps the sum. Returns how many copies it is the sum of.
    int combine(const PacketHeader& header, std::vector<float>& llrs);

private:
    struct Record {
        PacketHeader header; ///< Of the copies in `llrs`.
        std::optional<std::uint32_t> delivered_crc = {};
        int copies = 0;
        std::vector<std::int8_t> llrs = {};
    };

    Record& newest_record_for(const PacketHeader& header);
    void drop_llrs(Record& record);

    std::deque<Record> d_records; ///< The one that was heard of last is at the back.
    std::size_t d_llrs = 0;
};

} // namespace fastpolar::modem
