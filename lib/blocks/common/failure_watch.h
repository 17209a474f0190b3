// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::fastpolar {

/// Tells a decoding block, once, that its first frames have all failed.
class failure_watch
{
public:
    static constexpr int kFrames = 100;

    /// Takes each frame's result in turn. Returns true when the block should log its advice.
    bool is_time_to_advise(bool crc_ok, const std::uint8_t* payload, std::size_t bytes)
    {
        if (d_settled) {
            return false;
        }
        if (crc_ok) {
            // Input of one sign decodes to the all-zero word, whose CRC passes anyway.
            d_settled = std::any_of(payload, payload + bytes, [](int byte) { return byte != 0; });
            d_failures = 0;
            return false;
        }
        d_settled = ++d_failures == kFrames;
        return d_settled;
    }

    /// For a new run, which may be misaligned. Advice that was given is not given again.
    void watch_again()
    {
        if (d_failures < kFrames) {
            *this = {};
        }
    }

    bool settled() const { return d_settled; }

private:
    int d_failures = 0;
    bool d_settled = false;
};

} // namespace gr::fastpolar
