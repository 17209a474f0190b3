// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_receiver.h"

#include <cstdint>
#include <vector>

namespace fastpolar::modem {

/// A decoded burst. If its CRC failed, the payload is the decoder's best guess.
struct Packet {
    BurstReport report;
    std::vector<std::uint8_t> payload;
    Samples symbols;
    bool crc_ok = false;
    int corrected_bits = 0;
};

} // namespace fastpolar::modem
