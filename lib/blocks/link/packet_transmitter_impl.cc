// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/packet_modem.h>

#include "burst_output.h"
#include "core/require.h"
#include "packet_mode.h"

#include <optional>
#include <random>

namespace gr::fastpolar {
namespace {

class packet_transmitter_impl final : public burst_output<packet_transmitter>
{
public:
    packet_transmitter_impl(const encoders& cores, const packet_transmitter_options& options)
        : burst_output("fastpolar_packet_transmitter",
                       options.samples_per_symbol,
                       options.length_tag,
                       options.continuous),
          d_format(cores)
    {
        set_modulation(options.modulation);
        set_code_rate(options.code_rate);
        set_repeats(options.repeats);
    }

    int burst_samples(int payload_bytes) const override
    {
        ::fastpolar::require(payload_bytes >= 1 && payload_bytes <= modem::kLargestPacketBytes,
                             "payload_bytes must be from 1 to 4096");
        const int mode = modem::PacketHeader::mode_for(d_modulation, d_rate_index);
        return samples_for(modem::Format2::symbols_of({ payload_bytes, mode }));
    }

    std::string modulation() const override { return name_of(d_modulation); }
    double code_rate() const override { return modem::kCodeRates[d_rate_index]; }
    int repeats() const override { return d_repeats; }
    void set_modulation(const std::string& name) override { d_modulation = modulation_named(name); }
    void set_code_rate(double code_rate) override { d_rate_index = rate_index_of(code_rate); }

    void set_repeats(int repeats) override
    {
        ::fastpolar::require(repeats >= 0 && repeats <= 255, "repeats must be from 0 to 255");
        d_repeats = repeats;
    }

private:
    /// What the settings and a PDU's metadata ask for.
    struct request {
        int mode;
        std::optional<std::uint32_t> number;
    };

    /// Throws std::invalid_argument for a bad value in the metadata.
    request request_of(const pmt::pmt_t& pdu) const
    {
        using ::fastpolar::require;
        modem::Modulation modulation = d_modulation;
        int rate_index = d_rate_index;
        std::optional<std::uint32_t> number;
        for_each_entry(pmt::car(pdu), [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
            if (key == d_modulation_key) {
                require(pmt::is_symbol(value), "modulation must be the symbol bpsk or qpsk");
                modulation = modulation_named(pmt::symbol_to_string(value));
            } else if (key == d_rate_key) {
                require(pmt::is_real(value), "code_rate must be a real number, such as 0.75");
                rate_index = rate_index_of(pmt::to_double(value));
            } else if (key == d_number_key) {
                require(pmt::is_uint64(value) ||
                            (pmt::is_integer(value) && pmt::to_long(value) >= 0),
                        "packet_number must be an integer from 0");
                number = pmt::to_uint64(value) % modem::kPacketNumbers;
            }
        });
        return { modem::PacketHeader::mode_for(modulation, rate_index), number };
    }

    std::string fault_in(const pmt::pmt_t& message) const override
    {
        const std::string rule = ": this block takes PDUs of 1 to 4096 bytes (u8vector)";
        if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
            return "a message of another type" + rule;
        }
        const std::size_t size = pmt::length(pmt::cdr(message));
        if (size < 1 || size > modem::kLargestPacketBytes) {
            return "a PDU of " + std::to_string(size) + " bytes" + rule;
        }
        try {
            request_of(message);
        } catch (const std::invalid_argument& error) {
            return std::string("a PDU with bad metadata: ") + error.what();
        }
        return "";
    }

    int accept(const pmt::pmt_t& pdu) override
    {
        const request asked = request_of(pdu);
        d_header = { static_cast<int>(pmt::length(pmt::cdr(pdu))),
                     asked.mode,
                     asked.number ? *asked.number : d_next_number++ % modem::kPacketNumbers };
        return 1 + d_repeats;
    }

    void map(const pmt::pmt_t& pdu, modem::Samples& symbols) override
    {
        std::size_t size = 0;
        const std::uint8_t* payload = pmt::u8vector_elements(pmt::cdr(pdu), size);
        d_format.map(d_header, d_format.layout_of(d_header), payload, symbols);
    }

    const modem::Format2 d_format;
    const pmt::pmt_t d_modulation_key = pmt::intern("modulation");
    const pmt::pmt_t d_rate_key = pmt::intern("code_rate");
    const pmt::pmt_t d_number_key = pmt::intern("packet_number");
    std::atomic<modem::Modulation> d_modulation{};
    std::atomic<int> d_rate_index = 0;
    std::atomic<int> d_repeats = 0;

    /// A random start keeps a restarted sender's packets from being taken for repeats.
    std::uint32_t d_next_number = std::random_device()();
    modem::PacketHeader d_header;
};

} // namespace

std::vector<std::pair<int, int>> packet_code_sizes()
{
    std::vector<std::pair<int, int>> sizes;
    for (const auto [payload_bits, coded_bits] : modem::format_2_code_sizes()) {
        sizes.emplace_back(payload_bits, coded_bits);
    }
    return sizes;
}

packet_transmitter::sptr packet_transmitter::make(const encoders& cores,
                                                  const packet_transmitter_options& options)
{
    return gnuradio::make_block_sptr<packet_transmitter_impl>(cores, options);
}

} // namespace gr::fastpolar
