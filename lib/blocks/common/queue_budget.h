// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/pdu_queue.h>

#include <pmt/pmt.h>

#include <atomic>
#include <deque>
#include <mutex>

namespace gr::fastpolar {

/// Keeps account of the memory in a first-in, first-out queue of messages, for any thread.
class queue_budget
{
public:
    /// Counts the message in, unless it would take the queue past its limit.
    bool admit(const pmt::pmt_t& message);
    void release_oldest();
    std::size_t messages() const;

    std::atomic<std::size_t> limit = default_queue_bytes;

private:
    mutable std::mutex d_mutex;
    std::deque<std::size_t> d_sizes;
    std::size_t d_bytes = 0;
};

} // namespace gr::fastpolar
