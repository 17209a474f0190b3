// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/buffer.h>
#include <gnuradio/tags.h>

#include <cstdint>
#include <vector>

namespace gr::fastpolar {

/// Puts a `crc_ok` tag on each frame of a batch. add_item_tag() would take a lock, search a tree
/// and copy the tag twice for every frame, which costs an eighth of a short list's time.
class crc_tags
{
public:
    static void add(gr::buffer& output,
                    std::uint64_t first_offset,
                    int items_per_frame,
                    const std::vector<std::uint8_t>& crc_ok,
                    const pmt::pmt_t& source)
    {
        static const pmt::pmt_t key = pmt::intern("crc_ok");
        gr::tag_t passed;
        passed.key = uncounted(key);
        passed.value = uncounted(pmt::PMT_T);
        passed.srcid = uncounted(source);
        gr::tag_t failed = passed;
        failed.value = uncounted(pmt::PMT_F);

        const gr::thread::scoped_lock lock(*output.mutex());
        // This frees the tags that have been read, so the new ones get memory that is in the cache.
        output.space_available();
        auto& tags = output.*tag_store::member;
        std::uint64_t offset = first_offset;
        for (const std::uint8_t ok : crc_ok) {
            tags.emplace_hint(tags.end(), offset, ok != 0 ? passed : failed)->second.offset =
                offset;
            offset += items_per_frame;
        }
    }

private:
    /// The member is protected. It is the same in every GNU Radio 3.10.
    struct tag_store : gr::buffer {
        static constexpr auto member = &tag_store::d_item_tags;
    };

    /// Copies a PMT without its atomic reference count. Symbols and booleans are never freed.
    static pmt::pmt_t uncounted(const pmt::pmt_t& permanent)
    {
        return { pmt::pmt_t(), permanent.get() };
    }
};

} // namespace gr::fastpolar
