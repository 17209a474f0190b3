// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel.h"

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>

namespace fastpolar::simulation {

/// A frame whose payload came out wrong.
struct FrameError {
    std::int64_t frame;
    std::int64_t wrong_bits;
    std::int64_t crc_ok;
};

/// Writes the packed payloads and the LLRs of `frames` frames, starting at number `first`.
void make_frames(const FrameEncoder& encoder,
                 const Channel& channel,
                 int positive_means,
                 std::uint64_t first,
                 std::size_t frames,
                 std::uint8_t* payload,
                 float* soft);

/// Decodes those frames and returns the errors in order, stopping after `max_errors` of them.
std::vector<FrameError> find_errors(const FrameEncoder& encoder,
                                    const Channel& channel,
                                    const ListDecoder& decoder,
                                    std::uint64_t first,
                                    std::uint64_t frames,
                                    std::size_t max_errors);

} // namespace fastpolar::simulation
