// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_receiver.h>

#include "../core/require.h"
#include "burst_receiver.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>

namespace gr::fastpolar {
namespace {

namespace link = ::fastpolar::link;
using core_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;

/// Keeps the working set in cache, and stop() prompt.
constexpr int kMostSamplesACall = 1 << 14;
constexpr int kInputBufferSamples = 1 << 16;

class receiver_impl final : public bpsk_receiver
{
public:
    receiver_impl(const core_ptr& core, const receiver_options& options)
        : bpsk_receiver("fastpolar_bpsk_receiver",
                        gr::io_signature::make(1, 1, sizeof(gr_complex)),
                        gr::io_signature::make(0, 0, 0)),
          d_core(core), d_encoder(core->layout()),
          d_format(core->layout().coded_bits, options.samples_per_symbol, options.preamble_symbols),
          d_grid(options.preamble_symbols, options.frequency_range)
    {
        message_port_register_out(d_out_port);
        message_port_register_out(d_failed_port);
        message_port_register_out(d_symbols_port);
        begin_stream(0); // Whatever can throw does so here, and not in the flowgraph.
    }

    int payload_bytes() const override { return d_core->layout().payload_bytes(true); }
    int burst_samples() const override { return d_format.samples(); }
    std::uint64_t frames() const override { return d_frames; }
    std::uint64_t crc_failures() const override { return d_crc_failures; }
    double snr_db() const override { return d_snr_db; }

    // GNU Radio sizes the upstream buffer by the relative rate, just after this call. A larger one
    // lets a radio carry on while a long frame is decoded.
    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        set_relative_rate(1, kInputBufferSamples / 2 - 1);
        return true;
    }

    bool start() override
    {
        set_relative_rate(1, 1);
        return true;
    }

    // The scheduler does not call a block whose input has ended and is empty. So the newest
    // sample, though it is used at once, stays in the buffer until another comes or none will.
    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        required[0] = input_ended() ? 1 : held() + 1;
    }

    int general_work(int /*outputs*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& /*out*/) override
    {
        const int used = held();
        if (!d_receiver || nitems_read(0) + used != d_next_sample) {
            begin_stream(nitems_read(0));
        }
        const int count = std::min(available[0], kMostSamplesACall);
        d_receiver->push(static_cast<const gr_complex*>(in[0]) + used, count - used);
        d_next_sample = nitems_read(0) + count;

        const bool last = input_ended() && items_waiting() == count;
        if (last) {
            d_receiver->flush();
            d_receiver.reset();
        }
        consume_each(last ? count : count - 1);
        return 0;
    }

private:
    void begin_stream(std::uint64_t origin)
    {
        d_origin = origin;
        d_receiver = std::make_unique<link::BurstReceiver>(
            d_format, d_grid, *d_core, d_encoder, [this](const auto& packet) { publish(packet); });
    }

    int held() { return static_cast<int>(d_receiver && nitems_read(0) + 1 == d_next_sample); }

    bool input_ended()
    {
        const gr::buffer_reader_sptr reader = detail()->input(0);
        const gr::thread::scoped_lock lock(*reader->mutex());
        return reader->done();
    }

    int items_waiting()
    {
        const gr::buffer_reader_sptr reader = detail()->input(0);
        const gr::thread::scoped_lock lock(*reader->mutex());
        return reader->items_available();
    }

    void publish(const link::Packet& packet)
    {
        pmt::pmt_t metadata = pmt::make_dict();
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        };
        add("corrected_bits", pmt::from_long(packet.corrected_bits));
        add("sample_position", pmt::from_uint64(d_origin + packet.sample_position));
        add("frequency_offset", pmt::from_double(packet.frequency_offset));
        add("snr_db", pmt::from_double(packet.snr_db));
        add("crc_ok", pmt::from_bool(packet.crc_ok));

        d_snr_db = packet.snr_db;
        // In this order, a reader that takes failures first never sees more of them than frames.
        ++d_frames;
        d_crc_failures += packet.crc_ok ? 0 : 1;
        message_port_pub(
            packet.crc_ok ? d_out_port : d_failed_port,
            pmt::cons(metadata, pmt::init_u8vector(packet.payload.size(), packet.payload)));
        if (!pmt::is_null(message_subscribers(d_symbols_port))) {
            message_port_pub(
                d_symbols_port,
                pmt::cons(metadata, pmt::init_c32vector(packet.symbols.size(), packet.symbols)));
        }
    }

    const core_ptr d_core;
    const ::fastpolar::FrameEncoder d_encoder;
    const link::AirFormat d_format;
    const link::FrequencyGrid d_grid;
    const pmt::pmt_t d_out_port = pmt::intern("out");
    const pmt::pmt_t d_failed_port = pmt::intern("failed");
    const pmt::pmt_t d_symbols_port = pmt::intern("symbols");

    std::unique_ptr<link::BurstReceiver> d_receiver; ///< A new one for each stream.
    std::uint64_t d_origin = 0;
    std::uint64_t d_next_sample = 0;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_crc_failures = 0;
    std::atomic<double> d_snr_db = NAN;
};

} // namespace

bpsk_receiver::sptr bpsk_receiver::make(const core_ptr& core, const receiver_options& options)
{
    ::fastpolar::require(core != nullptr, "core is null; it must be a ListDecoder");
    return gnuradio::make_block_sptr<receiver_impl>(core, options);
}

} // namespace gr::fastpolar
