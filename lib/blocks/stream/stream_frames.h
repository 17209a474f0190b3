// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_aligner.h"
#include "frame_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <optional>

namespace gr::fastpolar {

/// A frame is a run of plain items. With a `frame_tag`, tags say where frames start.
template <class Interface>
class stream_frames : public frame_block<Interface>
{
public:
    std::uint64_t dropped() const override { return d_aligner ? d_aligner->dropped() : 0; }

    bool start() override
    {
        d_wanted = this->d_in.items;
        if (d_aligner) {
            d_aligner->restart();
        }
        return frame_block<Interface>::start();
    }

    int fixed_rate_ninput_to_noutput(int ninput) override
    {
        return ninput / this->d_in.items * this->d_out.items;
    }

    int fixed_rate_noutput_to_ninput(int noutput) override
    {
        return (noutput + this->d_out.items - 1) / this->d_out.items * this->d_in.items;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        const int frame = this->d_in.items;
        ninput_items_required[0] = d_wanted > frame && !items_left() ? d_wanted : frame;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int room = std::min(noutput_items / this->d_out.items, this->max_frames());
        if (d_aligner) {
            const auto* in = static_cast<const char*>(input_items[0]);
            return run_aligned(in, ninput_items[0], room, output_items[0]) * this->d_out.items;
        }
        const int frames = std::min(ninput_items[0] / this->d_in.items, room);
        this->run(input_items[0], frames, output_items[0]);
        this->consume_each(frames * this->d_in.items);
        return frames * this->d_out.items;
    }

protected:
    stream_frames(const std::string& name,
                  frame_shape in,
                  frame_shape out,
                  int batch_frames,
                  const std::string& frame_tag)
        : frame_block<Interface>(
              name, { in.value_size, in.values }, { out.value_size, out.values }, batch_frames)
    {
        this->set_output_multiple(out.values);
        // Only for a fixed-rate block does the scheduler let a frame exceed max_noutput_items.
        this->set_fixed_rate(true);
        if (!frame_tag.empty()) {
            d_aligner.emplace(frame_tag, in.values, out.values, this->d_logger);
        }
    }

private:
    int run_aligned(const char* in, int items, int room, void* out)
    {
        frame_aligner::window input;
        input.first = this->nitems_read(0);
        input.end = input.first + items;
        // An upstream block may be unable to fill more than half of its buffer.
        input.max_wait_items = this->detail()->input(0)->max_possible_items_available() / 2;
        input.is_last = items_left() == items;
        this->get_tags_in_window(this->d_tags, 0, 0, items);
        const frame_aligner::result& aligned = d_aligner->next(input, this->d_tags, room);

        for (gr::tag_t tag : aligned.tags) {
            tag.offset = this->output_offset(tag.offset);
            this->add_item_tag(0, tag);
        }
        const int frames = static_cast<int>(aligned.starts.size());
        if (frames > 0) {
            this->process(contiguous_frames(in, input.first, aligned.starts),
                          frames,
                          static_cast<std::uint8_t*>(out));
        }
        d_wanted = static_cast<int>(aligned.wanted);
        this->consume_each(static_cast<int>(aligned.end - input.first));
        return frames;
    }

    /// Copies the frames only if there are gaps between them, so that they still form a batch.
    const char*
    contiguous_frames(const char* in, std::uint64_t first, const std::vector<std::uint64_t>& starts)
    {
        const auto [item_size, items] = this->d_in;
        if (starts.back() - starts.front() == (starts.size() - 1) * items) {
            return in + (starts.front() - first) * item_size;
        }
        d_gathered.clear();
        for (const std::uint64_t start : starts) {
            const char* const frame = in + (start - first) * item_size;
            d_gathered.insert(d_gathered.end(), frame, frame + items * item_size);
        }
        return d_gathered.data();
    }

    /// The items still in the input buffer, or nothing until upstream has ended.
    std::optional<int> items_left()
    {
        const gr::buffer_reader_sptr reader = this->detail()->input(0);
        const gr::thread::scoped_lock lock(*reader->mutex());
        return reader->done() ? std::optional(reader->items_available()) : std::nullopt;
    }

    std::optional<frame_aligner> d_aligner;
    std::vector<char> d_gathered;
    int d_wanted = 0;
};

} // namespace gr::fastpolar
