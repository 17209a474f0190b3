// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_encoder.h>
#include <gnuradio/sync_block.h>

#include <memory>

namespace gr::fastpolar {

/// One frame an item: a payload in, `coded_bits` bytes of 0 or 1 out.
class encoder : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<encoder>;

    /// With `packed`, a payload holds eight bits a byte, high bit first.
    static sptr make(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core,
                     bool packed = false);

protected:
    using gr::sync_block::sync_block;
};

/// `encoder` on plain streams. A tag moves to the first item of its frame.
class stream_encoder : public gr::block
{
public:
    using sptr = std::shared_ptr<stream_encoder>;

    static sptr make(const std::shared_ptr<const ::fastpolar::FrameEncoder>& core,
                     bool packed = false);

protected:
    using gr::block::block;
};

} // namespace gr::fastpolar
