// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_aligner.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace gr::fastpolar {
namespace {

constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t kFramesBeforeAdvice = 100;
constexpr std::size_t kMostOrphans = 64;

void erase_key(std::vector<gr::tag_t>& tags, const pmt::pmt_t& key)
{
    const auto has_key = [&](const gr::tag_t& tag) { return tag.key == key; };
    tags.erase(std::remove_if(tags.begin(), tags.end(), has_key), tags.end());
}

} // namespace

frame_aligner::frame_aligner(const std::string& key,
                             int items_in,
                             int items_out,
                             gr::logger_ptr logger)
    : d_key(pmt::intern(key)), d_items_in(items_in), d_items_out(items_out),
      d_logger(std::move(logger))
{
}

void frame_aligner::restart()
{
    d_aligned = false;
    d_part = 0;
    d_orphans.clear();
}

const frame_aligner::cut&
frame_aligner::next(const window& input, const std::vector<gr::tag_t>& tags, std::size_t most)
{
    d_cut.starts.clear();
    d_cut.tags.clear();
    d_cut.end = input.first;
    d_cut.wanted = d_items_in;
    auto tag = tags.begin();
    auto mark = tags.begin();
    while (d_cut.starts.size() < most && d_cut.end < input.end) {
        const std::uint64_t at = d_cut.end;
        std::uint64_t promised = 0;
        for (; mark != tags.end() && (mark->offset <= at || mark->key != d_key); ++mark) {
            if (mark->key == d_key) {
                d_aligned = true;
                d_part = 0;
                promised = std::max(promised, frames_promised(*mark));
            }
        }
        const std::uint64_t next_mark = mark == tags.end() ? kNever : mark->offset;
        if (!d_aligned || next_mark - at < d_items_in) {
            drop_until(std::min(next_mark, input.end), tag, tags.end());
            continue;
        }
        // A length is only true once its packet is seen to be whole. A tagged-stream block that
        // got fewer items than it was told of would end the flowgraph.
        const bool can_check = promised <= input.patience / d_items_in;
        const std::uint64_t there = (std::min(next_mark, input.end) - at) / d_items_in;
        const std::uint64_t needed = can_check ? std::max<std::uint64_t>(promised, 1) : 1;
        if (next_mark == kNever && there < needed && (there == 0 || !input.is_last)) {
            d_cut.wanted = needed * d_items_in;
            break;
        }
        take_frame(tag, tags.end(), can_check ? there : kNever);
    }
    return d_cut;
}

/// 0 unless the value is the length of some whole frames.
std::uint64_t frame_aligner::frames_promised(const gr::tag_t& tag) const
{
    std::uint64_t items = 0;
    if (tag.value && pmt::is_uint64(tag.value)) {
        items = pmt::to_uint64(tag.value);
    } else if (tag.value && pmt::is_integer(tag.value)) {
        items = std::max(0L, pmt::to_long(tag.value));
    }
    return items % d_items_in == 0 ? items / d_items_in : 0;
}

void frame_aligner::take_frame(tag_iterator& tag, tag_iterator last, std::uint64_t frames_there)
{
    const std::size_t first_tag = d_cut.tags.size();
    for (; tag != last && tag->offset < d_cut.end + d_items_in; ++tag) {
        erase_key(d_orphans, tag->key);
        gr::tag_t& moved = d_cut.tags.emplace_back(*tag);
        if (const std::uint64_t frames = tag->key == d_key ? frames_promised(*tag) : 0) {
            moved.value = pmt::from_long(std::min(frames, frames_there) * d_items_out);
        }
    }
    d_cut.tags.insert(d_cut.tags.end(), d_orphans.begin(), d_orphans.end());
    d_orphans.clear();
    for (std::size_t i = first_tag; i < d_cut.tags.size(); ++i) {
        d_cut.tags[i].offset = d_cut.starts.size();
    }
    d_cut.starts.push_back(d_cut.end);
    d_cut.end += d_items_in;
}

void frame_aligner::drop_until(std::uint64_t end, tag_iterator& tag, tag_iterator last)
{
    for (; tag != last && tag->offset < end; ++tag) {
        erase_key(d_orphans, tag->key);
        if (tag->key != d_key && d_orphans.size() < kMostOrphans) {
            d_orphans.push_back(*tag);
        }
    }
    if (d_part == 0 && ++d_dropped == 1) {
        d_logger->info("dropped items that make no whole frame before a tag '{}'. dropped() "
                       "counts such parts, and no more are logged",
                       pmt::symbol_to_string(d_key));
    }
    const std::uint64_t long_wait = kFramesBeforeAdvice * d_items_in;
    const std::uint64_t before = std::exchange(d_part, d_part + end - d_cut.end);
    if (before < long_wait && d_part >= long_wait) {
        d_logger->warn("no tag '{}' has come in {} frames' items, and nothing leaves until one "
                       "does. Check frame_tag (Frame Tag Key)",
                       pmt::symbol_to_string(d_key),
                       kFramesBeforeAdvice);
    }
    d_cut.end = end;
}

} // namespace gr::fastpolar
