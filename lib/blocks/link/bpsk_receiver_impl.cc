// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_receiver.h>

#include "blocks/common/failure_watch.h"
#include "blocks/common/live_core.h"
#include "blocks/common/radio_tags.h"
#include "core/require.h"
#include "modem/receiver/burst_receiver.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <memory>

namespace gr::fastpolar {
namespace {

namespace link = ::fastpolar::link;
using decoder_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;

constexpr auto kLongestCall = std::chrono::milliseconds(20);
constexpr int kMostSamplesACall = 1 << 15;
constexpr int kInputBufferSamples = 1 << 16;

/// In symbol rates. It covers 100 ppm at 434 MHz, at 9600 symbols a second.
constexpr double kWidestAutomaticRange = 5;

double range_of(const receiver_options& options)
{
    const double band = 0.5 * options.samples_per_symbol;
    if (options.frequency_range == receiver_options::automatic) {
        return std::min(band - link::kHalfWidth, kWidestAutomaticRange);
    }
    ::fastpolar::require(options.frequency_range >= 0 && options.frequency_range <= band,
                         "frequency_range must be from 0 to samples_per_symbol / 2");
    return options.frequency_range;
}

class receiver_impl final : public bpsk_receiver
{
public:
    receiver_impl(const decoder_ptr& core, const receiver_options& options)
        : bpsk_receiver("fastpolar_bpsk_receiver",
                        gr::io_signature::make(1, 1, sizeof(gr_complex)),
                        gr::io_signature::make(0, 0, 0)),
          d_core(core),
          d_format(core->layout().coded_bits, options.samples_per_symbol, options.preamble_symbols),
          d_range(range_of(options))
    {
        message_port_register_out(d_out_port);
        message_port_register_out(d_failed_port);
        message_port_register_out(d_symbols_port);
        begin_stream(0); // Whatever can throw does so here, and not in the flowgraph.
    }

    int payload_bytes() const override { return d_core.get()->layout().payload_bytes(true); }
    int burst_samples() const override { return d_format.samples(); }
    double frequency_range() const override { return d_range; }
    void set_core(const decoder_ptr& core) override { d_core.set(core); }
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
        d_receiver.reset();
        d_watch.watch_again();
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
        if (!d_receiver) {
            begin_stream(nitems_read(0));
        }
        const int most = std::min(available[0], kMostSamplesACall);
        const auto deadline = std::chrono::steady_clock::now() + kLongestCall;
        int count = used;
        do { // About one decoding a step keeps stop() prompt, however slow the decoder is.
            const int step = std::min(most - count, d_format.samples());
            get_tags_in_window(d_tags, 0, count, count + step);
            d_radio.note(d_tags);
            d_receiver->use(d_core.get());
            d_receiver->push(static_cast<const gr_complex*>(in[0]) + count, step);
            count += step;
        } while (count < most && std::chrono::steady_clock::now() < deadline);
        d_radio.forget_before(d_origin + d_receiver->settled());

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
        d_radio = radio_tags();
        d_receiver = std::make_unique<link::BurstReceiver>(
            d_format, d_range, d_core.get(), [this](const auto& packet) { publish(packet); });
    }

    int held() const { return d_receiver ? 1 : 0; }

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
        const std::uint64_t position = d_origin + packet.sample_position;
        pmt::pmt_t metadata = d_radio.added_to(pmt::make_dict(), position);
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        };
        add("corrected_bits", pmt::from_long(packet.corrected_bits));
        add("sample_position", pmt::from_uint64(position));
        add("frequency_offset", pmt::from_double(packet.frequency_offset));
        add("snr_db", pmt::from_double(packet.snr_db));
        add("crc_ok", pmt::from_bool(packet.crc_ok));

        if (d_watch.is_time_to_advise(
                packet.crc_ok, packet.payload.data(), packet.payload.size())) {
            d_logger->warn(
                "the first {} frames all failed their CRC, the last at an Es/N0 of {:.1f} dB. "
                "If that is enough for the code, check that the code, its CRC and "
                "preamble_symbols are the transmitter's",
                failure_watch::kFrames,
                packet.snr_db);
        }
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

    live_core<::fastpolar::ListDecoder> d_core;
    const link::AirFormat d_format;
    const double d_range;
    const pmt::pmt_t d_out_port = pmt::intern("out");
    const pmt::pmt_t d_failed_port = pmt::intern("failed");
    const pmt::pmt_t d_symbols_port = pmt::intern("symbols");

    std::unique_ptr<link::BurstReceiver> d_receiver; ///< A new one for each stream.
    std::uint64_t d_origin = 0;
    radio_tags d_radio;
    std::vector<gr::tag_t> d_tags;
    failure_watch d_watch;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_crc_failures = 0;
    std::atomic<double> d_snr_db = NAN;
};

} // namespace

bpsk_receiver::sptr bpsk_receiver::make(const decoder_ptr& core, const receiver_options& options)
{
    ::fastpolar::require(core != nullptr, "core is null; it must be a ListDecoder");
    return gnuradio::make_block_sptr<receiver_impl>(core, options);
}

} // namespace gr::fastpolar
