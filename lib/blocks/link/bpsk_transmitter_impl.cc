// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_transmitter.h>

#include "blocks/common/live_core.h"
#include "burst_output.h"
#include "modem/formats/format_1.h"

namespace gr::fastpolar {
namespace {

using encoder_ptr = std::shared_ptr<const ::fastpolar::FrameEncoder>;

class bpsk_transmitter_impl final : public burst_output<bpsk_transmitter>
{
public:
    bpsk_transmitter_impl(const encoder_ptr& core, const transmitter_options& options)
        : burst_output("fastpolar_bpsk_transmitter",
                       options.samples_per_symbol,
                       options.length_tag,
                       options.continuous),
          d_core(core), d_layout(modem::format_1_layout(core->layout(), options.preamble_symbols)),
          d_coded(d_layout.coded_bits())
    {
    }

    int payload_bytes() const override { return (d_core.payload_bits + 7) / 8; }
    int burst_samples() const override { return samples_for(d_layout.symbols()); }
    void set_core(const encoder_ptr& core) override { d_core.set(core); }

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

    void map(const pmt::pmt_t& pdu, modem::Samples& symbols) override
    {
        std::size_t size = 0;
        d_core.get()->encode(pmt::u8vector_elements(pmt::cdr(pdu), size), 1, d_coded.data(), true);
        d_layout.map(d_coded.data(), symbols);
    }

    live_core<::fastpolar::FrameEncoder> d_core;
    const modem::BurstLayout d_layout;
    std::vector<std::uint8_t> d_coded;
};

} // namespace

bpsk_transmitter::sptr bpsk_transmitter::make(const encoder_ptr& core,
                                              const transmitter_options& options)
{
    return gnuradio::make_block_sptr<bpsk_transmitter_impl>(core, options);
}

} // namespace gr::fastpolar
