// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <cstddef>
#include <cstdint>

namespace gr::fastpolar {

/// Far above normal use: 15,000 PDUs of 1024 floats, or 200,000 of 94 bytes.
inline constexpr std::size_t default_queue_bytes = std::size_t{ 64 } << 20;

/// A block whose message port `in` has a bounded queue. What waits there outlasts stop() and
/// lock(). Any thread may call these while the flowgraph runs.
template <class Block = gr::block>
class with_pdu_queue : public Block
{
public:
    /// Messages so far that had the wrong size or type, or that found the queue full.
    virtual std::uint64_t dropped() const = 0;
    /// Messages that are waiting now.
    virtual std::size_t queued() const = 0;

    /// The memory that waiting messages may take. An empty queue accepts a message of any size,
    /// and the fragments of one `fragmenter` message are all accepted or all dropped.
    virtual std::size_t max_queue_bytes() const = 0;
    virtual void set_max_queue_bytes(std::size_t bytes) = 0;

    /// Hides basic_block::_post(), which is not virtual and would bypass the queue's limit.
    void _post(const pmt::pmt_t& port, const pmt::pmt_t& message) { this->post(port, message); }

protected:
    using Block::Block;
};

} // namespace gr::fastpolar
