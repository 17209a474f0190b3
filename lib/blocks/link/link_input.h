// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/common/radio_tags.h"
#include "modem/receiver/burst_receiver.h"
#include "trace_message.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <memory>

namespace gr::fastpolar {

namespace modem = ::fastpolar::modem;

/// Returns the search range to use, in symbol rates. Throws std::invalid_argument for a bad one.
double search_range_for(int samples_per_symbol, double frequency_range);

/// The input of a block that feeds complex samples to a `modem::BurstReceiver`, and the ports
/// and counters that all such blocks have.
template <class Interface, class Receiver>
class link_input : public Interface
{
public:
    double frequency_range() const override { return d_search_range; }
    std::uint64_t frames() const override { return d_frames; }
    double snr_db() const override { return d_snr_db; }

    // GNU Radio sizes the upstream buffer by the relative rate, just after this call. A larger one
    // lets a radio carry on while a long frame is decoded.
    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        this->set_relative_rate(1, kInputBufferSamples / 2 - 1);
        return true;
    }

    bool start() override
    {
        this->set_relative_rate(1, 1);
        d_receiver.reset();
        return true;
    }

    // The scheduler does not call a block whose input has ended and is empty. So the newest
    // sample, though it is used at once, stays in the buffer until another comes or none will.
    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        required[0] = input_ended() ? 1 : samples_used() + 1;
    }

protected:
    link_input(const std::string& name,
               const gr::io_signature::sptr& outputs,
               int samples_per_symbol,
               double frequency_range)
        : Interface(name, gr::io_signature::make(1, 1, sizeof(gr_complex)), outputs),
          d_search_range(search_range_for(samples_per_symbol, frequency_range))
    {
        this->message_port_register_out(d_symbols_port);
        this->message_port_register_out(d_trace_port);
    }

    /// Each run of the flowgraph is a new stream, with a receiver of its own.
    virtual std::unique_ptr<Receiver> make_receiver() = 0;
    /// Called before each step of samples, to pass on what setters have changed.
    virtual void update(Receiver& /*receiver*/) {}

    /// Receives the input, `step` samples at a time. A step should hold about one burst, so that
    /// stop() stays prompt however slow the decoder is.
    void receive(const gr_complex* samples, int available, int step)
    {
        int count = samples_used();
        if (!d_receiver) {
            begin_stream();
        }
        const int most = std::min(available, kMostSamplesACall);
        const auto deadline = std::chrono::steady_clock::now() + kLongestCall;
        do {
            const int length = std::min(most - count, step);
            this->get_tags_in_window(d_tags, 0, count, count + length);
            d_radio.note(d_tags);
            update(*d_receiver);
            d_receiver->push(samples + count, length);
            count += length;
        } while (count < most && std::chrono::steady_clock::now() < deadline);
        d_radio.forget_before(d_origin + d_receiver->settled());

        const bool last = input_ended() && items_waiting() == count;
        if (last) {
            d_receiver->flush();
            d_receiver.reset();
        }
        this->consume_each(last ? count : count - 1);
    }

    /// Counts a burst, and returns its metadata.
    pmt::pmt_t count_burst(const modem::BurstReport& report)
    {
        d_snr_db = report.snr_db;
        ++d_frames;
        const std::uint64_t position = d_origin + report.sample_position;
        pmt::pmt_t metadata = d_radio.added_to(pmt::make_dict(), position);
        add_entry(metadata, "sample_position", pmt::from_uint64(position));
        add_entry(metadata, "frequency_offset", pmt::from_double(report.frequency_offset));
        add_entry(metadata, "snr_db", pmt::from_double(report.snr_db));
        return metadata;
    }

    void publish_symbols(const pmt::pmt_t& metadata, const modem::Samples& symbols)
    {
        if (is_connected(d_symbols_port)) {
            this->message_port_pub(
                d_symbols_port, pmt::cons(metadata, pmt::init_c32vector(symbols.size(), symbols)));
        }
    }

private:
    static constexpr auto kLongestCall = std::chrono::milliseconds(20);
    static constexpr int kMostSamplesACall = 1 << 15;
    static constexpr int kInputBufferSamples = 1 << 16;

    void begin_stream()
    {
        d_origin = this->nitems_read(0);
        d_radio = radio_tags();
        d_receiver = make_receiver();
        if (is_connected(d_trace_port)) {
            d_receiver->set_trace_handler([this](const auto& trace, const char* outcome) {
                this->message_port_pub(d_trace_port, trace_message(trace, outcome, d_origin));
            });
        }
    }

    bool is_connected(const pmt::pmt_t& port)
    {
        return !pmt::is_null(this->message_subscribers(port));
    }

    /// Of those that are still in the input buffer.
    int samples_used() const { return d_receiver ? 1 : 0; }

    bool input_ended()
    {
        const gr::buffer_reader_sptr reader = this->detail()->input(0);
        const gr::thread::scoped_lock lock(*reader->mutex());
        return reader->done();
    }

    int items_waiting()
    {
        const gr::buffer_reader_sptr reader = this->detail()->input(0);
        const gr::thread::scoped_lock lock(*reader->mutex());
        return reader->items_available();
    }

    const double d_search_range;
    const pmt::pmt_t d_symbols_port = pmt::intern("symbols");
    const pmt::pmt_t d_trace_port = pmt::intern("trace");

    std::unique_ptr<Receiver> d_receiver;
    std::uint64_t d_origin = 0; ///< The stream's first sample, as GNU Radio counts.
    radio_tags d_radio;
    std::vector<gr::tag_t> d_tags;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<double> d_snr_db = NAN;
};

} // namespace gr::fastpolar
