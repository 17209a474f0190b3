// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_layout.h>
#include <gnuradio/block.h>
#include <gnuradio/fastpolar/bpsk_receiver.h>

#include <cstdint>
#include <memory>

namespace gr::fastpolar {

/// A `bpsk_receiver` without the decoder. For each burst in its complex input it writes
/// `coded_bits` floats: log-likelihood ratios that are positive for 1. The first carries the tag
/// `packet_len`, and a tag for each of the receiver's metadata that needs no decoding. It has the
/// receiver's message ports `symbols` and `trace`.
class bpsk_demodulator : public gr::block
{
public:
    using sptr = std::shared_ptr<bpsk_demodulator>;

    /// Only the code's two lengths are used. Throws std::invalid_argument for a bad option.
    static sptr make(const ::fastpolar::FrameLayout& code, const receiver_options& options = {});

    /// Samples in a burst, with its guard.
    virtual int burst_samples() const = 0;
    /// The search range in use, in symbol rates.
    virtual double frequency_range() const = 0;

    /// Bursts found since the block was made. Any thread may read it while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;
    /// Es/N0 of the latest burst, or NaN before the first.
    virtual double snr_db() const = 0;

protected:
    using gr::block::block;
};

} // namespace gr::fastpolar
