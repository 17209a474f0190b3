// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/test_packets.h>

#include "blocks/common/queue_budget.h"
#include "downstream.h"
#include "test_run.h"

#include <gnuradio/io_signature.h>

namespace gr::fastpolar {
namespace {

class packet_source_impl final : public packet_source
{
public:
    packet_source_impl(const test_run& run, bool padded)
        : packet_source("fastpolar_packet_source",
                        gr::io_signature::make(0, 0, 0),
                        gr::io_signature::make(0, 0, 0)),
          d_run(run), d_padded(padded)
    {
        message_port_register_out(d_out);
        set_msg_handler(d_system_port, [this](const pmt::pmt_t& done) {
            send_the_rest();
            system_handler(done);
        });
    }

    std::uint64_t sent() const override { return d_sent; }

    // A block without streams runs only in its message handlers. So it tells itself to end, and
    // sends its packets before it obeys. The scheduler then passes the end on downstream.
    bool start() override
    {
        post(d_system_port, pmt::cons(pmt::intern("done"), pmt::from_long(1)));
        return true;
    }

private:
    void send_the_rest()
    {
        const downstream receivers(*this);
        for (const downstream::queue& queue : receivers.queues()) {
            if (queue.budget != nullptr) {
                queue.budget->is_paced = true;
            }
            if (auto* const checker = dynamic_cast<expects_test_run*>(queue.block.get())) {
                checker->announced_count = d_run.count;
            }
        }
        while ((d_run.count == test_run::endless || d_sent < d_run.count) &&
               receivers.wait_for_room()) {
            std::vector<std::uint8_t> bytes = d_run.packet(d_sent++);
            bytes.resize(bytes.size() + (d_padded ? 1 : 0));
            message_port_pub(d_out,
                             pmt::cons(pmt::make_dict(), pmt::init_u8vector(bytes.size(), bytes)));
        }
    }

    const test_run d_run;
    const bool d_padded;
    const pmt::pmt_t d_out = pmt::intern("out");
    std::atomic<std::uint64_t> d_sent = 0;
};

} // namespace

packet_source::sptr packet_source::make(const test_run& run, bool padded)
{
    run.packet(0); // A bad run throws here, and not in the flowgraph.
    return gnuradio::make_block_sptr<packet_source_impl>(run, padded);
}

} // namespace gr::fastpolar
