// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/packet_modem.h>

#include "core/require.h"
#include "modem/receiver/format_2_receiver.h"
#include "packet_mode.h"
#include "packet_output.h"

#include <mutex>

namespace gr::fastpolar {
namespace {

/// Throws std::invalid_argument unless the decoders are those of the format's codes.
modem::Format2 format_for(const packet_receiver::decoders& cores)
{
    modem::Format2::Encoders encoders;
    for (const auto& core : cores) {
        ::fastpolar::require(core && core->plan().positive_means == 1,
                             "every core must be a ListDecoder for which positive means 1");
        encoders.push_back(std::make_shared<const ::fastpolar::FrameEncoder>(core->layout()));
    }
    return modem::Format2(std::move(encoders));
}

class packet_receiver_impl final : public packet_output<packet_receiver, modem::Format2Receiver>
{
public:
    packet_receiver_impl(const decoders& cores, int samples_per_symbol, double frequency_range)
        : packet_output("fastpolar_packet_receiver", samples_per_symbol, frequency_range),
          d_samples_per_symbol(samples_per_symbol), d_format(format_for(cores)),
          d_cores(std::make_shared<const decoders>(cores))
    {
    }

    std::uint64_t duplicates() const override { return d_duplicates; }
    std::uint64_t unknown_modes() const override { return d_unknown_modes; }

    void set_cores(const decoders& cores) override
    {
        format_for(cores);
        auto replacement = std::make_shared<const decoders>(cores);
        const std::lock_guard lock(d_mutex);
        d_cores.swap(replacement);
    }

    int general_work(int /*outputs*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& in,
                     gr_vector_void_star& /*out*/) override
    {
        const int shortest_burst = d_format.header_layout().duration() * d_samples_per_symbol;
        receive(static_cast<const gr_complex*>(in[0]), available[0], shortest_burst);
        return 0;
    }

private:
    std::unique_ptr<modem::Format2Receiver> make_receiver() override
    {
        const auto on_packet = [this](const auto& packet, const auto& header, int copies) {
            pmt::pmt_t metadata = pmt::make_dict();
            add_entry(metadata, "modulation", pmt::intern(name_of(header.modulation())));
            add_entry(metadata, "code_rate", pmt::from_double(header.code_rate()));
            add_entry(metadata, "copies", pmt::from_long(copies));
            publish(packet, metadata);
        };
        const auto on_unknown_mode = [this](const modem::PacketHeader& header) {
            if (d_unknown_modes++ == 0) {
                d_logger->warn("a burst has mode {}, which this release does not know. If more "
                               "follow, their transmitter is of a later release",
                               header.mode);
            }
        };
        return std::make_unique<modem::Format2Receiver>(
            d_format,
            d_samples_per_symbol,
            frequency_range(),
            cores(),
            d_combiner,
            modem::Format2Receiver::Handlers{
                on_packet, [this] { ++d_duplicates; }, on_unknown_mode });
    }

    void update(modem::Format2Receiver& receiver) override { receiver.use(cores()); }

    std::shared_ptr<const decoders> cores()
    {
        const std::lock_guard lock(d_mutex);
        return d_cores;
    }

    const int d_samples_per_symbol;
    const modem::Format2 d_format;
    std::mutex d_mutex;
    std::shared_ptr<const decoders> d_cores;
    /// It outlasts a run, so that a repeat after lock() and unlock() is still known as one.
    modem::RepeatCombiner d_combiner;
    std::atomic<std::uint64_t> d_duplicates = 0;
    std::atomic<std::uint64_t> d_unknown_modes = 0;
};

} // namespace

packet_receiver::sptr
packet_receiver::make(const decoders& cores, int samples_per_symbol, double frequency_range)
{
    return gnuradio::make_block_sptr<packet_receiver_impl>(
        cores, samples_per_symbol, frequency_range);
}

} // namespace gr::fastpolar
