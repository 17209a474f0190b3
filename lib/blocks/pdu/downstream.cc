// SPDX-License-Identifier: GPL-3.0-or-later
#include "downstream.h"

#include "blocks/common/queue_budget.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <set>

namespace gr::fastpolar {
namespace {

/// GNU Radio may be set to drop messages beyond 100 at a port that has no handler.
constexpr std::size_t kForeignBacklog = 32;
/// A queue gives no signal when it drains. The pause between looks doubles, within these limits.
constexpr int kMinPauseMicroseconds = 50;
constexpr int kMaxPauseMicroseconds = 5000;

bool is_backed_up(const downstream::queue& queue)
{
    return queue.budget != nullptr ? queue.budget->is_backed_up()
                                   : queue.block->nmsgs(queue.port) > kForeignBacklog;
}

bool has_ended(gr::block& block)
{
    const gr::block_detail_sptr detail = block.detail();
    return detail->ninputs() + detail->noutputs() > 0 ? detail->done() : block.finished();
}

std::vector<downstream::queue> subscribers_of(gr::block& block)
{
    std::vector<downstream::queue> queues;
    const pmt::pmt_t ports = block.message_ports_out();
    for (std::size_t i = 0; i < pmt::length(ports); ++i) {
        pmt::pmt_t rest = block.message_subscribers(pmt::vector_ref(ports, i));
        for (; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
            const auto target = std::dynamic_pointer_cast<gr::block>(
                global_block_registry.block_lookup(pmt::caar(rest)));
            if (target && target->detail()) {
                auto* const ours = dynamic_cast<has_queue_budget*>(target.get());
                queues.push_back(
                    { target, pmt::cdar(rest), ours != nullptr ? &ours->budget : nullptr });
            }
        }
    }
    return queues;
}

} // namespace

downstream::downstream(gr::block& source)
{
    std::vector<gr::block*> unvisited{ &source };
    std::set<gr::block*> seen{ &source };
    const auto reach = [&](const gr::block_sptr& block) {
        if (seen.insert(block.get()).second) {
            unvisited.push_back(block.get());
        }
    };
    while (!unvisited.empty()) {
        gr::block& block = *unvisited.back();
        unvisited.pop_back();
        for (const queue& subscriber : subscribers_of(block)) {
            d_queues.push_back(subscriber);
            reach(subscriber.block);
        }
        for (int port = 0; port < block.detail()->noutputs(); ++port) {
            const gr::buffer_sptr buffer = block.detail()->output(port);
            for (std::size_t i = 0; i < buffer->nreaders(); ++i) {
                reach(buffer->reader(i)->link());
            }
        }
    }
}

bool downstream::wait_for_room() const
{
    boost::this_thread::interruption_point();
    for (int pause = kMinPauseMicroseconds;; pause = std::min(2 * pause, kMaxPauseMicroseconds)) {
        const auto slowest = std::find_if(d_queues.begin(), d_queues.end(), is_backed_up);
        if (slowest == d_queues.end()) {
            return true;
        }
        if (has_ended(*slowest->block)) {
            return false;
        }
        boost::this_thread::sleep(boost::posix_time::microseconds(pause));
    }
}

} // namespace gr::fastpolar
