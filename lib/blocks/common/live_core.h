// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_layout.h>

#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>

namespace gr::fastpolar {

/// A block's encoder or decoder, which any thread may replace while the flowgraph runs. The block
/// calls get() once a batch, so a frame sees only one core and a setter never waits for a batch.
template <class Core>
class live_core
{
public:
    using pointer = std::shared_ptr<const Core>;

    explicit live_core(const pointer& core)
        : payload_bits(layout_of(core).payload_bits), coded_bits(layout_of(core).coded_bits),
          d_core(core)
    {
    }

    static const ::fastpolar::FrameLayout& layout_of(const pointer& core)
    {
        if (!core) {
            throw std::invalid_argument("core is null; it must be a FrameEncoder or a ListDecoder");
        }
        return core->layout();
    }

    pointer get() const
    {
        const std::lock_guard lock(d_mutex);
        return d_core;
    }

    /// Throws std::invalid_argument, and keeps the old core, if the lengths differ.
    void set(pointer core)
    {
        const ::fastpolar::FrameLayout& layout = layout_of(core);
        if (layout.payload_bits != payload_bits || layout.coded_bits != coded_bits) {
            using std::to_string;
            throw std::invalid_argument("code must keep this block's " + to_string(payload_bits) +
                                        " payload bits and " + to_string(coded_bits) +
                                        " coded bits, not have " + to_string(layout.payload_bits) +
                                        " and " + to_string(layout.coded_bits));
        }
        const std::lock_guard lock(d_mutex);
        d_core.swap(core);
    }

    const int payload_bits;
    const int coded_bits;

private:
    mutable std::mutex d_mutex;
    pointer d_core;
};

} // namespace gr::fastpolar
