// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_aligner.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace gr::fastpolar {
namespace {

constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t kFramesBeforeAdvice = 100;
constexpr std::size_t kMaxCarriedTags = 64;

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
    d_dropped_items = 0;
    d_carried_tags.clear();
}

const frame_aligner::result&
frame_aligner::next(const window& input, const std::vector<gr::tag_t>& tags, std::size_t most)
{
    d_result.starts.clear();
    d_result.tags.clear();
    d_result.end = input.first;
    d_result.wanted = d_items_in;
    auto tag = tags.begin();
    auto start_tag = tags.begin();
    while (d_result.starts.size() < most && d_result.end < input.end) {
        const std::uint64_t at = d_result.end;
        std::uint64_t announced = 0;
        for (; start_tag != tags.end() && (start_tag->offset <= at || start_tag->key != d_key);
             ++start_tag) {
            if (start_tag->key == d_key) {
                d_aligned = true;
                d_dropped_items = 0;
                announced = std::max(announced, frames_in_length_tag(*start_tag));
            }
        }
        const std::uint64_t next_start = start_tag == tags.end() ? kNever : start_tag->offset;
        if (!d_aligned || next_start - at < d_items_in) {
            drop_until(std::min(next_start, input.end), tag, tags.end());
            continue;
        }
        // A length tag is passed on only once its whole packet has arrived. A tagged-stream block
        // that got fewer items than it was told of would end the flowgraph.
        const bool can_check = announced <= input.max_wait_items / d_items_in;
        const std::uint64_t available = (std::min(next_start, input.end) - at) / d_items_in;
        const std::uint64_t needed = can_check ? std::max<std::uint64_t>(announced, 1) : 1;
        if (next_start == kNever && available < needed && (available == 0 || !input.is_last)) {
            d_result.wanted = needed * d_items_in;
            break;
        }
        take_frame(tag, tags.end(), can_check ? available : kNever);
    }
    return d_result;
}

/// 0 unless the value is the length of some whole frames.
std::uint64_t frame_aligner::frames_in_length_tag(const gr::tag_t& tag) const
{
    std::uint64_t items = 0;
    if (tag.value && pmt::is_uint64(tag.value)) {
        items = pmt::to_uint64(tag.value);
    } else if (tag.value && pmt::is_integer(tag.value)) {
        items = std::max(0L, pmt::to_long(tag.value));
    }
    return items % d_items_in == 0 ? items / d_items_in : 0;
}

void frame_aligner::take_frame(tag_iterator& tag, tag_iterator last, std::uint64_t frames_available)
{
    const std::size_t first_tag = d_result.tags.size();
    for (; tag != last && tag->offset < d_result.end + d_items_in; ++tag) {
        erase_key(d_carried_tags, tag->key);
        gr::tag_t& moved = d_result.tags.emplace_back(*tag);
        if (const std::uint64_t frames = tag->key == d_key ? frames_in_length_tag(*tag) : 0) {
            moved.value = pmt::from_long(std::min(frames, frames_available) * d_items_out);
        }
    }
    d_result.tags.insert(d_result.tags.end(), d_carried_tags.begin(), d_carried_tags.end());
    d_carried_tags.clear();
    for (std::size_t i = first_tag; i < d_result.tags.size(); ++i) {
        d_result.tags[i].offset = d_result.starts.size();
    }
    d_result.starts.push_back(d_result.end);
    d_result.end += d_items_in;
}

void frame_aligner::drop_until(std::uint64_t end, tag_iterator& tag, tag_iterator last)
{
    for (; tag != last && tag->offset < end; ++tag) {
        erase_key(d_carried_tags, tag->key);
        if (tag->key != d_key && d_carried_tags.size() < kMaxCarriedTags) {
            d_carried_tags.push_back(*tag);
        }
    }
    if (d_dropped_items == 0 && ++d_dropped == 1) {
        d_logger->info("dropped items that make no whole frame before a tag '{}'. dropped() "
                       "counts such parts, and no more are logged",
                       pmt::symbol_to_string(d_key));
    }
    const std::uint64_t long_wait = kFramesBeforeAdvice * d_items_in;
    const std::uint64_t before =
        std::exchange(d_dropped_items, d_dropped_items + end - d_result.end);
    if (before < long_wait && d_dropped_items >= long_wait) {
        d_logger->warn("no tag '{}' has come in {} frames' items, and nothing leaves until one "
                       "does. Check frame_tag (Frame Tag Key)",
                       pmt::symbol_to_string(d_key),
                       kFramesBeforeAdvice);
    }
    d_result.end = end;
}

} // namespace gr::fastpolar
