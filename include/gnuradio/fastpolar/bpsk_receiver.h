// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/list_decoder.h>
#include <gnuradio/block.h>
#include <gnuradio/fastpolar/link_defaults.h>

#include <cstdint>
#include <memory>

namespace gr::fastpolar {

struct receiver_options {
    static constexpr double automatic = automatic_frequency_range;

    int samples_per_symbol = default_samples_per_symbol;
    int preamble_symbols = default_preamble_symbols;
    /// The largest frequency offset to search for, in symbol rates, up to half the band.
    double frequency_range = automatic;
};

/// Finds and decodes the bursts of a `bpsk_transmitter` in complex baseband. Payloads leave the
/// message port `out`, or `failed` if their CRC does. `symbols` feeds a constellation display, and
/// `trace` shows what each stage saw of each burst.
class bpsk_receiver : public gr::block
{
public:
    using sptr = std::shared_ptr<bpsk_receiver>;

    static sptr make(const std::shared_ptr<const ::fastpolar::ListDecoder>& core,
                     const receiver_options& options = {});

    virtual int payload_bytes() const = 0;
    virtual int burst_samples() const = 0;

    /// Totals since the block was made. Any thread may read them while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;       ///< PDUs on `out` and `failed` together.
    virtual std::uint64_t crc_failures() const = 0; ///< PDUs on `failed`.
    /// Es/N0 of the latest frame, or NaN before the first.
    virtual double snr_db() const = 0;

    /// The one in use, in symbol rates.
    virtual double frequency_range() const = 0;
    /// From the next frame on, and from any thread. Other lengths throw std::invalid_argument.
    virtual void set_core(const std::shared_ptr<const ::fastpolar::ListDecoder>& core) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::fastpolar
