// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link_input.h"
#include "modem/receiver/packet.h"

namespace gr::fastpolar {

/// A `link_input` whose receiver decodes, and whose packets leave as PDUs on `out` or `failed`.
template <class Interface, class Receiver>
class packet_output : public link_input<Interface, Receiver>
{
public:
    std::uint64_t crc_failures() const override { return d_crc_failures; }

protected:
    packet_output(const std::string& name, int samples_per_symbol, double frequency_range)
        : link_input<Interface, Receiver>(
              name, gr::io_signature::make(0, 0, 0), samples_per_symbol, frequency_range)
    {
        this->message_port_register_out(d_out_port);
        this->message_port_register_out(d_failed_port);
    }

    /// `more` is a dictionary of further metadata.
    void publish(const modem::Packet& packet, const pmt::pmt_t& more = pmt::make_dict())
    {
        // In this order, a reader that takes failures first never sees more of them than frames.
        pmt::pmt_t metadata = pmt::dict_update(this->count_burst(packet.report), more);
        d_crc_failures += packet.crc_ok ? 0 : 1;
        add_entry(metadata, "corrected_bits", pmt::from_long(packet.corrected_bits));
        add_entry(metadata, "crc_ok", pmt::from_bool(packet.crc_ok));
        this->message_port_pub(
            packet.crc_ok ? d_out_port : d_failed_port,
            pmt::cons(metadata, pmt::init_u8vector(packet.payload.size(), packet.payload)));
        this->publish_symbols(metadata, packet.symbols);
    }

private:
    const pmt::pmt_t d_out_port = pmt::intern("out");
    const pmt::pmt_t d_failed_port = pmt::intern("failed");
    std::atomic<std::uint64_t> d_crc_failures = 0;
};

} // namespace gr::fastpolar
