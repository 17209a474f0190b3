// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::fastpolar {

/// Finds a sync word among soft values, and sends the `frame_bits` after it as a PDU from `out`.
class frame_sync : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<frame_sync>;

    /// `sync_word` holds one bit a byte. `threshold` is a normalised correlation, up to 1.
    static sptr make(const std::vector<std::uint8_t>& sync_word,
                     int frame_bits,
                     double threshold,
                     bool allow_inverted = true);

    /// PDUs sent since the block was made. Any thread may read it while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::fastpolar
