// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packed_bits.h"

#include <fastpolar/frame_layout.h>

namespace fastpolar {

/// Bits that are neighbours, within one word, in both the message and the code.
struct BitRun {
    int code_word;
    int code_shift;
    int message_word;
    int message_shift;
    std::uint64_t mask; ///< One low bit for each bit of the run.
};

/// The runs that carry the message to its positions, in message order.
std::vector<BitRun> message_runs(const FrameLayout& layout, int word_bits);

/// Row c selects the message bits whose XOR is bit c of `crc_offset` when the CRC holds.
std::vector<Words> crc_checks(const FrameLayout& layout);

} // namespace fastpolar
