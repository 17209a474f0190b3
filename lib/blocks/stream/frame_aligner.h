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
        /// The most items that it may wait for.
        std::uint64_t patience = 0;
        bool is_last = false;
    };

    struct cut {
        std::vector<std::uint64_t> starts;
        /// For the output. Each offset is an index into `starts`.
        std::vector<gr::tag_t> tags;
        /// All before this is in a frame or dropped.
        std::uint64_t end = 0;
        /// Items from `end` on, without which there is no point in asking again.
        std::uint64_t wanted = 0;
    };

    frame_aligner(const std::string& key, int items_in, int items_out, gr::logger_ptr logger);

    /// Nothing is a frame until the next tag.
    void restart();
    /// `tags` are the window's, in order. The result is valid until the next call.
    const cut& next(const window& input, const std::vector<gr::tag_t>& tags, std::size_t most);
    std::uint64_t dropped() const { return d_dropped; }

private:
    using tag_iterator = std::vector<gr::tag_t>::const_iterator;

    std::uint64_t frames_promised(const gr::tag_t& tag) const;
    void take_frame(tag_iterator& tag, tag_iterator last, std::uint64_t frames_there);
    void drop_until(std::uint64_t end, tag_iterator& tag, tag_iterator last);

    const pmt::pmt_t d_key;
    const std::uint64_t d_items_in;
    const std::uint64_t d_items_out;
    const gr::logger_ptr d_logger;

    cut d_cut;
    bool d_aligned = false;
    /// Items dropped since the latest frame or tag, which count as one part.
    std::uint64_t d_part = 0;
    /// The latest tag of each key on dropped items. They move to the next frame.
    std::vector<gr::tag_t> d_orphans;
    std::atomic<std::uint64_t> d_dropped = 0;
};

} // namespace gr::fastpolar
