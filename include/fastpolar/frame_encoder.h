// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_layout.h>

#include <cstddef>
#include <cstdint>
#include <memory>

namespace fastpolar {

/// Turns payloads into coded bits. Safe to call from several threads.
class FrameEncoder
{
public:
    explicit FrameEncoder(FrameLayout layout);
    ~FrameEncoder();

    const FrameLayout& layout() const;

    /// Reads `payload_bytes(packed)` bytes a frame and writes `coded_bits` bytes of 0 or 1.
    /// Packed bytes start with their high bit; of an unpacked byte only the low bit counts.
    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* coded,
                bool packed = false) const;

private:
    class Impl;
    std::unique_ptr<const Impl> d_impl;
};

} // namespace fastpolar
