// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>
#include <gnuradio/tags.h>

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::fastpolar {

/// Cuts a stream into frames that start at a tag, or where the frame before them ends.
class frame_aligner
{
public:
    /// The input that has arrived.
    struct window {
        std::uint64_t first = 0;
        std::uint64_t end = 0;
        /// The longest packet that the input buffer can hold whole.
        std::uint64_t max_wait_items = 0;
        bool is_last = false;
    };

    struct result {
        std::vector<std::uint64_t> starts;
        /// For the output. Each offset is an index into `starts`.
        std::vector<gr::tag_t> tags;
        /// Every item before this position is in a frame or was dropped.
        std::uint64_t end = 0;
        /// The input items, counted from `end`, that the next call needs to make progress.
        std::uint64_t wanted = 0;
    };

    frame_aligner(const std::string& key, int items_in, int items_out, gr::logger_ptr logger);

    /// Drops all input until the next tag.
    void restart();
    /// `tags` are the window's, in order. The result is valid until the next call.
    const result& next(const window& input, const std::vector<gr::tag_t>& tags, std::size_t most);
    std::uint64_t dropped() const { return d_dropped; }

private:
    using tag_iterator = std::vector<gr::tag_t>::const_iterator;

    std::uint64_t frames_in_length_tag(const gr::tag_t& tag) const;
    void take_frame(tag_iterator& tag, tag_iterator last, std::uint64_t frames_available);
    void drop_until(std::uint64_t end, tag_iterator& tag, tag_iterator last);

    const pmt::pmt_t d_key;
    const std::uint64_t d_items_in;
    const std::uint64_t d_items_out;
    const gr::logger_ptr d_logger;

    result d_result;
    bool d_aligned = false;
    /// Items dropped since the latest frame or tag, which count as one part.
    std::uint64_t d_dropped_items = 0;
    /// The latest tag of each key on dropped items. They move to the next frame.
    std::vector<gr::tag_t> d_carried_tags;
    std::atomic<std::uint64_t> d_dropped = 0;
};

} // namespace gr::fastpolar
