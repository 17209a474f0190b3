// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks of air format 2, which docs/air-format-2.md defines.
#pragma once

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>
#include <gnuradio/fastpolar/link_defaults.h>
#include <gnuradio/fastpolar/pdu_queue.h>
#include <gnuradio/sync_block.h>

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace gr::fastpolar {

/// The payload bits and coded bits of each of the format's codes, the header's first. Both blocks
/// take their codes in this order.
std::vector<std::pair<int, int>> packet_code_sizes();

struct packet_transmitter_options {
    int samples_per_symbol = default_samples_per_symbol;
    std::string modulation = "qpsk"; ///< Or "bpsk".
    double code_rate = 0.75;         ///< 1/4, 1/2, 3/4 or 7/8.
    int repeats = 0;                 ///< Further bursts for each packet, up to 255.
    /// The key of the tag that holds a burst's length. Empty means no such tag.
    std::string length_tag = default_length_tag;
    /// Send zeros whenever no burst is waiting, for a radio that cannot start and stop.
    bool continuous = false;
};

/// Turns each PDU of 1 to 4096 bytes on the message port `in` into a burst of complex baseband,
/// tagged as a `bpsk_transmitter`'s is. The metadata `modulation`, `code_rate` and `packet_number`
/// apply to their own PDU. Without the last, packets are numbered from a random start.
class packet_transmitter : public with_pdu_queue<gr::sync_block>
{
public:
    using sptr = std::shared_ptr<packet_transmitter>;
    using encoders = std::vector<std::shared_ptr<const ::fastpolar::FrameEncoder>>;

    /// Throws std::invalid_argument for a bad option, or for codes of other sizes.
    static sptr make(const encoders& cores, const packet_transmitter_options& options = {});

    /// Samples in the burst for a packet of this size, in the present mode and with its guard.
    virtual int burst_samples(int payload_bytes) const = 0;
    /// Bursts written to their last sample, repeats included.
    virtual std::uint64_t frames() const = 0;

    virtual std::string modulation() const = 0;
    virtual double code_rate() const = 0;
    virtual int repeats() const = 0;
    /// From the next packet on, and from any thread. A bad value throws std::invalid_argument.
    virtual void set_modulation(const std::string& modulation) = 0;
    virtual void set_code_rate(double code_rate) = 0;
    virtual void set_repeats(int repeats) = 0;

protected:
    using with_pdu_queue::with_pdu_queue;
};

/// Finds and decodes the bursts of a `packet_transmitter`, in any mode, and adds up the repeats of
/// a packet that fails. It has the ports of a `bpsk_receiver`, and delivers each packet once.
class packet_receiver : public gr::block
{
public:
    using sptr = std::shared_ptr<packet_receiver>;
    using decoders = std::vector<std::shared_ptr<const ::fastpolar::ListDecoder>>;

    /// `frequency_range` is the largest offset to search for, in symbol rates. Throws
    /// std::invalid_argument for a bad value, or for codes of other sizes.
    static sptr make(const decoders& cores,
                     int samples_per_symbol = default_samples_per_symbol,
                     double frequency_range = automatic_frequency_range);

    /// Totals since the block was made. Any thread may read them while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;        ///< PDUs on `out` and `failed` together.
    virtual std::uint64_t crc_failures() const = 0;  ///< PDUs on `failed`.
    virtual std::uint64_t duplicates() const = 0;    ///< Repeats that passed, and were held back.
    virtual std::uint64_t unknown_modes() const = 0; ///< Bursts in a later release's modes.
    /// Es/N0 of the latest frame, or NaN before the first.
    virtual double snr_db() const = 0;

    /// The one in use, in symbol rates.
    virtual double frequency_range() const = 0;
    /// Other decoders of the same codes, from the next burst on and from any thread.
    virtual void set_cores(const decoders& cores) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::fastpolar
