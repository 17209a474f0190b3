// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_demodulator.h>

#include "link_input.h"
#include "modem/formats/format_1.h"
#include "modem/receiver/format_1_demodulator.h"

#include <deque>

namespace gr::fastpolar {
namespace {

class bpsk_demodulator_impl final : public link_input<bpsk_demodulator, modem::Format1Demodulator>
{
public:
    bpsk_demodulator_impl(const ::fastpolar::FrameLayout& code, const receiver_options& options)
        : link_input("fastpolar_bpsk_demodulator",
                     gr::io_signature::make(1, 1, sizeof(float)),
                     options.samples_per_symbol,
                     options.frequency_range),
          d_samples_per_symbol(options.samples_per_symbol),
          d_layout(modem::format_1_layout(code, options.preamble_symbols))
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int burst_samples() const override { return d_layout.duration() * d_samples_per_symbol; }

    // The output starts again on a frame's boundary, so a frame that was cut short is sent whole.
    bool start() override
    {
        d_written = 0;
        return link_input::start();
    }

    void forecast(int outputs, gr_vector_int& required) override
    {
        link_input::forecast(outputs, required);
        required[0] = d_waiting.empty() ? required[0] : 0;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (d_waiting.empty()) {
            receive(static_cast<const gr_complex*>(in[0]), available[0], burst_samples());
        }
        int written = 0;
        while (written < room && !d_waiting.empty()) {
            const frame& next = d_waiting.front();
            if (d_written == 0) {
                add_tags(nitems_written(0) + written, next.metadata);
            }
            const int count = std::min(room - written, d_layout.coded_bits() - d_written);
            std::copy_n(&next.llrs[d_written], count, static_cast<float*>(out[0]) + written);
            written += count;
            d_written = (d_written + count) % d_layout.coded_bits();
            if (d_written == 0) {
                d_waiting.pop_front();
            }
        }
        return written;
    }

private:
    struct frame {
        pmt::pmt_t metadata;
        std::vector<float> llrs;
    };

    std::unique_ptr<modem::Format1Demodulator> make_receiver() override
    {
        const auto handler = [this](const modem::SoftBurst& burst) {
            d_waiting.push_back({ count_burst(burst.report), burst.llrs });
            publish_symbols(d_waiting.back().metadata, burst.symbols);
        };
        return std::make_unique<modem::Format1Demodulator>(
            d_layout, d_samples_per_symbol, frequency_range(), handler);
    }

    void add_tags(std::uint64_t offset, pmt::pmt_t metadata)
    {
        add_entry(metadata, default_length_tag, pmt::from_long(d_layout.coded_bits()));
        for (; pmt::is_pair(metadata); metadata = pmt::cdr(metadata)) {
            add_item_tag(0, offset, pmt::caar(metadata), pmt::cdar(metadata), alias_pmt());
        }
    }

    const int d_samples_per_symbol;
    const modem::BurstLayout d_layout;
    std::deque<frame> d_waiting;
    int d_written = 0; ///< Of the first waiting frame.
};

} // namespace

bpsk_demodulator::sptr bpsk_demodulator::make(const ::fastpolar::FrameLayout& code,
                                              const receiver_options& options)
{
    code.check();
    return gnuradio::make_block_sptr<bpsk_demodulator_impl>(code, options);
}

} // namespace gr::fastpolar
