// SPDX-License-Identifier: GPL-3.0-or-later
// Scheduling shared by the blocks that turn each input frame into one output frame.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

namespace gr::fastpolar {

struct frame_shape {
    int values = 0;
    int value_size = 1;

    int bytes() const { return values * value_size; }
};

/// How a port carries a frame.
struct frame_port {
    int item_size = 0;
    int items = 0;

    /// Room for two batches, rounded to whole pages: GNU Radio warns when it has to round far.
    int buffer_items(int batch_frames) const
    {
        const int page = static_cast<int>(sysconf(_SC_PAGESIZE));
        const int step = page / std::gcd(page, item_size);
        return (2 * batch_frames * items + step - 1) / step * step;
    }
};

/// Sizes the buffers on both sides for batches, and moves tags from frame to frame.
template <class Interface>
class frame_block : public Interface
{
public:
    // GNU Radio calls this just before it allocates buffers.
    bool check_topology(int /*ninputs*/, int /*noutputs*/) override
    {
        // It sizes the upstream buffer as 2 * output_multiple / relative_rate. Understating the
        // rate until start() gets a large one, and unlike a large output multiple it makes no
        // frame wait for later ones.
        this->set_relative_rate(d_out.items, d_in.buffer_items(d_batch_frames) / 2 - 1);
        d_requested_max_buffer = this->max_output_buffer(0);
        return true;
    }

    bool start() override
    {
        this->set_relative_rate(d_out.items, d_in.items);
        return true;
    }

    bool stop() override
    {
        // GNU Radio records the allocated size as a maximum, which on the next start would
        // override our minimum.
        this->set_max_output_buffer(0, d_requested_max_buffer);
        return true;
    }

protected:
    frame_block(const std::string& name, frame_port in, frame_port out, int batch_frames)
        : Interface(name,
                    gr::io_signature::make(1, 1, in.item_size),
                    gr::io_signature::make(1, 1, out.item_size)),
          d_in(in), d_out(out), d_batch_frames(batch_frames)
    {
        this->set_relative_rate(out.items, in.items);
        this->set_min_output_buffer(0, out.buffer_items(batch_frames));
        this->set_tag_propagation_policy(gr::block::TPP_CUSTOM);
    }

    virtual void process(const void* in, int frames, std::uint8_t* out) = 0;
    /// The most frames in one call of process(), which stop() must wait for.
    virtual int max_frames() const { return std::numeric_limits<int>::max(); }

    void run(const void* in, int frames, void* out)
    {
        const std::uint64_t first = this->nitems_read(0);
        this->get_tags_in_window(d_tags, 0, 0, static_cast<std::uint64_t>(frames) * d_in.items);
        for (gr::tag_t& tag : d_tags) {
            tag.offset = output_offset((tag.offset - first) / d_in.items);
            this->add_item_tag(0, tag);
        }
        process(in, frames, static_cast<std::uint8_t*>(out));
    }

    /// The stream position of a frame of the current batch.
    std::uint64_t output_offset(std::uint64_t frame)
    {
        return this->nitems_written(0) + frame * d_out.items;
    }

    const frame_port d_in;
    const frame_port d_out;
    std::vector<gr::tag_t> d_tags;

private:
    const int d_batch_frames;
    long d_requested_max_buffer = -1;
};

/// A frame is one vector item.
template <class Interface>
class vector_frames : public frame_block<Interface>
{
public:
    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const int frames = std::min(noutput_items, this->max_frames());
        this->run(input_items[0], frames, output_items[0]);
        return frames;
    }

protected:
    vector_frames(const std::string& name, frame_shape in, frame_shape out, int batch_frames)
        : frame_block<Interface>(name, { in.bytes(), 1 }, { out.bytes(), 1 }, batch_frames)
    {
    }
};

} // namespace gr::fastpolar
