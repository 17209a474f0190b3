// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/messages.h>

#include "blocks/common/pdu_block.h"
#include "fragments.h"

#include <random>

namespace gr::fastpolar {
namespace {

/// Unlike a serial number, this differs between two fragmenters that feed one queue.
std::uint64_t next_message_id()
{
    static std::atomic<std::uint64_t> id = 0;
    return ++id;
}

class fragmenter_impl final : public pdu_block<fragmenter>
{
public:
    fragmenter_impl(const fragments::Format& format, std::uint64_t first_serial)
        : pdu_block("fastpolar_fragmenter", { 1, fragments::kLongestMessage }, "bytes"),
          d_format(format), d_serial(first_serial)
    {
    }

    std::uint64_t messages() const override { return pdu_block::frames(); }
    std::uint64_t frames() const override { return d_fragments; }

private:
    bool accepts_type(const pmt::pmt_t& vector) const override { return pmt::is_u8vector(vector); }

    void process(const std::vector<pmt::pmt_t>& pdus) override
    {
        for (const pmt::pmt_t& pdu : pdus) {
            std::size_t size = 0;
            const std::uint8_t* message = pmt::u8vector_elements(pmt::cdr(pdu), size);
            const fragments::Bytes body = d_format.body(d_serial, message, size);
            const std::uint64_t id = next_message_id();
            for (std::uint32_t index = 0; index < body.size() / d_format.share_bytes(); ++index) {
                const fragments::Bytes bytes = d_format.fragment(d_serial, body, index);
                // On every fragment, a tx_time would ask the radio to send them all at once.
                const pmt::pmt_t metadata = index == 0 ? pmt::car(pdu) : pmt::make_dict();
                ++d_fragments;
                const pmt::pmt_t out = pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes));
                message_port_pub(d_out, labelled(out, message_part{ id, index }));
            }
            ++d_serial;
        }
    }

    const fragments::Format d_format;
    std::uint64_t d_serial;
    std::atomic<std::uint64_t> d_fragments = 0;
};

std::uint64_t random_serial()
{
    std::random_device device;
    return std::uniform_int_distribution<std::uint64_t>()(device);
}

} // namespace

fragmenter::sptr fragmenter::make(int payload_bits, std::optional<std::uint64_t> first_serial)
{
    return gnuradio::make_block_sptr<fragmenter_impl>(
        fragments::Format(payload_bits), first_serial ? *first_serial : random_serial());
}

} // namespace gr::fastpolar
