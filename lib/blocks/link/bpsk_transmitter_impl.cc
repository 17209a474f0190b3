// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_transmitter.h>

#include "blocks/common/live_core.h"
#include "blocks/common/pdu_input.h"
#include "modem/formats/format_1.h"

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <atomic>

namespace gr::fastpolar {
namespace {

using encoder_ptr = std::shared_ptr<const ::fastpolar::FrameEncoder>;

class transmitter_impl final : public pdu_input<bpsk_transmitter>
{
public:
    transmitter_impl(const encoder_ptr& core, const transmitter_options& options)
        : pdu_input("fastpolar_bpsk_transmitter", gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_core(core),
          d_format(d_core.coded_bits, options.samples_per_symbol, options.preamble_symbols),
          d_length_key(options.length_tag.empty() ? pmt::PMT_NIL : pmt::intern(options.length_tag)),
          d_continuous(options.continuous), d_coded(d_format.coded_bits())
    {
    }

    int payload_bytes() const override { return (d_core.payload_bits + 7) / 8; }
    int burst_samples() const override { return d_format.samples(); }
    std::uint64_t frames() const override { return d_frames; }
    void set_core(const encoder_ptr& core) override { d_core.set(core); }

    // GNU Radio has emptied its buffers, so the rest of a burst would be of no use to anyone.
    bool start() override
    {
        d_left = 0;
        return true;
    }

    int work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        auto* samples = static_cast<gr_complex*>(out[0]);
        int written = 0;
        while (written < room && has_pdu()) {
            if (d_left == 0) {
                start_burst(nitems_written(0) + written);
            }
            const int count = std::min(room - written, d_left);
            std::copy_n(d_burst.end() - d_left, count, samples + written);
            written += count;
            d_left -= count;
            if (d_left == 0) {
                tag(nitems_written(0) + written - 1, d_end_key, pmt::PMT_T);
                d_pdu = nullptr;
                ++d_frames;
            }
        }
        // Writing nothing is what ends the stream once the sender is done.
        if (d_continuous && !finished()) {
            std::fill(samples + written, samples + room, 0);
            return room;
        }
        return written;
    }

private:
    std::string fault_in(const pmt::pmt_t& message) const override
    {
        const bool is_pdu = pmt::is_pair(message) && pmt::is_u8vector(pmt::cdr(message));
        const std::size_t size = is_pdu ? pmt::length(pmt::cdr(message)) : 0;
        if (size == static_cast<std::size_t>(payload_bytes())) {
            return "";
        }
        const std::string rule =
            ": this code takes PDUs of " + std::to_string(payload_bytes()) + " bytes (u8vector)";
        return is_pdu ? "a PDU of " + std::to_string(size) + " bytes" + rule + kFragmenterHint
                      : "a message of another type" + rule;
    }

    bool has_pdu()
    {
        while (!d_pdu && take(d_pdu)) {
            if (!d_pdu) {
                boost::this_thread::interruption_point(); // Faulty messages may never end.
            }
        }
        return d_pdu != nullptr;
    }

    void start_burst(std::uint64_t offset)
    {
        std::size_t size = 0;
        const std::uint8_t* payload = pmt::u8vector_elements(pmt::cdr(d_pdu), size);
        d_core.get()->encode(payload, 1, d_coded.data(), true);
        d_format.map(d_coded.data(), d_symbols);
        d_format.shape(d_symbols, d_burst);
        d_left = burst_samples();

        tag(offset, d_start_key, pmt::PMT_T);
        if (pmt::is_symbol(d_length_key)) {
            tag(offset, d_length_key, pmt::from_long(d_left));
        }
        // A dictionary is a list of pairs. Walking it by hand cannot throw on anything else.
        for (pmt::pmt_t rest = pmt::car(d_pdu); pmt::is_pair(rest); rest = pmt::cdr(rest)) {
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

    live_core<::fastpolar::FrameEncoder> d_core;
    const ::fastpolar::link::AirFormat d_format;
    const pmt::pmt_t d_start_key = pmt::intern("tx_sob");
    const pmt::pmt_t d_end_key = pmt::intern("tx_eob");
    const pmt::pmt_t d_length_key;
    const bool d_continuous;

    pmt::pmt_t d_pdu; ///< Kept until its burst's last sample is written.
    std::vector<std::uint8_t> d_coded;
    std::vector<float> d_symbols;
    std::vector<float> d_burst;
    int d_left = 0; ///< Samples of `d_burst` not yet written.
    std::atomic<std::uint64_t> d_frames = 0;
};

} // namespace

bpsk_transmitter::sptr bpsk_transmitter::make(const encoder_ptr& core,
                                              const transmitter_options& options)
{
    return gnuradio::make_block_sptr<transmitter_impl>(core, options);
}

} // namespace gr::fastpolar
