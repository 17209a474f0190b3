// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_receiver.h>

#include "blocks/common/failure_watch.h"
#include "blocks/common/live_core.h"
#include "modem/formats/format_1.h"
#include "modem/receiver/format_1_receiver.h"
#include "packet_output.h"

namespace gr::fastpolar {
namespace {

using decoder_ptr = std::shared_ptr<const ::fastpolar::ListDecoder>;

class bpsk_receiver_impl final : public packet_output<bpsk_receiver, modem::Format1Receiver>
{
public:
    bpsk_receiver_impl(const decoder_ptr& core, const receiver_options& options)
        : packet_output(
              "fastpolar_bpsk_receiver", options.samples_per_symbol, options.frequency_range),
          d_core(core), d_samples_per_symbol(options.samples_per_symbol),
          d_layout(modem::format_1_layout(core->layout(), options.preamble_symbols))
    {
    }

    int payload_bytes() const override { return d_core.get()->layout().payload_bytes(true); }
    int burst_samples() const override { return d_layout.duration() * d_samples_per_symbol; }
    void set_core(const decoder_ptr& core) override { d_core.set(core); }

    bool start() override
    {
        d_watch.watch_again();
        return packet_output::start();
    }

    int general_work(int /*outputs*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& /*out*/) override
    {
        receive(static_cast<const gr_complex*>(in[0]), available[0], burst_samples());
        return 0;
    }

private:
    std::unique_ptr<modem::Format1Receiver> make_receiver() override
    {
        const auto handler = [this](const modem::Packet& packet) {
            advise_if_all_fail(packet);
            publish(packet);
        };
        return std::make_unique<modem::Format1Receiver>(
            d_layout, d_samples_per_symbol, frequency_range(), d_core.get(), handler);
    }

    void update(modem::Format1Receiver& receiver) override { receiver.use(d_core.get()); }

    void advise_if_all_fail(const modem::Packet& packet)
    {
        if (d_watch.is_time_to_advise(
                packet.crc_ok, packet.payload.data(), packet.payload.size())) {
            d_logger->warn(
                "the first {} frames all failed their CRC, the last at an Es/N0 of {:.1f} dB. "
                "If that is enough for the code, check that the code, its CRC and "
                "preamble_symbols are the transmitter's",
                failure_watch::kFrames,
                packet.report.snr_db);
        }
    }

    live_core<::fastpolar::ListDecoder> d_core;
    const int d_samples_per_symbol;
    const modem::BurstLayout d_layout;
    failure_watch d_watch;
};

} // namespace

bpsk_receiver::sptr bpsk_receiver::make(const decoder_ptr& core, const receiver_options& options)
{
    return gnuradio::make_block_sptr<bpsk_receiver_impl>(core, options);
}

} // namespace gr::fastpolar
