// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_layout.h>
#include <fastpolar/plan.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace fastpolar {

/// Where a batch's results go, frame after frame. All but `bits` may be null.
struct DecodeOutput {
    std::uint8_t* bits = nullptr; ///< `payload_bytes(packed)` bytes a frame.
    /// Zero if the CRC failed, or if too few soft values were left to carry the payload.
    std::uint8_t* crc_ok = nullptr;
    float* metric = nullptr;
    std::int32_t* mask_index = nullptr; ///< Which of the plan's `crc_masks` matched, or -1.
    bool packed = false;
    /// The paper's tau, summed over the RSR1 nodes split sequentially in a frame's last pass.
    std::int32_t* rsr1_splits = nullptr;
    /// The work that a frame took: the sum of the list sizes that it went through.
    std::int32_t* paths_tried = nullptr;
};

/// Executes a plan. Safe to call from several threads; no soft value makes it throw.
class ListDecoder
{
public:
    /// Throws std::invalid_argument if the plan does not describe the layout's code.
    ListDecoder(FrameLayout layout, DecoderPlan plan);
    ~ListDecoder();

    const FrameLayout& layout() const;
    const DecoderPlan& plan() const;

    /// Reads `coded_bits` soft values a frame. Every frame is decoded before the call returns.
    void decode(const float* soft, std::size_t frames, const DecodeOutput& output) const;
    void decode(const std::int16_t* soft, std::size_t frames, const DecodeOutput& output) const;
    void decode(const std::int8_t* soft, std::size_t frames, const DecodeOutput& output) const;

    /// Gives each frame's whole final list under the last schedule: `list_size` results a frame,
    /// by rising metric. An empty place has an infinite metric and zeros for bits.
    void candidates(const float* soft, std::size_t frames, const DecodeOutput& output) const;
    void candidates(const std::int16_t* soft, std::size_t frames, const DecodeOutput& output) const;
    void candidates(const std::int8_t* soft, std::size_t frames, const DecodeOutput& output) const;

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

/// The instruction sets usable here, the one in use first. FASTPOLAR_SIMD forces one, and is
/// read whenever a decoder is built.
std::vector<std::string> simd_targets();

} // namespace fastpolar
