// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <vector>

namespace gr::fastpolar {

class queue_budget;

/// The message queues that a block's output can reach, through any messages and streams. GNU Radio
/// has no flow control for messages, so a source that must lose none watches these.
class downstream
{
public:
    struct queue {
        gr::block_sptr block;
        pmt::pmt_t port;
        /// Null for a block of another module.
        queue_budget* budget = nullptr;
    };

    /// Only the source's own thread may make and use this: the flowgraph cannot change meanwhile.
    explicit downstream(gr::block& source);

    const std::vector<queue>& queues() const { return d_queues; }

    /// Waits until no queue has a backlog, or the flowgraph stops. Returns false if one never
    /// will drain, because its block has ended.
    bool wait_for_room() const;

private:
    std::vector<queue> d_queues;
};

} // namespace gr::fastpolar
