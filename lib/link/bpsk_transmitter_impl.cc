// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_transmitter.h>

#include "../core/require.h"
#include "air_format.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <atomic>
#include <deque>

namespace gr::fastpolar {
namespace {

using core_ptr = std::shared_ptr<const ::fastpolar::FrameEncoder>;

class transmitter_impl final : public bpsk_transmitter
{
public:
    transmitter_impl(const core_ptr& core, const transmitter_options& options)
        : bpsk_transmitter("fastpolar_bpsk_transmitter",
                           gr::io_signature::make(0, 0, 0),
                           gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_core(core),
          d_format(core->layout().coded_bits, options.samples_per_symbol, options.preamble_symbols),
          d_length_key(options.length_tag.empty() ? pmt::PMT_NIL : pmt::intern(options.length_tag)),
          d_coded(d_format.coded_bits())
    {
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { accept(message); });
    }

    int payload_bytes() const override { return d_core->layout().payload_bytes(true); }
    int burst_samples() const override { return d_format.samples(); }
    std::uint64_t frames() const override { return d_frames; }
    std::uint64_t dropped() const override { return d_dropped; }

    int work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        // The scheduler can learn that the sender is done before it hands over the last PDU.
        while (const pmt::pmt_t message = delete_head_nowait(d_port)) {
            accept(message);
        }
        auto* samples = static_cast<gr_complex*>(out[0]);
        int written = 0;
        while (written < room && (d_left > 0 || !d_queue.empty())) {
            if (d_left == 0) {
                start_burst(nitems_written(0) + written);
            }
            const int count = std::min(room - written, d_left);
            std::copy_n(d_burst.end() - d_left, count, samples + written);
            written += count;
            d_left -= count;
            if (d_left == 0) {
                tag(nitems_written(0) + written - 1, d_end_key, pmt::PMT_T);
                ++d_frames;
            }
        }
        return written;
    }

private:
    void accept(const pmt::pmt_t& message)
    {
        const bool is_pdu = pmt::is_pair(message) && pmt::is_u8vector(pmt::cdr(message));
        const std::size_t size = is_pdu ? pmt::length(pmt::cdr(message)) : 0;
        if (size == static_cast<std::size_t>(payload_bytes())) {
            d_queue.push_back(message);
            return;
        }
        const std::string what =
            is_pdu ? "a PDU of " + std::to_string(size) + " bytes" : "a message of another type";
        d_logger->warn(
            "dropped {}: this code takes PDUs of {} bytes (u8vector)", what, payload_bytes());
        ++d_dropped;
    }

    void start_burst(std::uint64_t offset)
    {
        const pmt::pmt_t pdu = d_queue.front();
        d_queue.pop_front();
        std::size_t size = 0;
        d_core->encode(pmt::u8vector_elements(pmt::cdr(pdu), size), 1, d_coded.data(), true);
        d_format.map(d_coded.data(), d_symbols);
        d_format.shape(d_symbols, d_burst);
        d_left = burst_samples();

        tag(offset, d_start_key, pmt::PMT_T);
        if (pmt::is_symbol(d_length_key)) {
            tag(offset, d_length_key, pmt::from_long(d_left));
        }
        // A dictionary is a list of pairs. Walking it by hand cannot throw on anything else.
        for (pmt::pmt_t rest = pmt::car(pdu); pmt::is_pair(rest); rest = pmt::cdr(rest)) {
            const pmt::pmt_t item = pmt::car(rest);
            if (pmt::is_pair(item) && is_free_key(pmt::car(item))) {
                tag(offset, pmt::car(item), pmt::cdr(item));
            }
        }
    }

    bool is_free_key(const pmt::pmt_t& key) const
    {
        return pmt::is_symbol(key) && key != d_start_key && key != d_end_key && key != d_length_key;
    }

    void tag(std::uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value)
    {
        add_item_tag(0, offset, key, value, alias_pmt());
    }

    const core_ptr d_core;
    const ::fastpolar::link::AirFormat d_format;
    const pmt::pmt_t d_port = pmt::intern("in");
    const pmt::pmt_t d_start_key = pmt::intern("tx_sob");
    const pmt::pmt_t d_end_key = pmt::intern("tx_eob");
    const pmt::pmt_t d_length_key;

    std::deque<pmt::pmt_t> d_queue;
    std::vector<std::uint8_t> d_coded;
    std::vector<float> d_symbols;
    std::vector<float> d_burst;
    int d_left = 0; ///< Samples of `d_burst` not yet written.
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_dropped = 0;
};

} // namespace

bpsk_transmitter::sptr bpsk_transmitter::make(const core_ptr& core,
                                              const transmitter_options& options)
{
    ::fastpolar::require(core != nullptr, "core is null; it must be a FrameEncoder");
    return gnuradio::make_block_sptr<transmitter_impl>(core, options);
}

} // namespace gr::fastpolar
