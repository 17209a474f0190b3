// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_encoder.h>
#include <gnuradio/fastpolar/link_defaults.h>
#include <gnuradio/fastpolar/pdu_queue.h>
#include <gnuradio/sync_block.h>

#include <cstdint>
#include <memory>
#include <string>

namespace gr::fastpolar {

struct transmitter_options {
    int samples_per_symbol = default_samples_per_symbol;
    int preamble_symbols = default_preamble_symbols;
    /// The key of the tag that holds a burst's length. Empty means no such tag.
    std::string length_tag = default_length_tag;
    /// Send zeros whenever no burst is waiting, for a radio that cannot start and stop.
    bool continuous = false;
};

/// Turns each PDU on the message port `in` into one burst of complex baseband, tagged `tx_sob`
/// and `tx_eob`. docs/air-format.md defines the burst. One that stop() or lock() cuts short is sent
/// again from its start.
class bpsk_transmitter : public with_pdu_queue<gr::sync_block>
{
public:
    using sptr = std::shared_ptr<bpsk_transmitter>;

    static sptr make(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core,
                     const transmitter_options& options = {});

    virtual int payload_bytes() const = 0;
    virtual int burst_samples() const = 0;

    /// Bursts written to their last sample. Any thread may read it while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;

    /// From the next burst on, and from any thread. Other lengths throw std::invalid_argument.
    virtual void set_core(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core) = 0;

protected:
    using with_pdu_queue::with_pdu_queue;
};

} // namespace gr::fastpolar
