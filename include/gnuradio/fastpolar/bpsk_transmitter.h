// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_encoder.h>
#include <gnuradio/sync_block.h>

#include <cstdint>
#include <memory>
#include <string>

namespace gr::fastpolar {

struct transmitter_options {
    int samples_per_symbol = 4;
    int preamble_symbols = 128;
    /// The key of the tag that holds a burst's length. Empty means no such tag.
    std::string length_tag = "packet_len";
};

/// Turns each PDU on the message port `in` into one burst of complex baseband, tagged `tx_sob`
/// and `tx_eob`. docs/air-format.md defines the burst.
class bpsk_transmitter : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<bpsk_transmitter>;

    static sptr make(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core,
                     const transmitter_options& options = {});

    virtual int payload_bytes() const = 0;
    virtual int burst_samples() const = 0;

    /// Totals since the block was made. Any thread may read them while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;  ///< Bursts written to their last sample.
    virtual std::uint64_t dropped() const = 0; ///< Messages that were not a PDU of the right size.

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::fastpolar
