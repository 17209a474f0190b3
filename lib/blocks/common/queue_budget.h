// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "message_part.h"

#include <gnuradio/fastpolar/pdu_queue.h>

#include <pmt/pmt.h>

#include <atomic>
#include <deque>
#include <mutex>

namespace gr::fastpolar {

/// Keeps account of the memory in a first-in, first-out queue of PDUs, and decides which to drop.
/// Any thread may call it.
class queue_budget
{
public:
    /// Counts the PDU in, unless it must be dropped. The first part of a message decides for all
    /// the others, so the queue can exceed its limit by the rest of one message for each sender.
    bool admit(const pmt::pmt_t& pdu, const std::optional<message_part>& part);
    void release_oldest();
    std::size_t messages() const;

    /// Whether a sender that is able to wait should do so.
    bool is_backed_up() const;

    std::atomic<std::size_t> limit = default_queue_bytes;
    /// For PDUs that may be parts of messages but cannot say so. Once the queue is full, it drops
    /// until it is half empty. Each long run of drops then cuts only two messages.
    std::atomic<bool> drops_in_runs = false;
    /// Set by a sender upstream that waits while is_backed_up(). What it has already sent may
    /// still be in stream buffers on the way here, and gets room beyond the limit.
    std::atomic<bool> is_paced = false;

private:
    struct decision {
        message_part latest;
        bool admitted = false;
    };

    bool has_room(std::size_t bytes) const;
    bool admit_part(const message_part& part, std::size_t bytes);

    mutable std::mutex d_mutex;
    std::deque<std::size_t> d_sizes;
    std::size_t d_bytes = 0;
    bool d_dropping = false;
    /// For the latest few messages, since the parts of several senders may be interleaved.
    std::deque<decision> d_decisions;
};

/// Lets a sender find the budget of a block that it knows only as a `gr::basic_block`.
class has_queue_budget
{
public:
    virtual ~has_queue_budget() = default;

    queue_budget budget;
};

} // namespace gr::fastpolar
