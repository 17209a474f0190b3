// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>
#include <gnuradio/fastpolar/pdu_queue.h>
#include <gnuradio/sync_block.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::fastpolar {

/// A payload PDU at `in` becomes a PDU of `sync_word` and the coded bits, one a byte, at `out`.
class pdu_encoder : public with_pdu_queue<>
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;

    static sptr make(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core,
                     bool packed = true,
                     const std::vector<std::uint8_t>& sync_word = {});

    /// Totals since the block was made. Any thread may read them while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;

    /// From the next frame on, and from any thread. Other lengths throw std::invalid_argument.
    virtual void set_core(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core) = 0;

protected:
    using with_pdu_queue::with_pdu_queue;
};

/// `pdu_encoder` with a stream for its output. Each frame's first byte has the tag `packet_len`
/// and the PDU's metadata. The block sends all that it was given before it ends, and a frame that
/// stop() or lock() cuts short is sent again from its start.
class framer : public with_pdu_queue<gr::sync_block>
{
public:
    using sptr = std::shared_ptr<framer>;

    static sptr make(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core,
                     const std::vector<std::uint8_t>& sync_word,
                     bool packed = true);

    /// Frames written to their last bit. Any thread may read it while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;

    /// From the next frame on, and from any thread. Other lengths throw std::invalid_argument.
    virtual void set_core(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core) = 0;

protected:
    using with_pdu_queue::with_pdu_queue;
};

/// A PDU of soft values at `in` becomes a payload at `out`, or at `failed` if its CRC fails.
class pdu_decoder : public with_pdu_queue<>
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    static sptr make(const std::shared_ptr<const ::fastpolar::ListDecoder>& core,
                     bool packed = true);

    virtual std::uint64_t frames() const = 0;
    virtual std::uint64_t crc_failures() const = 0;

    virtual void set_core(const std::shared_ptr<const ::fastpolar::ListDecoder>& core) = 0;

protected:
    using with_pdu_queue::with_pdu_queue;
};

} // namespace gr::fastpolar
